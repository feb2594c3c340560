// Rewrites a JSON Schema into the subset that every client accepts: an object at the root, no references, one type to
// a schema, `items` on each array and no dialect marker. Validation uses the original, so this may only loosen it.
import { isJsonObject, type JsonObject } from "../platform/json.ts";

export type ObjectSchema = JsonObject & { type: "object"; properties: Record<string, JsonObject>; required?: string[] };

/** References can multiply a small document into an enormous one. */
const MAX_NODES = 5000;

const DROPPED = new Set([
  "$schema",
  "$id",
  "$anchor",
  "$defs",
  "definitions",
  "$comment",
  "nullable",
  "discriminator",
  "additionalItems",
]);
const ONE_SCHEMA = new Set([
  "items",
  "additionalProperties",
  "propertyNames",
  "not",
  "contains",
  "if",
  "then",
  "else",
  "unevaluatedProperties",
  "unevaluatedItems",
]);
const SCHEMA_LISTS = new Set(["anyOf", "oneOf", "allOf", "prefixItems"]);
const SCHEMA_MAPS = new Set(["properties", "patternProperties", "dependentSchemas"]);

/** An input schema drops the null from "this or null", as leaving the argument out says the same to a model. */
export function portableSchema(schema: JsonObject, use: "input" | "output"): ObjectSchema {
  let nodes = 0;

  function rewrite(node: unknown, openReferences: readonly string[]): JsonObject {
    if (++nodes > MAX_NODES) throw new Error(`its schema has more than ${MAX_NODES} parts once references are inlined`);
    if (!isJsonObject(node)) return node === false ? { not: {} } : {};
    const { $ref, ...rest } = node;
    if (typeof $ref === "string") {
      // A recursive schema has no finite inlined form, so the recursion becomes "anything".
      const target = openReferences.includes($ref) ? {} : followReference(schema, $ref);
      return rewrite({ ...target, ...rest }, [...openReferences, $ref]);
    }
    const rewriteChild = (child: unknown): JsonObject => rewrite(child, openReferences);
    const entries = Object.entries(rest).filter(([keyword]) => !DROPPED.has(keyword));
    const rewritten = Object.fromEntries(
      entries.map(([keyword, value]) => rewriteKeyword(keyword, value, rewriteChild)),
    );
    const nullable = rest.nullable === true && typeof rest.type === "string";
    return withOneType(nullable ? { ...rewritten, type: [rest.type, "null"] } : rewritten, use);
  }

  return asObjectSchema(rewrite(schema, ["#"]));
}

function followReference(root: JsonObject, reference: string): JsonObject {
  if (!reference.startsWith("#/")) throw new Error(`its schema refers outside itself, to ${reference}`);
  const steps = reference
    .slice(2)
    .split("/")
    .map((step) => decodeURIComponent(step).replaceAll("~1", "/").replaceAll("~0", "~"));
  const target = steps.reduce<unknown>(
    (node, step) => (typeof node === "object" && node ? Reflect.get(node, step) : undefined),
    root,
  );
  if (!isJsonObject(target)) throw new Error(`its schema refers to ${reference}, which it does not define`);
  return target;
}

function rewriteKeyword(keyword: string, value: unknown, rewrite: (node: unknown) => JsonObject): [string, unknown] {
  // Draft 7 wrote a tuple as an array under `items`.
  if (keyword === "items" && Array.isArray(value)) return ["prefixItems", value.map(rewrite)];
  if (ONE_SCHEMA.has(keyword))
    return [keyword, typeof value === "boolean" && keyword !== "items" ? value : rewrite(value)];
  if (SCHEMA_LISTS.has(keyword) && Array.isArray(value)) return [keyword, value.map(rewrite)];
  if (SCHEMA_MAPS.has(keyword) && isJsonObject(value)) {
    return [keyword, Object.fromEntries(Object.entries(value).map(([name, child]) => [name, rewrite(child)]))];
  }
  return [keyword, value];
}

function withOneType(schema: JsonObject, use: "input" | "output"): JsonObject {
  const { type, anyOf, ...rest } = schema;
  if (type === "array") return { items: {}, ...schema };
  const choices = Array.isArray(type) ? type.map((one) => withOneType({ type: one }, use)) : anyOf;
  if (!Array.isArray(choices) || typeof type === "string") return schema;
  const listed = choices.filter(isJsonObject).filter((choice) => use === "output" || choice.type !== "null");
  if (listed.length === 0) return { ...rest, type: "null" };
  return listed.length === 1 ? { ...listed[0], ...rest } : { ...rest, anyOf: listed };
}

/** Merges a root union or intersection of objects into one object. */
function asObjectSchema(schema: JsonObject): ObjectSchema {
  const { anyOf, oneOf, allOf, ...own } = schema;
  if (own.type !== undefined && own.type !== "object") throw new Error("its schema must describe an object");
  const partsOf = (list: unknown): ObjectSchema[] =>
    Array.isArray(list) ? list.filter(isJsonObject).map(asObjectSchema) : [];
  const choices = [...partsOf(anyOf), ...partsOf(oneOf)];
  const parts = partsOf(allOf);

  const variants = Map.groupBy(
    [...parts, ...choices].flatMap((part) => Object.entries(part.properties)),
    ([name]) => name,
  );
  const merged = [...variants].map(([name, entries]) => {
    const distinct = [...new Map(entries.map(([, variant]) => [JSON.stringify(variant), variant])).values()];
    return [name, distinct.length === 1 ? distinct[0] : { anyOf: distinct }];
  });
  const required = new Set([
    ...(Array.isArray(own.required) ? own.required.map(String) : []),
    ...parts.flatMap((part) => part.required ?? []),
    ...(choices[0]?.required ?? []).filter((name) => choices.every((choice) => choice.required?.includes(name))),
  ]);
  return {
    ...own,
    type: "object",
    properties: { ...Object.fromEntries(merged), ...(isJsonObject(own.properties) ? own.properties : {}) },
    required: required.size > 0 ? [...required] : undefined,
  };
}
