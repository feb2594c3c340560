import * as fc from "fast-check";
import { expect, test } from "vitest";
import { canonicalJson, LargeInteger, parseExactJson, parseJson, stringifyJson } from "../../src/platform/json.ts";
import { decimalsOf, formatCents, plainAmount } from "../../src/platform/money.ts";
import { amountField } from "../../src/ui/kit/form-state.ts";

const check = (property) => fc.assert(property, { seed: 1, numRuns: 300 });

/** JSON text with any white space, and the same without. */
const space = fc.constantFrom("", " ", "\n", "\t", "\r\n");
const { written } = fc.letrec((tie) => ({
  leaf: fc
    .oneof(
      fc.bigInt(-(10n ** 30n), 10n ** 30n).map(String),
      fc.bigInt(2n ** 53n - 3n, 2n ** 53n + 3n).chain((edge) => fc.constantFrom(`${edge}`, `-${edge}`)),
      fc.double({ min: -1e15, max: 1e15, noNaN: true }).map((number) => JSON.stringify(number)),
      fc.constantFrom('":12345678901234567890"', '" 9007199254740993"', "null", "true"),
    )
    .map((text) => [text, text]),
  list: fc
    .array(tie("written"), { maxLength: 3 })
    .map((items) => [0, 1].map((at) => `[${items.map((item) => item[at])}]`)),
  object: tie("written").map((texts) => texts.map((text) => `{"a":${text}}`)),
  written: fc
    .tuple(space, fc.oneof({ maxDepth: 3 }, tie("leaf"), tie("list"), tie("object")), space)
    .map(([before, [loose, tight], after]) => [before + loose + after, tight]),
}));

test("every number keeps its digits, wherever it stands and however the text is spaced", () =>
  check(fc.property(written, ([loose, tight]) => void expect(stringifyJson(parseExactJson(loose))).toBe(tight))));

test("damaged text is JSON to both parsers or to neither", () =>
  check(
    fc.property(written, fc.nat(60), fc.string({ maxLength: 2 }), ([text], at, noise) => {
      const damaged = text.slice(0, at) + noise + text.slice(at + 1);
      expect(parseExactJson(damaged) === undefined).toBe(parseJson(damaged) === undefined);
    }),
  ));

test("canonical text ignores the order of keys, and loses nothing", () => {
  const key = fc.oneof(fc.string({ maxLength: 3 }), fc.constantFrom("__proto__", "rawJSON", "toJSON", "1", "10", "2"));
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 1 }),
    fc.bigInt(10n ** 17n, 10n ** 20n).map((n) => new LargeInteger(`${n}`)),
  );
  return check(
    fc.property(fc.uniqueArray(fc.tuple(key, value), { selector: ([name]) => name }), (entries) => {
      const [forwards, backwards] = [entries, entries.toReversed()].map(Object.fromEntries);
      expect(canonicalJson([forwards])).toBe(canonicalJson([backwards]));
      expect(JSON.parse(canonicalJson(forwards))).toEqual(JSON.parse(stringifyJson(forwards)));
    }),
  );
});

test("an amount is written as Intl writes it, in any currency, and its plain form has the same digits", () => {
  const currency = fc.constantFrom(...Intl.supportedValuesOf("currency").map((code) => code.toLowerCase()));
  return check(
    fc.property(fc.maxSafeInteger(), fc.oneof(currency, fc.constantFrom("usd", "jpy", "kwd")), (cents, code) => {
      const decimals = decimalsOf(code);
      const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
      const format = new Intl.NumberFormat("en-US", { style: "currency", currency: code, ...digits });
      const spaced = (text) => text.replace(/\s/g, " ");
      expect(spaced(formatCents(cents, code))).toBe(spaced(format.format(`${cents}e-${decimals}`)));
      expect(Number(plainAmount(cents, code).replace(".", ""))).toBe(cents);
    }),
  );
});

test("a form reads back any amount that it shows", () =>
  check(
    fc.property(
      fc.integer({ min: 1 - 10 ** 12, max: 10 ** 12 - 1 }),
      fc.constantFrom("usd", "eur", "jpy", "kwd"),
      (cents, code) => {
        const field = amountField(code, { signed: true });
        expect(field.parse(plainAmount(cents, code))).toBe(cents);
        if (code !== "kwd") expect(field.parse(formatCents(cents, code))).toBe(cents);
      },
    ),
  ));
