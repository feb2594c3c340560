// Swagger 2 to OpenAPI 3.0. The library converts; the steps around it keep what it would lose without a word.
import { upgradeFromTwoToThree } from "@scalar/openapi-upgrader/2.0-to-3.0";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { OPERATION_KEYS, resolved } from "./compile/document.ts";

const FORM_TYPES = /urlencoded|multipart/;

export function upgradeSwagger(swagger: JsonObject): JsonObject {
  if (!/^2(\.0)*$/.test(String(swagger.swagger))) {
    throw new Error(`Swagger ${swagger.swagger} cannot be read. Convert it to Swagger 2.0 or OpenAPI 3 first.`);
  }
  const items = Object.entries(Object(swagger.paths)).map(([path, item]) => [path, selfContained(swagger, item)]);
  // Left to the library, a document that names no scheme would have its credentials sent in the clear.
  const isHttpOnly = Array.isArray(swagger.schemes) && swagger.schemes.join() === "http";
  const document: JsonObject = upgradeFromTwoToThree({
    ...swagger,
    ...mediaTypesOf(swagger),
    swagger: "2.0",
    schemes: [isHttpOnly ? "http" : "https"],
    paths: Object.fromEntries(items),
  });
  for (const item of Object.values(Object(document.paths))) operationsOf(item).forEach(completeForm);
  return document;
}

function operationsOf(item: unknown): JsonObject[] {
  return OPERATION_KEYS.map((key) => Object(item)[key]).filter(isJsonObject);
}

/** Documents often give one type without its list, which the library would read letter by letter. */
function mediaTypesOf({ consumes, produces }: JsonObject): JsonObject {
  const listed = (given: unknown): string[] | undefined => {
    const types = [given].flat().filter((type) => typeof type === "string");
    return Array.isArray(given) || types.length > 0 ? types : undefined;
  };
  return { consumes: listed(consumes), produces: listed(produces) };
}

/** The library converts only what stands in its usual place, and not what a reference finds in another file. */
function selfContained(swagger: JsonObject, given: unknown): unknown {
  const copy = (value: unknown): unknown => {
    try {
      return structuredClone(resolved(swagger, value));
    } catch {
      // The compiler skips the operation, and gives the reason.
      return value;
    }
  };
  const item = copy(given);
  if (!isJsonObject(item)) return item;
  for (const key of OPERATION_KEYS) if (item[key] !== undefined) item[key] = copy(item[key]);
  for (const holder of [item, ...operationsOf(item)]) {
    const { parameters, responses } = holder;
    if (Array.isArray(parameters)) holder.parameters = parameters.map(copy).filter(isJsonObject).map(marked);
    if (typeof responses !== "object" || responses === null) continue;
    // In YAML, a status with nothing after it is null.
    const replies = Object.entries(responses).map(([status, reply]) => [status, copy(reply) ?? {}]);
    holder.responses = Object.fromEntries(replies);
  }
  for (const operation of operationsOf(item)) {
    Object.assign(operation, mediaTypesOf(operation));
    const fields = [item.parameters, operation.parameters].flat().filter((one) => Object(one).in === "formData");
    if (fields.length === 0 || FORM_TYPES.test(String(operation.consumes ?? swagger.consumes))) continue;
    const hasFile = fields.some((field) => Object(field).type === "file");
    operation.consumes = [hasFile ? "multipart/form-data" : "application/x-www-form-urlencoded"];
  }
  return item;
}

function marked(parameter: JsonObject): JsonObject {
  // The library throws on a parameter with no place, where only its operation should be skipped.
  const { $ref, ...rest } = parameter;
  const placed = typeof $ref === "string" ? parameter : { in: "nowhere", ...rest };
  return parameter.type === "array" ? { ...placed, "x-collectionFormat": parameter.collectionFormat ?? "csv" } : placed;
}

/** A form with a required field is required, and its lists keep their delimiters. */
function completeForm({ requestBody: body }: JsonObject): void {
  if (!isJsonObject(body)) return;
  for (const [type, content] of Object.entries(Object(body.content))) {
    if (!FORM_TYPES.test(type) || !isJsonObject(content) || !isJsonObject(content.schema)) continue;
    const { properties, required } = content.schema;
    if (Array.isArray(required) && required.length > 0) body.required ??= true;
    const lists = Object.entries(Object(properties)).flatMap(([name, field]) => {
      const format: unknown = Object(field)["x-collectionFormat"];
      return format === undefined ? [] : [[name, { "x-collectionFormat": format }]];
    });
    content.encoding = Object.fromEntries(lists);
  }
}
