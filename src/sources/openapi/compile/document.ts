// Reads the parts of an OpenAPI 3 document that say how to make a request, forgiving what has only one meaning.
import * as z from "zod";
import { describeIssues } from "../../../platform/errors.ts";
import { isJsonObject, type JsonObject } from "../../../platform/json.ts";
import { followReference } from "../../../tools/json-schema.ts";
import { COMPILE_COMMAND } from "../record.ts";

const MAX_REFERENCE_HOPS = 20;
export const OPERATION_KEYS = ["get", "head", "post", "put", "patch", "delete", "options", "trace", "query"];

/** Not copied, as a document's schemas are most of its bulk. */
const anyObject = z.custom<JsonObject>(isJsonObject, "must be an object");
const optionalText = z.string().trim().optional().catch(undefined);
const flag = z
  .unknown()
  .transform((value) => (value === undefined ? undefined : String(value).toLowerCase() === "true"))
  .optional();
const serialization = {
  style: optionalText,
  explode: flag,
  allowReserved: flag,
  /** Left by the upgrade from Swagger 2, whose delimiters OpenAPI 3 cannot all express. */
  "x-collectionFormat": optionalText,
};
const encodingShape = z.object({ ...serialization, contentType: optionalText });
const mediaType = z.object({
  schema: z.unknown().optional(),
  encoding: z.record(z.string(), encodingShape.catch({})).optional().catch(undefined),
});
const mediaTypes = z.record(z.string(), mediaType.catch({}));
const variable = z.object({ default: z.unknown().optional(), enum: z.array(z.unknown()).optional() }).catch({});
const servers = z
  .array(z.object({ url: z.string().trim(), variables: z.record(z.string(), variable).optional().catch(undefined) }))
  .nullish();

const documentShape = z.object({
  openapi: z.coerce
    .string()
    .regex(/^3(\.|$)/, `must be 3.0 or later; convert Swagger 2.0 first, with: ${COMPILE_COMMAND}`)
    .prefault(""),
  servers: servers.catch(undefined),
  paths: anyObject.default({}),
});
const parameterShape = z.object({
  name: z.coerce.string().prefault(""),
  in: z.enum(["path", "query", "header", "cookie"]),
  description: optionalText,
  required: flag,
  ...serialization,
  schema: z.unknown().optional(),
  content: mediaTypes.optional(),
});
const bodyShape = z.object({ description: optionalText, required: flag, content: mediaTypes.default({}) });
const operationShape = z.object({
  summary: optionalText,
  description: optionalText,
  deprecated: flag,
  parameters: z.array(z.unknown()).nullish(),
  requestBody: z.unknown().optional(),
  responses: anyObject.optional().catch(undefined),
  servers,
});

export type Serialization = z.output<typeof encodingShape>;
export type MediaType = z.output<typeof mediaType>;
export type Parameter = z.output<typeof parameterShape>;
export type RequestBody = z.output<typeof bodyShape>;

export interface Operation {
  summary?: string;
  description?: string;
  deprecated?: boolean;
  parameters: Parameter[];
  body?: RequestBody;
  /** The media types of its successful replies. */
  replyTypes: string[];
  /** Those that the operation or its path names. */
  servers: string[];
}

export interface Entry {
  id: string;
  method: string;
  path: string;
  /** Put off, so that an operation which is not wanted costs nothing and cannot fail. */
  read(): Operation;
}

export function readDocument(document: JsonObject): { server?: string; entries: Entry[] } {
  const { paths, servers: listed } = parsed(documentShape, document);
  const entries = Object.entries(paths)
    .filter(([path]) => !path.startsWith("x-"))
    .flatMap(([path, item]) => entriesOf(document, path.replace(/^\/?/, "/"), item));
  return { server: urlsOf(listed)[0], entries };
}

