import * as fc from "fast-check";
import { expect, test } from "vitest";
import { createResolver } from "../../../src/marketplace/sectors/resolver.ts";
import { newGatewaySectors } from "./stored-sectors.ts";

const { sectors } = await newGatewaySectors();
const resolver = createResolver(sectors);
const check = (property) => fc.assert(property, { seed: 1, numRuns: 300 });
const known = fc.constantFrom(...sectors.flatMap(({ vocabulary }) => vocabulary.categories));

test("a category is filed alike in any case, spacing and composition", () => {
  const respell = fc.constantFrom(
    (text) => text.toUpperCase(),
    (text) => ` ${text.replaceAll(" ", "  ")} `,
    (text) => text.replaceAll(" ", "_"),
    (text) => text.replaceAll("e", "é").normalize("NFD"),
  );
  return check(
    fc.property(known, respell, (category, change) => {
      expect(resolver.classify({ category: change(category) })).toBe(resolver.classify({ category }));
    }),
  );
});

test("any category and name give a sector that exists, or none", () => {
  const piece = fc.oneof(
    known,
    fc.string({ unit: "binary", maxLength: 4 }),
    fc.constantFrom(..." ,;>/=()&|", "constructor", "__proto__", "except", "5411"),
  );
  const text = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(""));
  const ids = [null, ...sectors.map(({ id }) => id)];
  return check(
    fc.property(text, text, (category, name) => void expect(ids).toContain(resolver.classify({ category, name }))),
  );
});
