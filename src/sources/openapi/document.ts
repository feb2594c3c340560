// Reads the parts of an OpenAPI 3.0 or 3.1 document that say how to make a request.
import * as z from "zod";
import { describeIssues } from "../../platform/errors.ts";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { followReference } from "../../tools/json-schema.ts";
import { METHODS, type Method } from "../http/endpoint.ts";
import { fill } from "../outbound.ts";

const MAX_REFERENCE_HOPS = 20;

/** Not copied, as a document's schemas are most of its bulk. */
const anyObject = z.custom<JsonObject>(isJsonObject, "must be an object");
const optionalText = z.string().trim().optional().catch(undefined);
const mediaTypes = z.record(z.string(), z.object({ schema: z.unknown().optional() }).catch({}));
const servers = z
  .array(z.object({ url: z.string(), variables: z.record(z.string(), z.object({ default: z.unknown() })).optional() }))
  .optional();

const documentShape = z.object({
  openapi: z.string("must be 3.0 or later; convert Swagger 2.0 first").regex(/^3\./, "must be 3.0 or later"),
  servers,
  paths: anyObject,
});
const parameterShape = z.object({
  name: z.string().min(1),
  in: z.enum(["path", "query", "header", "cookie"]),
  description: optionalText,
  required: z.boolean().optional(),
  style: z.string().optional(),
  explode: z.boolean().optional(),
  schema: z.unknown().optional(),
  content: mediaTypes.optional(),
});
const bodyShape = z.object({ description: optionalText, required: z.boolean().optional(), content: mediaTypes });
const operationShape = z.object({
  summary: optionalText,
  description: optionalText,
  deprecated: z.boolean().optional(),
  parameters: z.array(z.unknown()).default([]),
  requestBody: z.unknown().optional(),
  servers,
});

export type Parameter = z.output<typeof parameterShape>;
export type RequestBody = z.output<typeof bodyShape>;

export interface Operation {
  summary?: string;
  description?: string;
  deprecated?: boolean;
  parameters: Parameter[];
  body?: RequestBody;
  /** Set where the operation or its path names a server of its own. */
  server?: string;
}

export interface Entry {
  /** The `operationId`, or one made from the method and path, as in `get_pets_by_id`. */
  id: string;
  method: Method;
  path: string;
  /** Put off, so that an operation which is not wanted costs nothing and cannot fail. */
  read(): Operation;
}

export function readDocument(document: JsonObject): { server?: string; entries: Entry[] } {
  const { paths, servers: listed } = parsed(documentShape, document);
  const entries = Object.entries(paths).flatMap(([path, value]) => {
    const item = path.startsWith("/") ? resolved(document, value) : undefined;
    if (!isJsonObject(item)) return [];
    return METHODS.flatMap((method): Entry[] => {
      const operation = item[method.toLowerCase()];
      if (!isJsonObject(operation)) return [];
      const id = optionalText.parse(operation.operationId) || idFrom(method, path);
      return [{ id, method, path, read: () => readOperation(document, item, operation) }];
    });
  });
  return { server: firstServer(listed), entries };
}

function readOperation(document: JsonObject, item: JsonObject, operation: JsonObject): Operation {
  const [shared, own] = [parsed(operationShape, item), parsed(operationShape, operation)];
  const parameters = [...shared.parameters, ...own.parameters].map((value) =>
    parsed(parameterShape, resolved(document, value)),
  );
  return {
    summary: own.summary ?? shared.summary,
    description: own.description ?? shared.description,
    deprecated: own.deprecated,
    // The operation's own replace its path's.
    parameters: [...new Map(parameters.map((parameter) => [`${parameter.in} ${parameter.name}`, parameter])).values()],
    body: own.requestBody === undefined ? undefined : parsed(bodyShape, resolved(document, own.requestBody)),
    server: firstServer(own.servers ?? shared.servers),
  };
}

function idFrom(method: Method, path: string): string {
  const words = `${method.toLowerCase()} ${fill(path, (name) => ` by ${name} `)}`.match(/[a-z\d]+/gi) ?? [];
  return words.join("_");
}

function firstServer(listed: z.output<typeof servers>): string | undefined {
  const [server] = listed ?? [];
  return server && fill(server.url, (name) => String(server.variables?.[name]?.default ?? `{${name}}`));
}

function resolved(document: JsonObject, value: unknown, hops = 0): unknown {
  if (!isJsonObject(value) || typeof value.$ref !== "string") return value;
  if (hops === MAX_REFERENCE_HOPS) throw new Error(`${value.$ref} refers to itself`);
  return resolved(document, followReference(document, value.$ref), hops + 1);
}

function parsed<T>(shape: z.ZodType<T>, value: unknown): T {
  const result = shape.safeParse(value);
  if (!result.success) throw new Error(describeIssues(result.error));
  return result.data;
}
