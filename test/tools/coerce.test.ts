import * as fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { argumentsOf } from "../../src/tools/schema.ts";

const parse = async (field, a) => (await argumentsOf("Tool", z.object({ a: field })).parse({ a })).a;
const byKind = z.discriminatedUnion("kind", [z.object({ kind: z.literal("a") }), z.object({ kind: z.literal("b") })]);

test.for([
  ["a number", z.int(), "5", 5],
  ["a number with trailing zeros", z.number(), "2.50", 2.5],
  ["a boolean", z.boolean(), "false", false],
  ["an object", z.record(z.string(), z.string()), '{"make":"Ford"}', { make: "Ford" }],
  ["a list and its items", z.array(z.int()).nullable(), '["1",2]', [1, 2]],
  ["a tuple", z.tuple([z.int(), z.string()]), ["1", 2], [1, "2"]],
  ["one of several objects", byKind, '{"kind":"b"}', { kind: "b" }],
  ["a numeric literal", z.literal([1, 2]), "2", 2],
  ["an unquoted id", z.string(), 2024, "2024"],
  ["null for absent", z.string().optional(), null, undefined],
  ["null for a default", z.int().default(20), null, 20],
  ["null inside an object", z.object({ b: z.int().optional() }), { b: null }, {}],
])("%s is repaired", async ([, field, given, expected]) => {
  expect(await parse(field, given)).toEqual(expected);
});

test.for([
  ["a text that may be one", z.union([z.string(), z.int()]), "5"],
  ["JSON where a text is wanted", z.string(), '{"a":1}'],
  ["anything", z.unknown(), "5"],
  ["a null that is a value", z.string().nullish(), null],
  ["a null in a free-form object", z.looseObject({}), { b: null }],
])("%s is left alone", async ([, field, given]) => {
  expect(await parse(field, given)).toEqual(given);
});

test.for(["", " 5", "05", "1e3", "0x10", "5 apples", "9007199254740993", "true", null])(
  "%j is not taken for a number",
  async (given) => {
    await expect(parse(z.number(), given)).rejects.toThrow(/^Invalid arguments\. a: .* Tool takes: a\.$/);
  },
);

const input = z.object({
  name: z.string(),
  count: z.int(),
  flag: z.boolean().optional(),
  tags: z.array(z.string()),
  range: z.object({ min: z.int(), label: z.string().nullable() }),
});
const { parse: parseInput } = argumentsOf("Tool", input);
const anyText = fc.oneof(fc.string(), fc.json({ maxDepth: 1 }));
const valid = fc.record({
  name: anyText,
  count: fc.maxSafeInteger(),
  flag: fc.boolean(),
  tags: fc.array(anyText),
  range: fc.record({ min: fc.integer(), label: fc.option(anyText) }),
});

test("valid arguments are unchanged, and come back from being stringified", async () => {
  await fc.assert(
    fc.asyncProperty(valid, async (args) => {
      const garbled = Object.entries(args).map(([key, value]) => [key, key === "name" ? value : JSON.stringify(value)]);
      expect(await parseInput(args)).toEqual(args);
      expect(await parseInput(Object.fromEntries(garbled))).toEqual(args);
    }),
    { seed: 5, numRuns: 200 },
  );
});

test("any other JSON is refused as the caller's mistake", async () => {
  const keys = fc.constantFrom("count", "flag", "tags", "range", "__proto__", "constructor");
  await fc.assert(
    fc.asyncProperty(fc.dictionary(keys, fc.oneof(fc.jsonValue(), fc.json())), async (args) => {
      await expect(parseInput(args)).rejects.toMatchObject({ status: 400 });
    }),
    { seed: 5, numRuns: 200 },
  );
});