function entriesOf(document: JsonObject, path: string, value: unknown): Entry[] {
  const unreadable = (id: string, method: string, error: unknown): Entry => ({
    id,
    method,
    path,
    read() {
      throw error;
    },
  });
  let item: unknown;
  try {
    item = resolved(document, value);
  } catch (error) {
    return [unreadable(path, "", error)];
  }
  if (!isJsonObject(item)) return [];
  const shared = item;
  const listed = OPERATION_KEYS.map((key): [string, unknown] => [key, shared[key]]);
  return [...listed, ...Object.entries(Object(shared.additionalOperations))].flatMap(([key, given]): Entry[] => {
    if (!isJsonObject(given)) return [];
    const method = key.toUpperCase();
    try {
      const operation = parsed(anyObject, resolved(document, given));
      const id = optionalText.parse(operation.operationId) || idFrom(key, path);
      return [{ id, method, path, read: () => readOperation(document, shared, operation) }];
    } catch (error) {
      return [unreadable(idFrom(key, path), method, error)];
    }
  });
}

function readOperation(document: JsonObject, item: JsonObject, operation: JsonObject): Operation {
  const [shared, own] = [parsed(operationShape, item), parsed(operationShape, operation)];
  const parameters = [...(shared.parameters ?? []), ...(own.parameters ?? [])].map((value) => {
    const parameter = parsed(anyObject, resolved(document, value));
    // Half-converted documents still write the type beside the name, as Swagger 2 did.
    const { type, format, items, enum: values } = parameter;
    return parsed(parameterShape, {
      ...(type !== undefined && { schema: { type, format, items, enum: values } }),
      ...parameter,
    });
  });
  return {
    summary: own.summary ?? shared.summary,
    description: own.description ?? shared.description,
    deprecated: own.deprecated,
    // The operation's own replace its path's.
    parameters: [...new Map(parameters.map((parameter) => [`${parameter.in} ${parameter.name}`, parameter])).values()],
    body: own.requestBody ? parsed(bodyShape, resolved(document, own.requestBody)) : undefined,
    replyTypes: replyTypesOf(document, own.responses ?? {}),
    servers: urlsOf(own.servers?.length ? own.servers : shared.servers),
  };
}

function replyTypesOf(document: JsonObject, responses: JsonObject): string[] {
  const successes = Object.keys(responses).filter((status) => status.startsWith("2"));
  const types = successes.flatMap((status) => {
    try {
      return Object.keys(Object(Object(resolved(document, responses[status])).content));
    } catch {
      // A request can be made without knowing its reply.
      return [];
    }
  });
  return [...new Set(types)];
}

function idFrom(method: string, path: string): string {
  const words = `${method.toLowerCase()} ${path.replace(/\{([^{}]+)\}/g, " by $1 ")}`.match(/[a-z\d]+/gi) ?? [];
  return words.join("_");
}

/** A variable with no value stays in its braces, and the URL then needs `baseUrl`. */
function urlsOf(listed: z.output<typeof servers>): string[] {
  return (listed ?? []).map(({ url, variables = {} }) =>
    url.replace(/\{([^{}]+)\}/g, (whole, name: string) =>
      String(variables[name]?.default ?? variables[name]?.enum?.[0] ?? whole),
    ),
  );
}

/** What stands beside a reference adds to its target, and a description there overrides the target's. */
export function resolved(document: JsonObject, value: unknown, hops = 0): unknown {
  if (!isJsonObject(value) || typeof value.$ref !== "string") return value;
  const { $ref, ...siblings } = value;
  if (hops === MAX_REFERENCE_HOPS) throw new Error(`${$ref} refers to itself`);
  const target = resolved(document, followReference(document, $ref), hops + 1);
  if (!isJsonObject(target)) return target;
  return { ...siblings, ...target, ...(siblings.description !== undefined && { description: siblings.description }) };
}

function parsed<T>(shape: z.ZodType<T>, value: unknown): T {
  const result = shape.safeParse(value);
  if (!result.success) throw new Error(describeIssues(result.error));
  return result.data;
}
