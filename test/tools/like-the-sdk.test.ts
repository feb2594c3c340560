// What the gateway checks without the SDK, held against the SDK.
import { isSpecType, UriTemplate as SdkTemplate } from "@modelcontextprotocol/server";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { contentBlock } from "../../src/tools/content-schemas.ts";
import { UriTemplate } from "../../src/tools/uri-template.ts";

const LITERALS = ["/", "-", ".json", "/é", " ", "/a b", "(1)", ""];
const EXPRESSIONS = ["{a}", "{b*}", "{+c}", "{#d}", "{.e}", "{/f}", "{/g*}", "{?h,i}", "{&j}", "{k,l}"];
const VALUES = ["x", "x,y", "a/b", "%C3%A9", "%", "1.2", ""];

/** A template, and a URI that is often one of its expansions. */
const templateAndUri = fc
  .array(fc.tuple(...[EXPRESSIONS, LITERALS, VALUES, [false, true]].map((choices) => fc.constantFrom(...choices))), {
    minLength: 1,
    maxLength: 3,
  })
  .filter((parts) => new Set(parts.map(([expression]) => expression)).size === parts.length)
  .map((parts) => {
    const filled = (expression, value) =>
      ({ "{?h,i}": `?h=${value}&i=1`, "{&j}": `&j=${value}` })[expression] ??
      (/[./#]/.exec(expression)?.[0] ?? "") + value;
    return [
      `shop://${parts.map(([expression, literal]) => expression + literal).join("")}`,
      `shop://${parts.map(([expression, literal, value, isEncoded]) => filled(expression, value) + (isEncoded ? encodeURI(literal) : literal)).join("")}`,
    ];
  });

function sdkMatch(template, uri) {
  const entries = Object.entries(new SdkTemplate(template).match(uri) ?? { none: "%" });
  try {
    return Object.fromEntries(entries.map(([name, value]) => [name, decodeURIComponent(String(value))]));
  } catch {
    return undefined;
  }
}

test("a template matches the same URIs, with the same variables", async () => {
  let matched = 0;
  await fc.assert(
    fc.property(templateAndUri, ([template, uri]) => {
      const parsed = UriTemplate.parse(template);
      expect(parsed.variableNames).toEqual(new SdkTemplate(template).variableNames);
      expect(parsed.match(uri)).toEqual(sdkMatch(template, uri));
      if (parsed.match(uri)) matched += 1;
    }),
    { seed: 1, numRuns: 2000 },
  );
  expect(matched).toBeGreaterThan(400);
  expect(["shop://a", "shop://{a}/{b", "shop://{ }"].map(UriTemplate.parse)).toEqual([undefined, undefined, undefined]);
});

test("the same content blocks are valid", async () => {
  const often = (right, ...wrong) => fc.oneof({ weight: 6, arbitrary: fc.constant(right) }, fc.constantFrom(...wrong));
  const block = fc.record({
    type: fc.constantFrom("text", "image", "audio", "resource", "resource_link", "video"),
    text: often("Hello", undefined, 5),
    data: often("AAAA", undefined, "", "AA", "A", "AA==", "AA=", "AA AA\n", "-_-_"),
    mimeType: often("image/png", undefined, 5),
    uri: often("shop://a", undefined),
    name: often("a", undefined),
    size: often(undefined, 5, "5"),
    icons: often(undefined, [{ src: "a", theme: "dark" }], [{}], [{ src: "a", sizes: "any" }]),
    resource: often(
      { uri: "a", text: "" },
      { uri: "a", blob: "AAAA" },
      { uri: "a", blob: "!" },
      { uri: "a" },
      undefined,
    ),
    annotations: often(undefined, { audience: ["user"], priority: 1 }, { priority: 2 }, { lastModified: "today" }),
    _meta: often(undefined, { a: 1 }, 5),
  });
  await fc.assert(
    fc.property(
      block,
      (given) => void expect(contentBlock.safeParse(given).success).toBe(isSpecType.ContentBlock(given)),
    ),
    { seed: 1, numRuns: 2000 },
  );
});
