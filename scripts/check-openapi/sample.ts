// Values that a schema allows, made from the document and not from the tool's listing, so that a lost field shows.
import RandExp from "randexp";
import { isNode, listOf, type Node, nodeOf } from "./operations.ts";
import { allowedValues, isPattern, partsOf, readOnlyNames } from "./validator.ts";

/** Stands for a file's bytes. */
export const FILE = "<file>";
const BEYOND_DOUBLES = 9007199254740993n;
const MAX_DEPTH = 14;

const FORMATS: Record<string, string> = {
  "date-time": "2030-01-02T03:04:05+01:00",
  date: "2030-01-02",
  time: "03:04:05Z",
  duration: "P1D",
  email: "a+b@example.com",
  hostname: "example.com",
  ipv4: "192.0.2.1",
  ipv6: "2001:db8::1",
  uri: "https://example.com/a?b=c&d",
  url: "https://example.com/a?b=c&d",
  "uri-reference": "https://example.com/a",
  "uri-template": "https://example.com/{a}",
  "json-pointer": "/a",
  uuid: "123e4567-e89b-42d3-a456-426614174000",
  regex: "a+",
  byte: "aGk+Pz8/",
  binary: FILE,
};

export interface Recipe {
  /** How many levels of objects have their optional fields filled. */
  optionalLevels: number;
  /** Picks among choices. */
  seed: number;
  /** Holds what needs escaping, and nothing that the value's place cannot carry. */
  text: string;
}

export function sample(document: Node, schemas: unknown[], recipe: Recipe, depth = 0): unknown {
  const parts = withChoicesMade(document, schemas, recipe.seed);
  const node: Node = Object.assign({}, ...parts.toReversed());
  const enums = parts.map(allowedValues).filter((values) => values !== undefined);
  const values = enums[0]?.filter(
    (value) => value !== null && value !== "" && enums.every((other) => other.includes(value)),
  );
  if (values?.length) return values[recipe.seed % values.length];
  if (enums[0]) return enums[0][0];
  if (depth > MAX_DEPTH) return undefined;
  const isObject =
    node.properties !== undefined || node.additionalProperties !== undefined || Array.isArray(node.required);
  const type =
    [node.type].flat().find((one) => one !== "null") ?? (isObject ? "object" : node.items ? "array" : node.type);
  if (type === "null") return null;
  if (type === "boolean") return recipe.seed % 2 === 1;
  if (type === "integer" || type === "number") return numberFor(node, type, recipe);
  if (type === "object") return objectFor(document, parts, recipe, depth);
  if (type !== "array")
    return type === "file" || (node.contentMediaType && !node.contentEncoding) ? FILE : textFor(node, recipe);

  const items = [...parts.flatMap((part) => part.items ?? []), { enum: listOf(node.enum).flat() }];
  const wanted = Math.min(Number(node.maxItems ?? 2), depth < 2 ? 2 : 1);
  const list = Array.from({ length: Math.max(Number(node.minItems ?? 0), wanted) }, (_, index) =>
    sample(document, items, { ...recipe, seed: recipe.seed + index }, depth + 1),
  );
  return [...(node.uniqueItems ? new Set(list) : list)].filter((item) => item !== undefined);
}

function withChoicesMade(document: Node, schemas: unknown[], seed: number): Node[] {
  const parts = new Set(schemas.flatMap((schema) => partsOf(document, schema)));
  for (const { oneOf, anyOf } of parts) {
    for (const all of [oneOf, anyOf].map(listOf)) {
      const choices = all.filter((choice) => nodeOf(choice).type !== "null");
      if (
        choices.length === 0 ||
        choices.some((choice) => partsOf(document, choice).every((part) => part.$ref || parts.has(part)))
      )
        continue;
      for (const part of partsOf(document, choices[seed % choices.length])) parts.add(part);
    }
  }
  return [...parts];
}

function objectFor(document: Node, parts: Node[], recipe: Recipe, depth: number): Node {
  const fields = parts.flatMap(({ properties }) => Object.entries(nodeOf(properties)));
  const required = parts.flatMap((part) => listOf(part.required).map(String));
  const readOnly = readOnlyNames(document, { allOf: parts });
  const least = Math.max(0, ...parts.map(({ minProperties }) => Number(minProperties ?? 0)));
  const most = Math.min(...parts.map(({ maxProperties }) => Number(maxProperties ?? Number.POSITIVE_INFINITY)));
  const others = parts.map((part) => part.additionalProperties);
  const isFree =
    fields.length === 0 &&
    !others.includes(false) &&
    !parts.some((part) => part.propertyNames || part.patternProperties);
  const names = [...new Set([...required, ...fields.map(([name]) => name), ...(isFree ? ["key"] : [])])]
    .filter((name) => !readOnly.includes(name))
    .filter((name, index) => required.includes(name) || index < least || (recipe.optionalLevels > 0 && index < most));
  const inner = { ...recipe, optionalLevels: recipe.optionalLevels - 1 };
  const entries = names.map((name): [string, unknown] => {
    const declared = fields.flatMap(([key, schema]) => (key === name ? [schema] : []));
    return [name, sample(document, declared.length > 0 ? declared : others.filter(isNode), inner, depth + 1)];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function numberFor(node: Node, type: string, { seed }: Recipe): number | bigint {
  const bound = (...values: unknown[]): number | undefined => values.find((value) => typeof value === "number");
  const [low, high] = [bound(node.minimum, node.exclusiveMinimum), bound(node.maximum, node.exclusiveMaximum)];
  const step = bound(node.multipleOf);
  const isWide = type === "integer" && node.format === "int64" && (high ?? Number.POSITIVE_INFINITY) > 2 ** 54 && !step;
  if (isWide) return BEYOND_DOUBLES + BigInt(2 * seed);
  const from = Math.max(low ?? Math.min(0, (high ?? 0) - 9), -1e6);
  const middle = (from + Math.min(high ?? from + 9, from + 9)) / 2;
  if (step) return Math.ceil(middle / step) * step;
  return type === "integer" ? Math.ceil(middle) : middle;
}

function textFor({ format, pattern, minLength, maxLength, example }: Node, { seed, text }: Recipe): string {
  const [least, most] = [Number(minLength ?? 1), Number(maxLength ?? Number.POSITIVE_INFINITY)];
  const usual = FORMATS[String(format)] ?? `${text}${seed}`.padEnd(least, "x").slice(-most);
  if (!isPattern(pattern)) return usual;
  const fits = (one: unknown): one is string =>
    typeof one === "string" && new RegExp(pattern, "u").test(one) && one.length >= least && one.length <= most;
  const known = [usual, example, `abc${seed}`.padEnd(least, "1"), "1".repeat(least || 1)].find(fits);
  if (known !== undefined) return known;
  try {
    const generator = new RandExp(pattern);
    let state = seed + 1;
    generator.max = Math.max(least, 4);
    generator.randInt = (from, to) => {
      state = (state * 48271) % 2147483647;
      return from + (state % (to - from + 1));
    };
    const made = Array.from({ length: 20 }, () => generator.gen()).filter(fits);
    return made.find((one) => /^\w[!-+\--~]*$/.test(one)) ?? made[0] ?? usual;
  } catch {
    return usual;
  }
}
