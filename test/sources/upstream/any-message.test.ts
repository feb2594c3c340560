import * as fc from "fast-check";
import { parseTemplate } from "url-template";
import { expect, test } from "vitest";
import { publicNames } from "../../../src/sources/upstream/names.ts";
import { eventsOf } from "../../../src/sources/upstream/streams.ts";
import { UriTemplateMatcher } from "../../../src/sources/upstream/uri-template.ts";
import { headerValue } from "../../../src/tools/protocol.ts";
import { before, server } from "./support.ts";

const check = (property, numRuns = 200) => fc.assert(property, { seed: 1, numRuns });

test("events arrive whole, with any line ending and however the bytes are cut", () => {
  const line = fc.string({ unit: fc.constantFrom(..."a:{} é字😀"), minLength: 1, maxLength: 6 });
  const events = fc.array(fc.array(line, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 4 });
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  return check(
    fc.asyncProperty(
      events,
      fc.constantFrom("\n", "\r\n", "\r"),
      sizes,
      fc.nat(2),
      async (sent, end, cuts, endings) => {
        const written = sent.map((lines) => [": ping", ...lines.map((one) => `data: ${one}`)].join(end));
        const bytes = new TextEncoder().encode(`\ufeff${written.join(end + end)}${end.repeat(endings)}`);
        const chunks = [];
        for (let at = 0; at < bytes.length; at += chunks.at(-1).length)
          chunks.push(bytes.slice(at, at + cuts[chunks.length % cuts.length]));
        const received = await Array.fromAsync(
          eventsOf(new Response(ReadableStream.from(chunks)), new AbortController().signal),
        );
        expect(received.map(({ data }) => data)).toEqual(sent.map((lines) => lines.join("\n")));
      },
    ),
  );
});

test("a template matches whatever another implementation of RFC 6570 expands it to", () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab/.,;=&# é"), minLength: 1, maxLength: 4 });
  const value = fc.oneof(text, fc.array(text, { minLength: 1, maxLength: 3 }));
  const variables = fc.constantFrom("a", "b*", "c:2", "a,b", "a,b*");
  const inPath = fc.tuple(fc.constantFrom("", "x", "/", "-"), fc.constantFrom("", "+", ".", "/", ";"), variables);
  const ending = fc.constantFrom("", ".md", "{?a,b}", "{?b*}", "?v=1{&a,c}", "{?a}{&b}", "{#a}", "{?a}{#b}");
  return check(
    fc.property(
      fc.array(inPath, { maxLength: 3 }),
      ending,
      fc.record({ a: value, b: value, c: text }),
      (parts, end, values) => {
        const template = `notes://${parts.map(([literal, operator, names]) => `${literal}{${operator}${names}}`).join("")}${end}`;
        const matcher = new UriTemplateMatcher(template);
        const uri = parseTemplate(template).expand(values);
        expect([matcher.matches(uri), matcher.matches(`other${uri}`)]).toEqual([true, false]);
      },
    ),
    1000,
  );
});

test("any names become distinct portable ones, whatever their order", () => {
  const name = fc.string({
    unit: fc.constantFrom("a", "A", "_", ".", "/", " ", "é", "字", "a".repeat(60)),
    minLength: 1,
    maxLength: 3,
  });
  return check(
    fc.property(fc.uniqueArray(name), (listed) => {
      const named = (order) => listed.map((one) => publicNames({ name: "up" }, order).get(one).name);
      const names = named(listed);
      expect(names.filter((one) => !/^up__[\w-]{0,60}$/.test(one))).toEqual([]);
      expect(new Set(names).size).toBe(listed.length);
      expect(named(listed.toReversed())).toEqual(names);
    }),
  );
});

test("any text goes through a header and comes back", () =>
  check(
    fc.property(fc.oneof(fc.string({ unit: "binary" }), fc.string(), fc.constant("=?base64?YQ==?=")), (text) => {
      const sent = new Headers({ "Mcp-Name": headerValue(text) }).get("Mcp-Name");
      const [, encoded] = /^=\?base64\?(.*)\?=$/.exec(sent) ?? [];
      expect(encoded === undefined ? sent : Buffer.from(encoded, "base64").toString()).toBe(text);
    }),
  ));

test("whatever a server answers, the caller gets a valid result, and never a fault of the gateway's", async () => {
  const { CallToolResultSchema } = await import("@modelcontextprotocol/sdk/types.js");
  const stray = fc.jsonValue({ maxDepth: 1 });
  const some = (fields) =>
    fc.record(Object.fromEntries(Object.entries(fields).map(([key, usual]) => [key, fc.oneof(usual, usual, stray)])), {
      requiredKeys: [],
    });
  const [word, uri] = [fc.constant("aGk="), fc.constant("notes://1")];
  const block = some({
    type: fc.constantFrom("text", "image", "audio", "resource", "resource_link"),
    ...{ text: word, data: word, name: word, uri, mimeType: fc.constant("image/png") },
    resource: some({ uri, text: word, blob: word }),
    annotations: some({ priority: fc.constant(1), audience: fc.constant(["user"]) }),
  });
  const result = some({
    content: fc.array(block, { maxLength: 3 }),
    structuredContent: stray,
    isError: fc.boolean(),
    _meta: stray,
    resultType: stray,
  });
  const message = fc.oneof(
    fc.record({ result }),
    fc.record({ result }),
    some({ result, error: some({ code: fc.integer(), message: word, data: stray }) }),
  );
  let next = {};
  const gateway = await before(
    server({ "tools/call": (_params, _session, id) => Response.json({ jsonrpc: "2.0", id, ...next }) }),
  );
  await check(
    fc.asyncProperty(message, async (given) => {
      next = given;
      const answer = await gateway.use("up__go");
      expect(CallToolResultSchema.safeParse(answer).error?.issues).toBeUndefined();
      expect(JSON.stringify(answer)).not.toContain("Internal error");
    }),
    150,
  );
});
