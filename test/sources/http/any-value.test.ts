import * as fc from "fast-check";
import qs from "qs";
import { parseTemplate } from "url-template";
import { expect, test } from "vitest";
import { multipartBody } from "../../../src/sources/http/multipart.ts";
import { headerText, pairsOf, pathText, percentEncode } from "../../../src/sources/http/styles.ts";
import { matchesAny } from "../../../src/sources/patterns.ts";

const check = (property) => fc.assert(property, { seed: 1, numRuns: 200 });

const text = fc.string({ unit: fc.constantFrom(..."ab1 ,;=&+%#?/:[]é字😀"), minLength: 1, maxLength: 5 });
const name = fc.stringMatching(/^[a-z]{1,4}$/);
const fields = (value) => fc.dictionary(name, value, { minKeys: 1, maxKeys: 3, noNullPrototype: true });
const anyValue = fc.oneof(text, fc.array(text, { minLength: 1, maxLength: 3 }), fields(text));
const queryOf = (pairs) => pairs.map(([key, value]) => `${percentEncode(key)}=${value}`).join("&");

test("each style that RFC 6570 defines is written as another implementation of it writes", () => {
  const operators = { simple: "", label: ".", matrix: ";", form: "?" };
  return check(
    fc.property(fc.constantFrom(...Object.keys(operators)), fc.boolean(), anyValue, (style, explode, value) => {
      const expected = parseTemplate(`{${operators[style]}p${explode ? "*" : ""}}`).expand({ p: value });
      const encoding = { style, explode };
      const written = style === "form" ? `?${queryOf(pairsOf("p", value, encoding))}` : pathText("p", value, encoding);
      // A lone value keeps its colons and commas in a path.
      const comparable = (one) => (typeof value === "string" ? one.replace(/%3A|%2C/g, decodeURIComponent) : one);
      expect(comparable(written)).toBe(comparable(expected));
    }),
  );
});

test("a deep object is read back by qs", () => {
  const leaf = fc.oneof(text, fc.array(text, { minLength: 1, maxLength: 3 }));
  return check(
    fc.property(
      fields(fc.oneof(leaf, fields(leaf), fc.array(fields(text), { minLength: 1, maxLength: 2 }))),
      (value) => {
        expect(qs.parse(queryOf(pairsOf("p", value, { style: "deepObject" })))).toEqual({ p: value });
      },
    ),
  );
});

test("a value with reserved characters stays one parameter of a query", () =>
  check(
    fc.property(text, (value) => {
      fc.pre(!/%[\da-f]{2}/.test(value));
      const url = new URL(`https://api.example/?${queryOf(pairsOf("p", value, { allow_reserved: true }))}`);
      expect([...url.searchParams]).toEqual([["p", value]]);
    }),
  ));

test("JSON in a header is one line of ASCII with the same value", () =>
  check(
    fc.property(fc.array(fc.jsonValue({ stringUnit: "binary", maxDepth: 1 })), (value) => {
      const written = headerText("p", value, { media_type: "application/json" });
      expect(written).toMatch(/^[ -~]+$/);
      expect(JSON.stringify(JSON.parse(written))).toBe(JSON.stringify(value));
    }),
  ));

test("the runtime's own parser finds each field and file of a multipart body, and no other", () => {
  const awkward = fc.string({
    unit: fc.constantFrom("a", "é", '"', "\\", "\r\n", "--", ";", " "),
    minLength: 1,
    maxLength: 6,
  });
  return check(
    fc.asyncProperty(
      awkward,
      awkward,
      awkward,
      fc.uint8Array({ minLength: 1 }),
      async (key, value, filename, bytes) => {
        const upload = { data: bytes.toBase64(), filename };
        const given = [
          [key, value],
          ["file", upload],
        ];
        const { type, content } = multipartBody("multipart/form-data", given, { file: { file: "always" } });
        const form = await new Response(content, { headers: { "Content-Type": type } }).formData();
        expect([...form.keys()].map(decodeURIComponent)).toEqual([key, "file"]);
        const [field, file] = form.values();
        expect([field, decodeURIComponent(file.name), await file.bytes()]).toEqual([value, filename, bytes]);
      },
    ),
  );
});

test("a pattern matches what a regular expression would, and a long name does not make it backtrack", async () => {
  const word = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
  await fc.assert(
    fc.property(word("ab.**"), word("ab.\n"), (pattern, given) => {
      const expression = new RegExp(`^${pattern.replaceAll(".", "\\.").replaceAll("*", ".*")}$`, "s");
      expect(matchesAny([pattern], given)).toBe(expression.test(given));
    }),
    { seed: 1, numRuns: 2000 },
  );
  expect(matchesAny(["repo://*/*/*/*/*.md"], `repo://${"/".repeat(100_000)}`)).toBe(false);
});
