// Repairs the ways in which clients and models garble arguments, where the schema leaves one possible meaning.
import { MAX_JSON_DEPTH } from "../platform/body.ts";
import { isDeeperThan, isJsonObject, type JsonObject, LargeInteger, parseExactJson } from "../platform/json.ts";
import { ToolError } from "./errors.ts";

/** The `format` of a field that is to be given a bigint. It is never listed. */
export const BIGINT_FORMAT = "x-edgewicket-bigint";
/** Making a bigint takes more than linear time. */
const MAX_BIGINT_DIGITS = 1000;

/** `schema` is in the form that json-schema.ts gives. */
export function coerce(value: unknown, schema: JsonObject): unknown {
  if (typeof value === "string" && schema.type === "string") return value;
  const converted = convert(value, schema);
  if (Array.isArray(converted)) {
    const { items, prefixItems } = onlyChoice(schema, "array") ?? {};
    const schemaAt = (index: number): unknown => (Array.isArray(prefixItems) ? prefixItems[index] : undefined) ?? items;
    return converted.map((item, index) => coerce(item, asSchema(schemaAt(index))));
  }
  if (!isJsonObject(converted)) return wantsBigint(converted, schema) ? bigintOf(String(converted)) : converted;
  const shape = onlyChoice(schema, "object");
  return shape ? coerceProperties(converted, shape) : converted;
}

function convert(value: unknown, schema: JsonObject): unknown {
  if (typeof value === "string" && !allows(schema, "string")) {
    const parsed = parseExactJson(value);
    return isExactParse(value, parsed) && (parsed === null || allows(schema, typeOf(parsed))) ? parsed : value;
  }
  // An id or a year that a model wrote without its quotes.
  const isInteger = Number.isSafeInteger(value) || value instanceof LargeInteger;
  if (isInteger && !allows(schema, "number") && allows(schema, "string")) return String(value);
  return value;
}

function wantsBigint(value: unknown, schema: JsonObject): boolean {
  const isLarge = value instanceof LargeInteger;
  if (!isLarge && !Number.isSafeInteger(value)) return false;
  const numeric = choicesOf(schema).filter(({ type }) => type === "integer" || type === "number");
  const bigints = numeric.filter(({ format }) => format === BIGINT_FORMAT);
  return bigints.length > 0 && (isLarge || bigints.length === numeric.length);
}

function bigintOf(digits: string): bigint {
  if (digits.length > MAX_BIGINT_DIGITS) throw new ToolError(`An integer is limited to ${MAX_BIGINT_DIGITS} digits.`);
  return BigInt(digits);
}

function isExactParse(text: string, parsed: unknown): boolean {
  if (typeof parsed === "number") return String(parsed) === text.replace(/(\.\d*[1-9])0+$|\.0+$/, "$1");
  return parsed !== undefined && !isDeeperThan(parsed, MAX_JSON_DEPTH);
}

function coerceProperties(object: JsonObject, { properties, additionalProperties, required }: JsonObject): JsonObject {
  const known = asSchema(properties);
  const coerced = { ...object };
  for (const name of Object.keys(object)) {
    const isKnown = Object.hasOwn(known, name);
    const schema = isKnown ? known[name] : additionalProperties;
    coerced[name] = coerce(object[name], asSchema(schema));
    if (coerced[name] !== null || (Array.isArray(required) && required.includes(name))) continue;
    // Where a schema names null, or says nothing of a free-form object's values, null may mean something.
    const nullIsData = isKnown ? namesNull(asSchema(schema)) : schema !== false && allows(asSchema(schema), "null");
    if (!nullIsData) delete coerced[name];
  }
  return coerced;
}

function asSchema(value: unknown): JsonObject {
  return isJsonObject(value) ? value : {};
}

function choicesOf(schema: JsonObject): JsonObject[] {
  return schema.type === undefined && Array.isArray(schema.anyOf)
    ? schema.anyOf.flatMap((choice) => choicesOf({ ...schema, anyOf: undefined, ...asSchema(choice) }))
    : [schema];
}

function onlyChoice(schema: JsonObject, type: string): JsonObject | undefined {
  if (schema.type === type) return schema;
  const choices = choicesOf(schema).filter((choice) => (choice.type ?? type) === type);
  return choices.length === 1 ? choices[0] : undefined;
}

function allows(schema: JsonObject, type: string): boolean {
  return choicesOf(schema).some((choice) => {
    if (choice.type !== undefined) return choice.type === type || (choice.type === "integer" && type === "number");
    const options = "const" in choice ? [choice.const] : choice.enum;
    return !Array.isArray(options) || options.some((option) => typeOf(option) === type);
  });
}

function namesNull(schema: JsonObject): boolean {
  return choicesOf(schema).some((choice) => choice.type === "null");
}

function typeOf(value: unknown): string {
  if (value === null) return "null";
  if (value instanceof LargeInteger) return "number";
  return Array.isArray(value) ? "array" : typeof value;
}
