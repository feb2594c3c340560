import * as fc from "fast-check";
import { expect, test } from "vitest";
import { canonicalJson, parseExactJson } from "../../../src/platform/json.ts";
import { isLaidOut, isSameJson } from "../../../src/sources/upstream/same-json.ts";

const check = (property) => fc.assert(property, { seed: 1, numRuns: 300 });
const awkward = fc.string({ unit: fc.constantFrom(" ", "\n", '"', "\\", "a"), maxLength: 4 });
const value = fc.dictionary(awkward, fc.oneof(awkward, fc.array(awkward), fc.nat(2)), { maxKeys: 3 });

test("JSON is recognised in any layout, but not with a space put into one of its strings", () => {
  check(
    fc.property(value, fc.nat(4), fc.nat(), (given, indent, place) => {
      const [json, text] = [JSON.stringify(given), JSON.stringify(given, null, indent)];
      expect(isLaidOut(text, json)).toBe(true);
      const at = place % (text.length + 1);
      const spaced = `${text.slice(0, at)} ${text.slice(at)}`;
      expect(isLaidOut(spaced, json)).toBe(JSON.stringify(parseExactJson(spaced)) === json);
      expect(isLaidOut(`${text} 1`, json)).toBe(false);
    }),
  );
});

test("values are the same when their canonical texts are", () => {
  check(
    fc.property(value, value, (one, other) => {
      expect(isSameJson(one, Object.fromEntries(Object.entries(one).reverse()))).toBe(true);
      expect(isSameJson(one, other)).toBe(canonicalJson(one) === canonicalJson(other));
    }),
  );
  const [large, next] = ["[4611686018427387905]", "[4611686018427387906]"];
  expect(isSameJson(parseExactJson(large), parseExactJson(large))).toBe(true);
  expect(isSameJson(parseExactJson(large), parseExactJson(next))).toBe(false);
});
