import * as fc from "fast-check";
import { expect, test } from "vitest";
import { UsageError } from "../../../src/cli/errors.ts";
import { termsOf } from "../../../src/cli/sources/options.ts";

const check = (property) => fc.assert(property, { seed: 1, numRuns: 200 });

test("a header and a price keep their text, whatever separators it holds", () => {
  const text = fc.string({ unit: fc.constantFrom(..."a1:= *"), minLength: 1 });
  return check(
    fc.property(fc.stringMatching(/^[\w-]{1,12}$/), text, fc.nat(1e8), (name, value, cents) => {
      const { headers, prices } = termsOf({ header: [`${name}:${value}`], price: [`${value}=${cents}`] });
      expect([headers, prices].map(Object.entries)).toEqual([[[name, value.trim()]], [[value, cents]]]);
    }),
  );
});

test("a header with no name is refused without being quoted", () =>
  check(
    fc.property(fc.constantFrom("Bearer ", "", ": ", "a b: "), fc.stringMatching(/^\d{8}$/), (start, secret) => {
      const read = () => termsOf({ header: [start + secret] });
      expect(read).toThrow(UsageError);
      expect(read).not.toThrow(secret);
    }),
  ));
