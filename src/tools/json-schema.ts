// Rewrites a JSON Schema into the subset that every client accepts: an object at the root, no references, one type to
// a schema, `items` on each array, and only well-formed keywords of 2020-12. Clients check results against what is
// listed, so below the root this may only loosen a schema.
import { isJsonObject, type JsonObject } from "../platform/json.ts";

export type ObjectSchema = JsonObject & { type: "object"; properties: Record<string, JsonObject>; required?: string[] };

/** An input schema drops the null from "this or null", as leaving the argument out says the same to a model. */
type Use = "input" | "output";

/** References can multiply a small document into an enormous one. */
const MAX_NODES = 5000;
const MAX_DEPTH = 100;

export class SchemaTooLarge extends Error {}

const TYPES: readonly unknown[] = ["object", "array", "string", "number", "integer", "boolean", "null"];
const isText = (value: unknown): boolean => typeof value === "string";
const isCount = (value: unknown): boolean => Number.isInteger(value) && Number(value) >= 0;

/** The keywords that hold no schemas. One malformed value makes some clients refuse a server's whole list. */
const PLAIN = new Map(
  Object.entries<(value: unknown) => boolean>({
    "title description format contentEncoding contentMediaType": isText,
    "minimum maximum exclusiveMinimum exclusiveMaximum": Number.isFinite,
    "minLength maxLength minItems maxItems minProperties maxProperties": isCount,
    "uniqueItems deprecated readOnly writeOnly": (value) => typeof value === "boolean",
    "const default": (value) => value !== undefined,
    "enum examples": (value) => Array.isArray(value) && value.length > 0,
    multipleOf: (value) => typeof value === "number" && value > 0,
    required: (value) => Array.isArray(value) && value.every(isText) && new Set(value).size === value.length,
    type: (value) => [value].flat().length > 0 && [value].flat().every((type) => TYPES.includes(type)),
    pattern: isPattern,
  }).flatMap(([keywords, isValid]) => keywords.split(" ").map((keyword) => [keyword, isValid])),
);

export function portableSchema(schema: JsonObject, use: Use): ObjectSchema {
  return asObjectSchema(inlineSchema(schema, use));
}

interface InlineOptions {
  /** Where references are looked up. */
  document?: JsonObject;
  /** A reference that is nested within this many others keeps only its type. */
  maxReferences?: number;
  maxNodes?: number;
  /** Amends each schema before it is rewritten. `level` counts the objects and lists around the value it describes. */
  read?(node: JsonObject, level: number): JsonObject;
}

export function inlineSchema(schema: JsonObject, use: Use, options: InlineOptions = {}): JsonObject {
  const { document = schema, maxReferences = MAX_DEPTH, maxNodes = MAX_NODES, read } = options;
  let nodes = 0;

  function rewrite(given: unknown, open: readonly string[], depth: number, level: number): JsonObject {
    if (++nodes > maxNodes) throw new SchemaTooLarge(`its schema has more than ${maxNodes} parts once inlined`);
    if (depth > MAX_DEPTH) throw new SchemaTooLarge(`its schema is more than ${MAX_DEPTH} levels deep`);
    if (!isJsonObject(given)) return given === false ? { not: {} } : {};
    const node = read?.(given, level) ?? given;
    const part = (value: unknown): JsonObject => rewrite(value, open, depth + 1, level);
    const child = (value: unknown): JsonObject => rewrite(value, open, depth + 1, level + 1);
    const { $ref, allOf, anyOf, oneOf, nullable } = node;

    const parts = Array.isArray(allOf) ? allOf.map(part) : [];
    if (typeof $ref === "string") {
      const target = followReference(document, $ref);
      // A recursive schema has no finite inlined form.
      const isCut = open.includes($ref) || open.length > maxReferences;
      const kept = isCut && isJsonObject(target) ? { type: target.type, nullable: target.nullable } : target;
      parts.push(rewrite(kept, [...open, $ref], depth + 1, level));
    }
    // Loosened choices may overlap, which `oneOf` would refuse.
    for (const choices of [oneOf, anyOf]) {
      if (Array.isArray(choices) && choices.length > 0) parts.push(either(choices.map(part), use));
    }
    const merged = [...parts, withOneType(ownKeywords(node, child), use)].reduce(intersect);
    if (nullable !== true || use === "input") return merged;
    const { description, ...constraints } = merged;
    return { ...(description !== undefined && { description }), anyOf: [constraints, { type: "null" }] };
  }

  return rewrite(schema, ["#"], 0, 0);
}

