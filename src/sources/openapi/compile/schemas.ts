import { isJsonObject, type JsonObject } from "../../../platform/json.ts";
import { followReference, inlineSchema, SchemaTooLarge } from "../../../tools/json-schema.ts";
import { lenient } from "./lenient.ts";
import { oncePerSchema } from "./once.ts";

/** Every listed schema is in a model's context, and in a large API nearly everything refers to everything else. */
const MAX_SCHEMA_CHARACTERS = 16_000;
/** More parts than this hardly ever fit, so an attempt can stop early. */
const MAX_NODES = 1500;
const MAX_LEVELS = 12;
/** The top-level fields are kept at almost any cost. */
const MAX_TOP_LEVEL_NODES = 50_000;
const SHORT_DESCRIPTION_LENGTH = 200;
const CONTENT_KEYWORDS = [
  ..."properties patternProperties additionalProperties propertyNames required".split(" "),
  ..."items prefixItems".split(" "),
];

/** A schema that stands alone and describes what may be sent. A large one loses descriptions, then its deepest parts. */
export const requestSchema = oncePerSchema((document: JsonObject, given: unknown): JsonObject => {
  const schema = isJsonObject(given) ? given : {};
  const inlined = (levels: number, isBrief: boolean, maxNodes = MAX_NODES): JsonObject => {
    const read = (node: JsonObject, level: number): JsonObject => cut(lenient(node), level, levels, isBrief);
    return withoutReadOnly(inlineSchema(schema, "output", { document, read, maxNodes }));
  };
  const whole = ifSmall(() => inlined(MAX_LEVELS, false));
  if (whole) return whole;
  let deepest = inlined(1, true, MAX_TOP_LEVEL_NODES);
  // Upwards, since an attempt that is too large costs the most.
  for (let levels = 2; levels <= MAX_LEVELS; levels += 1) {
    const deeper = ifSmall(() => inlined(levels, true));
    if (!deeper || JSON.stringify(deeper) === JSON.stringify(deepest)) break;
    deepest = deeper;
  }
  return deepest;
});

function cut(whole: JsonObject, level: number, levels: number, isBrief: boolean): JsonObject {
  const node =
    level < levels
      ? whole
      : Object.fromEntries(Object.entries(whole).filter(([key]) => !CONTENT_KEYWORDS.includes(key)));
  if (!isBrief || level === 0) return node;
  const { description, title: _title, examples: _examples, ...rest } = node;
  if (level > 1 || typeof description !== "string") return rest;
  return { ...rest, description: shortened(description, SHORT_DESCRIPTION_LENGTH) };
}

/** Never ends in half of a surrogate pair. */
export function shortened(text: string, length: number): string {
  return text.slice(0, length).replace(/[\ud800-\udbff]$/, "");
}

function ifSmall(inline: () => JsonObject): JsonObject | undefined {
  try {
    const schema = inline();
    return JSON.stringify(schema).length <= MAX_SCHEMA_CHARACTERS ? schema : undefined;
  } catch (error) {
    if (error instanceof SchemaTooLarge) return undefined;
    throw error;
  }
}

/**
 * The fields of a body that become arguments of their own, which models fill in more reliably. Undefined if the body
 * is one argument. Callers depend on the answer, so the rule is fixed: those of a plain object, looking through as
 * many nested references as keep it small, and then any others that are listed.
 */
export const plainFields = oncePerSchema((document: JsonObject, given: unknown): JsonObject | undefined => {
  const schema = isJsonObject(given) ? given : {};
  const listed = requestSchema(document, given);
  const within = (maxReferences: number) => () =>
    withoutReadOnly(inlineSchema(schema, "output", { document, maxReferences }));
  const variants = variantsOf(document, schema);
  const fields = variants.flatMap(({ properties }) => Object.keys(Object(properties)));
  // Otherwise, looking through fewer references could not change what is at the top.
  const mayDiffer =
    variants.filter(({ $ref }) => $ref !== undefined).length > 1 ||
    fields.some((field) => !Object.hasOwn(Object(listed.properties), field));
  let seen = listed;
  try {
    if (mayDiffer) seen = ifSmall(within(6)) ?? ifSmall(within(3)) ?? ifSmall(within(2)) ?? within(1)();
  } catch (error) {
    if (!(error instanceof SchemaTooLarge)) throw error;
  }
  const isPlain = Object.keys(Object(seen.properties)).length > 0 && !seen.additionalProperties && !seen.anyOf;
  return isPlain ? { ...Object(seen.properties), ...Object(listed.properties) } : undefined;
});

/** A schema, and every other that describes the same value through a reference, `allOf`, `anyOf` or `oneOf`. */
export function variantsOf(document: JsonObject, schema: unknown): JsonObject[] {
  const found = new Set([schema].filter(isJsonObject));
  for (const { $ref, allOf, anyOf, oneOf } of found) {
    const target = typeof $ref === "string" ? followReference(document, $ref) : undefined;
    for (const next of [target, allOf, anyOf, oneOf].flat().filter(isJsonObject)) found.add(next);
  }
  return [...found];
}

/** One schema often serves both ways, with what only the server sets, such as an id, marked `readOnly`. */
function withoutReadOnly(schema: JsonObject, inherited: readonly string[] = []): JsonObject {
  const { properties, required, items, additionalProperties, anyOf } = schema;
  if (!(properties || required || items || additionalProperties || anyOf)) return schema;
  const choices = Array.isArray(anyOf) ? anyOf.filter(isJsonObject) : [];
  // A choice may require a field that is declared beside it, and the other way round.
  const own = [...inherited, ...readOnlyFields(schema)];
  const unsent = [...own, ...choices.flatMap(readOnlyFields)];
  const result = { ...schema };
  if (isJsonObject(items)) result.items = withoutReadOnly(items);
  if (isJsonObject(additionalProperties)) result.additionalProperties = withoutReadOnly(additionalProperties);
  if (choices.length > 0) {
    // Choices that were cut down to their types are often all alike.
    const writable = choices.map((choice) => withoutReadOnly(choice, own));
    const alike = (choice: JsonObject): unknown =>
      choice.properties || choice.items ? choice : JSON.stringify(choice);
    result.anyOf = [...new Map(writable.map((choice) => [alike(choice), choice])).values()];
  }
  if (Array.isArray(required)) result.required = required.filter((name) => !unsent.includes(name));
  if (!isJsonObject(properties)) return result;
  const writable = Object.entries(properties).flatMap(([name, child]) =>
    isJsonObject(child) && !isReadOnly(child) ? [[name, withoutReadOnly(child)]] : [],
  );
  return { ...result, properties: Object.fromEntries(writable) };
}

function readOnlyFields({ properties }: JsonObject): string[] {
  return Object.entries(Object(properties)).flatMap(([name, child]) => (isReadOnly(child) ? [name] : []));
}

function isReadOnly(schema: unknown): boolean {
  if (!isJsonObject(schema)) return false;
  return schema.readOnly === true || (Array.isArray(schema.anyOf) && schema.anyOf.some(isReadOnly));
}
