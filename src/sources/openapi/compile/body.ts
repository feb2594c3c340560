// Chooses among an operation's body types, and describes the chosen one.
import { isJsonObject, type JsonObject } from "../../../platform/json.ts";
import { type BodyFormat, type Encoding, essenceOf, formatOf, JSON_TYPE } from "../../http/encoding.ts";
import type { BodyRecord, ContentRecord, IntegerGraph } from "../record.ts";
import type { MediaType, RequestBody } from "./document.ts";
import { withFileArguments } from "./files.ts";
import { integerGraph } from "./integers.ts";
import { plainFields, requestSchema, variantsOf } from "./schemas.ts";
import { encodingOf } from "./serialization.ts";

/** The chosen type gives a tool its arguments, so the order is fixed. The first pattern takes JSON Patch too. */
const PREFERENCE = [
  /^application\/json\b/,
  /json|^\*\/\*$/,
  /x-www-form-urlencoded/,
  /^text\//,
  /^multipart\/form-data/,
];
const JSON_PATCH = /json-patch/;
const ANY_LIST = { type: "array", items: {} };

export function compileBody(
  document: JsonObject,
  { content, required, description }: RequestBody,
): BodyRecord | undefined {
  const types = Object.keys(content);
  const preferred = PREFERENCE.map((pattern) => types.find((type) => pattern.test(type.toLowerCase()))).find(Boolean);
  const declared = preferred ?? types.find((type) => formatOf(type) === "text") ?? types[0];
  if (declared === undefined) return undefined;
  const body = describeContent(document, declared, content);
  const schema = body.layout === "whole" ? withDescription(body.schema, description) : body.schema;
  return { ...body, schema, required: required || undefined };
}

function describeContent(document: JsonObject, declared: string, content: Record<string, MediaType>): BodyRecord {
  const { schema: source, encoding = {} } = content[declared] ?? {};
  const format = formatFor(document, declared, source);
  if (format === "text" || format === "bytes") return rawBody(declared, format, Object.keys(content));

  const inlined = requestSchema(document, source);
  const properties = plainFields(document, source);
  const listed: JsonObject = properties ? { ...inlined, properties } : inlined;
  const body: BodyRecord = {
    media_type: declared.includes("*") ? JSON_TYPE : declared,
    format,
    schema: listed,
    layout: !properties ? "whole" : isOpen(document, source, listed) ? "open" : "fields",
    integers: integerGraph(document, source),
  };
  if (format === "json") return withPatch(document, body, content);
  if (format === "lines") return withLines(body);

  const multipart = Object.keys(content).find((type) => essenceOf(type) === "multipart/form-data");
  // Only a multipart body can carry a file.
  const needsParts = multipart !== undefined && Object.keys(withFileArguments(listed, {}, false).files).length > 0;
  const fields = Object.fromEntries(
    Object.entries(encoding).map(([field, { contentType, ...declared }]): [string, Encoding] => {
      const styled = encodingOf(field, "query", declared);
      const hasStyle = Object.values(styled).some((value) => value !== undefined);
      return [field, hasStyle ? styled : { media_type: contentType }];
    }),
  );
  if (format === "form" && !needsParts) return { ...body, media_type: essenceOf(declared), encoding: fields };
  if (listed.type !== undefined && listed.type !== "object") throw new Error("its multipart body has no named fields");
  const { schema, files } = withFileArguments(listed, fields, !String(document.openapi).startsWith("3.0"));
  const mediaType = essenceOf(format === "form" ? (multipart ?? declared) : declared);
  return { ...body, format: "multipart", media_type: mediaType, schema, encoding: { ...fields, ...files } };
}

function formatFor(document: JsonObject, declared: string, schema: unknown): BodyFormat {
  if (essenceOf(declared) !== "*/*") return formatOf(declared.replace(/\*\+/, ""));
  return variantsOf(document, schema).some(({ format }) => format === "binary") ? "bytes" : "json";
}

function rawBody(declared: string, format: "text" | "bytes", types: string[]): BodyRecord {
  if (format === "text") {
    const type = declared.replace("text/*", "text/plain").replace("*+", "");
    return { media_type: type, format, layout: "whole", schema: { type: "string", description: `As ${type} text.` } };
  }
  const choices = types.filter((type) => formatOf(type) === "bytes");
  return {
    media_type: declared,
    format,
    layout: "whole",
    schema: { type: "string", contentEncoding: "base64", description: "The bytes, in base64." },
    media_types: choices.length > 1 || declared.includes("*") ? choices : undefined,
  };
}

function withDescription(schema: JsonObject, description: string | undefined): JsonObject {
  if (!description) return schema;
  const isRaw = schema.type === "string" && schema.description !== undefined;
  return { ...schema, description: isRaw ? `${description}\n\n${schema.description}` : description };
}

/** Whether the document expects fields that it does not list, such as a subtype's. */
function isOpen(document: JsonObject, source: unknown, listed: JsonObject): boolean {
  if (listed.additionalProperties || listed.anyOf) return true;
  return variantsOf(document, source).some(
    ({ discriminator, patternProperties }) => discriminator !== undefined || isJsonObject(patternProperties),
  );
}

/** A list is a JSON Patch and an object is not, whatever schema the document gives to both. */
function withPatch(document: JsonObject, body: BodyRecord, content: Record<string, MediaType>): BodyRecord {
  const types = Object.keys(content).filter((type) => formatOf(type) === "json" && !type.includes("*"));
  const patchType = types.find((type) => JSON_PATCH.test(type));
  if (patchType === undefined) return body;
  const declared = requestSchema(document, content[patchType]?.schema);
  const isList = declared.type === "array";
  const alternative: ContentRecord = { media_type: patchType, format: "json", schema: isList ? declared : ANY_LIST };
  if (body.media_type !== patchType) {
    // Some frameworks list JSON Patch beside plain JSON for every body.
    const isMeant = essenceOf(body.media_type) !== JSON_TYPE || (isList && body.schema.type === "object");
    return isMeant ? { ...body, alternative } : body;
  }
  const others = types.filter((type) => type !== patchType);
  const objectType = others.find((type) => /\/merge-patch/.test(type)) ?? others[0];
  if (objectType === undefined) return isList || body.layout !== "whole" ? body : { ...body, alternative };
  const { schema: source } = content[objectType] ?? {};
  const isSame = JSON.stringify(source) === JSON.stringify(content[patchType]?.schema);
  const hasSteps = "op" in Object(Object(declared.items).properties);
  if (essenceOf(objectType) === JSON_TYPE && isSame && !hasSteps) return { ...body, media_type: objectType };
  const schema = body.layout === "whole" ? requestSchema(document, source) : body.schema;
  return { ...body, media_type: objectType, schema, alternative, integers: integerGraph(document, source) };
}

/** Documents describe such a body as its text, as the list of its lines, or as one line. The text is always taken. */
function withLines(body: BodyRecord): BodyRecord {
  const { media_type, format, schema } = body;
  const text = { type: "string", description: "One JSON value on each line." };
  if (schema.type === "string") return { ...body, schema: text };
  const choices = schema.type === "array" ? text : { anyOf: [text, ANY_LIST] };
  const integers = schema.type === "array" ? body.integers : body.integers && withListOfRoot(body.integers);
  return { ...body, integers, alternative: { media_type, format, schema: choices } };
}

function withListOfRoot([root, ...rest]: IntegerGraph): IntegerGraph {
  return [{ ...root, items: [0, ...(root?.items ?? [])] }, ...rest];
}
