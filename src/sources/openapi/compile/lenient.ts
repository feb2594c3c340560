// Reads a schema as its author meant it, where the letter would let no value pass or would refuse a subtype.
import { isJsonObject, type JsonObject, parseJson } from "../../../platform/json.ts";

const FLAGS = ["nullable", "readOnly"];

export function lenient(node: JsonObject): JsonObject {
  const { type: given, pattern, discriminator, nullable, readOnly } = node;
  const isSuspect =
    node.enum || pattern || discriminator || given === "file" || nullable === "true" || readOnly === "true";
  // Most schemas are spared the copy, as a large document has tens of thousands.
  if (!isSuspect) return node;
  const read = { ...node };
  for (const flag of FLAGS) if (read[flag] === "true") read[flag] = true;
  if (read.type === "file") Object.assign(read, { type: "string", format: "binary" });
  if (read.discriminator !== undefined && read.additionalProperties === false) read.additionalProperties = undefined;
  // A picture of a date, written where a regular expression belongs.
  if (/^\^?YYYY-?MM/i.test(String(read.pattern))) read.pattern = undefined;
  const { type, items, enum: values } = read;
  if (!Array.isArray(values)) return read;
  // "A date, or the word now", which no value could be both of.
  if (/^date/.test(String(read.format)) && !values.some((value) => /^\d/.test(String(value)))) {
    return { ...read, format: undefined, enum: undefined };
  }
  if (type === "array" && !values.some(Array.isArray)) {
    return { ...read, enum: undefined, items: { enum: values, ...(isJsonObject(items) && items) } };
  }
  return { ...read, enum: [...new Set(values.map((value) => asType(value, type)))] };
}

function asType(value: unknown, type: unknown): unknown {
  if (type === "string") return typeof value === "number" || typeof value === "boolean" ? String(value) : value;
  const wanted = type === "integer" ? "number" : type;
  const parsed = typeof value === "string" ? parseJson(value) : undefined;
  return (wanted === "number" || wanted === "boolean") && typeof parsed === wanted ? parsed : value;
}
