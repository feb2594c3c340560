import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { inlineSchema, SchemaTooLarge } from "../../tools/json-schema.ts";

/** Every listed schema is in a model's context, and in a large API nearly everything refers to everything else. */
const MAX_SCHEMA_CHARACTERS = 16_000;
const REFERENCE_DEPTHS = [6, 3, 2];

/** A schema that stands alone and describes what may be sent. A large one loses its deepest parts. */
export function requestSchema(document: JsonObject, schema: unknown): JsonObject {
  const inlined = (depth: number): JsonObject =>
    withoutReadOnly(inlineSchema(isJsonObject(schema) ? schema : {}, "output", document, depth));
  for (const depth of REFERENCE_DEPTHS) {
    try {
      const candidate = inlined(depth);
      if (JSON.stringify(candidate).length <= MAX_SCHEMA_CHARACTERS) return candidate;
    } catch (error) {
      if (!(error instanceof SchemaTooLarge)) throw error;
    }
  }
  return inlined(1);
}

/** One schema often serves both ways, with what only the server sets, such as an id, marked `readOnly`. */
function withoutReadOnly(schema: JsonObject): JsonObject {
  const { properties, required, items, anyOf } = schema;
  const result = { ...schema };
  if (isJsonObject(items)) result.items = withoutReadOnly(items);
  if (Array.isArray(anyOf)) result.anyOf = anyOf.filter(isJsonObject).map(withoutReadOnly);
  if (!isJsonObject(properties)) return result;
  const writable = Object.entries(properties).flatMap(([name, child]) =>
    isJsonObject(child) && !isReadOnly(child) ? [[name, withoutReadOnly(child)]] : [],
  );
  result.properties = Object.fromEntries(writable);
  if (Array.isArray(required)) result.required = required.filter((name) => !isReadOnly(properties[name]));
  return result;
}

function isReadOnly(schema: unknown): boolean {
  if (!isJsonObject(schema)) return false;
  return schema.readOnly === true || (Array.isArray(schema.anyOf) && schema.anyOf.some(isReadOnly));
}