export function followReference(document: JsonObject, reference: string): unknown {
  if (!/^#(\/|$)/.test(reference)) throw new Error(`it refers outside its document, to ${reference}`);
  let target: unknown = document;
  for (const step of reference.split("/").slice(1)) {
    const key = step
      .replace(/(%[\da-f]{2})+/gi, decodeURIComponent)
      .replaceAll("~1", "/")
      .replaceAll("~0", "~");
    target = typeof target === "object" && target && Object.hasOwn(target, key) ? Reflect.get(target, key) : undefined;
  }
  if (target === undefined) throw new Error(`it refers to ${reference}, which is not defined`);
  return target;
}

/** Leaves out `not`, `if` and the like: few clients read them, and loosening what is inside them would tighten them. */
function ownKeywords(node: JsonObject, child: (value: unknown) => JsonObject): JsonObject {
  const own = Object.fromEntries(Object.entries(node).filter(([keyword, value]) => PLAIN.get(keyword)?.(value)));
  // Draft 4 and OpenAPI 3.0 wrote these as flags on the bound.
  if (node.exclusiveMinimum === true && "minimum" in own) own.exclusiveMinimum = own.minimum;
  if (node.exclusiveMaximum === true && "maximum" in own) own.exclusiveMaximum = own.maximum;
  if (isJsonObject(node.not) && Object.keys(node.not).length === 0) own.not = {};

  // Draft 7 wrote a tuple as an array under `items`.
  const tuple = Array.isArray(node.items) ? node.items : node.prefixItems;
  if (Array.isArray(tuple) && tuple.length > 0) own.prefixItems = tuple.map(child);
  if (node.items !== undefined && !Array.isArray(node.items)) own.items = child(node.items);

  const { properties, patternProperties, additionalProperties: others, propertyNames } = node;
  if (isJsonObject(properties)) {
    own.properties = Object.fromEntries(Object.entries(properties).map(([name, value]) => [name, child(value)]));
  }
  if (others !== undefined && patternProperties === undefined) {
    own.additionalProperties = typeof others === "boolean" ? others : child(others);
  }
  if (propertyNames !== undefined) own.propertyNames = child(propertyNames);
  return own;
}

function isPattern(value: unknown): boolean {
  try {
    return typeof value === "string" && Boolean(new RegExp(value, "u"));
  } catch {
    return false;
  }
}

function withOneType(schema: JsonObject, use: Use): JsonObject {
  if (schema.type === "array") return { ...schema, items: schema.items ?? {} };
  if (!Array.isArray(schema.type)) return schema;
  const { type: _types, items = {}, prefixItems, ...rest } = schema;
  const array = { type: "array", items, ...(prefixItems !== undefined && { prefixItems }) };
  const choices = [...new Set(schema.type)].map((type) => (type === "array" ? array : { type }));
  return intersect(either(choices, use), rest);
}

function either(choices: JsonObject[], use: Use): JsonObject {
  const [first = { type: "null" }, ...others] = choices.filter(({ type }) => use === "output" || type !== "null");
  return others.length === 0 ? first : { anyOf: [first, ...others] };
}

/** One schema that accepts all that both accept. Where they set the same keyword, the second's is kept. */
function intersect(first: JsonObject, second: JsonObject): JsonObject {
  const both = { ...first, ...second };
  if (isJsonObject(first.properties) && isJsonObject(second.properties)) {
    both.properties = mergeProperties([first.properties, second.properties], (variants) => variants.reduce(intersect));
  }
  if (Array.isArray(first.required) && Array.isArray(second.required)) {
    both.required = [...new Set([...first.required, ...second.required])];
  }
  // `items` applies from where its own schema's tuple ends.
  if (first.prefixItems && second.prefixItems) both.items = {};
  else if (isJsonObject(first.items) && isJsonObject(second.items)) both.items = intersect(first.items, second.items);
  return both;
}

function mergeProperties(
  maps: readonly unknown[],
  merge: (variants: JsonObject[]) => JsonObject,
): Record<string, JsonObject> {
  const byName = new Map<string, JsonObject[]>();
  for (const [name, variant] of maps.filter(isJsonObject).flatMap((map) => Object.entries(map))) {
    if (isJsonObject(variant)) byName.set(name, [...(byName.get(name) ?? []), variant]);
  }
  return Object.fromEntries([...byName].map(([name, variants]) => [name, merge(variants)]));
}

/** Merges a root union of objects into one object. */
function asObjectSchema(schema: JsonObject): ObjectSchema {
  const { anyOf, not: _not, enum: _enum, const: _const, ...own } = schema;
  if (own.type !== undefined && own.type !== "object") throw new Error("its schema must describe an object");
  const objects = (Array.isArray(anyOf) ? anyOf : []).filter(isJsonObject).filter(({ type }) => type !== "null");
  const choices = objects.map(asObjectSchema);
  const offered = mergeProperties(
    choices.map(({ properties }) => properties),
    (variants) =>
      either([...new Map(variants.map((variant) => [JSON.stringify(variant), variant])).values()], "output"),
  );
  const required = new Set([
    ...(Array.isArray(own.required) ? own.required.map(String) : []),
    ...(choices[0]?.required ?? []).filter((name) => choices.every((choice) => choice.required?.includes(name))),
  ]);
  return {
    ...own,
    type: "object",
    properties: mergeProperties([offered, own.properties], (variants) => variants.reduce(intersect)),
    required: required.size > 0 ? [...required] : undefined,
  };
}
