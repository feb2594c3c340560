import * as fc from "fast-check";
import { expect, test } from "vitest";
import { termsOf } from "../../../src/tools/search/words.ts";

const check = (property) => fc.assert(property, { seed: 1, numRuns: 300 });

test("a query finds a name's words however the name joins them", () => {
  const word = fc.stringMatching(/^[a-z]{3,8}$/);
  const capital = (one) => one[0].toUpperCase() + one.slice(1);
  const joiner = fc.constantFrom(
    ...["_", "-", ".", "/", "__"].map((mark) => (words) => words.join(mark)),
    (words) => words.map(capital).join(""),
    (words) => words.join("_").toUpperCase(),
    ([first, ...rest]) => first.toUpperCase() + rest.map(capital).join(""),
  );
  return check(
    fc.property(fc.array(word, { minLength: 1, maxLength: 4 }), joiner, (words, join) => {
      expect(termsOf(join(words))).toEqual(expect.arrayContaining(termsOf(words.join(" "))));
    }),
  );
});

test("text gives the same terms composed and decomposed", () =>
  check(
    fc.property(fc.string({ unit: fc.constantFrom(..."aeBéÉñü 한글データが") }), (text) => {
      expect(termsOf(text.normalize("NFD"))).toEqual(termsOf(text.normalize("NFC")));
    }),
  ));

test("any text gives terms that are not empty", () =>
  check(
    fc.property(fc.string({ unit: "binary", maxLength: 100 }), (text) => {
      expect(termsOf(text).filter((term) => typeof term !== "string" || term === "")).toEqual([]);
    }),
  ));
