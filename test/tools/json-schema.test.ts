import { fromJsonSchema } from "@modelcontextprotocol/server";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { inlineSchema, portableSchema } from "../../src/tools/json-schema.ts";

const text = { type: "string" };
const nothing = { type: "null" };
const listed = (property, use, rest = {}) => portableSchema({ properties: { a: property }, ...rest }, use).properties.a;

test.for([
  [{ type: ["string", "null"] }, text, { anyOf: [text, nothing] }],
  [{ ...text, nullable: true }, text, { anyOf: [text, nothing] }],
  [
    { oneOf: [text, nothing], title: "A" },
    { ...text, title: "A" },
    { anyOf: [text, nothing], title: "A" },
  ],
  [
    { type: ["array", "null"], items: text },
    { type: "array", items: text },
    { anyOf: [{ type: "array", items: text }, nothing] },
  ],
])("%j is listed with one type", ([given, asInput, asOutput]) => {
  expect([listed(given, "input"), listed(given, "output")]).toEqual([asInput, asOutput]);
});

test.for([
  [{ type: "array" }, { type: "array", items: {} }],
  [
    { type: "array", items: [text] },
    { type: "array", prefixItems: [text], items: {} },
  ],
  [
    { minimum: 1, exclusiveMinimum: true },
    { minimum: 1, exclusiveMinimum: 1 },
  ],
  [{ type: "int", required: true, minLength: "1", pattern: "(?i)a", enum: [], "x-order": 1 }, {}],
  [
    { $ref: "#/$defs/a~1b", title: "A" },
    { ...text, title: "A" },
  ],
  [{ $ref: "#" }, {}],
  [
    {
      allOf: [
        { properties: { b: text }, required: ["b"] },
        { properties: { c: text }, required: ["c"] },
      ],
    },
    { properties: { b: text, c: text }, required: ["b", "c"] },
  ],
])("%j is listed as %j", ([given, expected]) => {
  expect(listed(given, "input", { $defs: { "a/b": text } })).toEqual(expected);
});

test("a union at the root becomes one object, which requires what every choice does", () => {
  const choice = (kind, field) => ({ properties: { kind: { const: kind }, [field]: text }, required: ["kind", field] });
  const root = {
    $schema: "http://json-schema.org/draft-07/schema#",
    oneOf: [choice("card", "pan"), choice("bank", "iban")],
  };
  expect(portableSchema(root, "input")).toEqual({
    type: "object",
    properties: { kind: { anyOf: [{ const: "card" }, { const: "bank" }] }, pan: text, iban: text },
    required: ["kind"],
  });
});

test("references that multiply, lead outside or lead nowhere are refused", () => {
  const next = (level) => ({ $ref: `#/$defs/${level + 1}` });
  const $defs = [...Array.from({ length: 30 }, (_, level) => ({ anyOf: [next(level), next(level)] })), text];
  expect(() => listed(next(-1), "input", { $defs })).toThrow("more than 5000 parts");
  expect(() => listed({ $ref: "https://example.com/a.json" }, "input")).toThrow("outside");
  expect(() => listed({ $ref: "#/constructor" }, "input")).toThrow("not defined");
});

const names = fc.constantFrom("a", "b");
const types = fc.constantFrom("object", "array", "string", "integer", "null");
const { value: values } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(null, 0, 2, 1.5, "", "abc"),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(names, tie("value"), { noNullPrototype: true }),
  ),
}));

/** Schemas of a few keywords each. A reference leads back to the root only from within a value, so validation ends. */
function schemas(depth) {
  const keyword = (name, value) => value.map((one) => ({ [name]: one }));
  const plain = [
    keyword("type", fc.oneof(types, fc.uniqueArray(types, { minLength: 1 }))),
    keyword("required", fc.uniqueArray(names)),
    keyword("minimum", fc.nat(2)),
    keyword("additionalProperties", fc.boolean()),
  ];
  if (depth > 0) {
    const child = schemas(depth - 1);
    const inner = fc.oneof(child, fc.constant({ $ref: "#" }));
    plain.push(
      ...["anyOf", "oneOf", "allOf", "prefixItems"].map((name) =>
        keyword(name, fc.array(child, { minLength: 1, maxLength: 2 })),
      ),
      ...["not", "if", "then"].map((name) => keyword(name, child)),
      ...["items", "additionalProperties"].map((name) => keyword(name, inner)),
      ...["properties", "patternProperties"].map((name) => keyword(name, fc.dictionary(names, inner))),
    );
  }
  return fc.array(fc.oneof(...plain), { maxLength: 3 }).map((keywords) => Object.assign({}, ...keywords));
}

const accepts = (schema, value) => !fromJsonSchema(structuredClone(schema))["~standard"].validate(value).issues;

test("what a schema accepts, its listed form accepts too", async () => {
  await fc.assert(
    fc.property(schemas(3), fc.array(values, { minLength: 10 }), (schema, samples) => {
      const inlined = inlineSchema(schema, "output");
      expect(samples.filter((value) => accepts(schema, value) && !accepts(inlined, value))).toEqual([]);
      expect(JSON.stringify(inlined)).not.toMatch(/"\$ref"|"oneOf"|"allOf"|"type":\[/);
    }),
    { seed: 5, numRuns: 1000 },
  );
});

test("any JSON under any keyword is listed or refused with a reason", async () => {
  const keywords = fc.constantFrom(..."type properties items anyOf allOf required enum $ref not nullable".split(" "));
  await fc.assert(
    fc.property(fc.object({ key: keywords, values: [types, values], maxDepth: 3 }), (schema) => {
      let outcome = "";
      try {
        outcome = portableSchema(schema, "input").type;
      } catch (error) {
        outcome = error.message;
      }
      expect(outcome).toMatch(/^(object$|it refers|its schema)/);
    }),
    { seed: 5, numRuns: 500 },
  );
});
