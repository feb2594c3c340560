// An API as data. A call reads one operation's record and the operator's options, and never the document.
import * as z from "zod";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { BODY_FORMATS, encoding, METHODS } from "../http/encoding.ts";

/** A JSON Schema with no references. It is not copied, as schemas are most of a record's bulk. */
const schema = z.custom<JsonObject>(isJsonObject, "must be an object");
const place = z.int().min(0);

/**
 * Where a value holds 64-bit integers, as a graph whose first node is the value itself. Unlike a listed schema, it
 * reaches any depth.
 */
const integers = z.array(
  z.object({
    is_integer: z.literal(true).optional(),
    properties: z.record(z.string(), z.array(place)).optional(),
    items: z.array(place).optional(),
    other_properties: z.array(place).optional(),
  }),
);

const parameter = encoding.extend({
  name: z.string().min(1),
  in: z.enum(["path", "query", "header", "cookie"]),
  required: z.boolean().optional(),
  schema,
  integers: integers.optional(),
});

const content = z.object({ media_type: z.string(), format: z.enum(BODY_FORMATS), schema });

const body = content.extend({
  required: z.boolean().optional(),
  /** `fields` makes an argument of each property, and `open` also passes on others. `whole` makes one argument. */
  layout: z.enum(["fields", "open", "whole"]),
  /** By field, for a form or a multipart body. */
  encoding: z.record(z.string(), encoding).optional(),
  /** The types that the caller may label bytes with, where there is a choice. */
  media_types: z.array(z.string()).optional(),
  /** Used for a value that is not an object, such as a JSON Patch's list beside a merge patch. */
  alternative: content.optional(),
  integers: integers.optional(),
});

const operationRecord = z.object({
  /** The `operationId`, or one made from the method and path, as in `get_pets_by_id`. */
  id: z.string().min(1),
  /** The id, numbered if the document repeats it. */
  name: z.string().min(1),
  method: z.enum(METHODS),
  path: z.string().startsWith("/"),
  title: z.string().optional(),
  description: z.string().min(1),
  /** Set where it differs from the document's. */
  server: z.string().optional(),
  accept: z.string().optional(),
  parameters: z.array(parameter),
  body: body.optional(),
});

export const compiledApi = z.object({
  /** The version of this format. */
  edgewicket_operations: z.literal(1, "is from a newer edgewicket; compile the document again"),
  server: z.string().optional(),
  operations: z.array(operationRecord),
  skipped: z.array(z.object({ id: z.string(), reason: z.string() })),
});

export type IntegerGraph = z.output<typeof integers>;
export type ParameterRecord = z.output<typeof parameter>;
export type ContentRecord = z.output<typeof content>;
export type BodyRecord = z.output<typeof body>;
export type OperationRecord = z.output<typeof operationRecord>;
export type CompiledApi = z.output<typeof compiledApi>;

export const COMPILE_COMMAND = "npx edgewicket openapi compile FILE --out api.json";
