import { describe, expect, onTestFinished, test, vi } from "vitest";
import { z } from "zod";
import { httpTool } from "../../../src/library.ts";
import { USER_AGENT } from "../../../src/platform/user-agent.ts";
import { failure, packOf, textOf } from "../../support/tools.ts";
import { gatewayBefore, TOKEN } from "../support.ts";

const BASE = "https://api.example";
const PNG = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 255);
const TIFF = Uint8Array.of(0x49, 0x49, 0x2a, 0, 8, 0);
const bytesOf = (text) => new TextEncoder().encode(text);

async function answered(reply, definition = {}, env = {}) {
  const tool = httpTool({ name: "api", description: "An API.", url: BASE, service: "API", ...definition });
  const { use, seen } = await gatewayBefore(reply, [packOf([tool])], { env });
  return { result: await use("api"), seen };
}

test("a declared output takes 64-bit integers as it declares them", async () => {
  const json = '{"ids":[9007199254740993,7],"sum":-9007199254740995,"code":9007199254740997,"parent":null}';
  const output = z.object({ ids: z.array(z.int64()), sum: z.number(), code: z.string(), parent: z.int64().nullable() });
  const { result } = await answered(() => new Response(json, { headers: { "Content-Type": "application/json" } }), {
    output,
  });
  expect(textOf(result)).toBe(json.replace("9007199254740997", '"$&"'));
});

test("a tool with a declared output can have a widget", () => {
  const widget = { html: "<p></p>", examples: [{ title: "One", result: { n: 1 } }] };
  const tool = httpTool({ name: "api", description: "An API.", url: BASE, output: z.object({ n: z.int() }), widget });
  expect(tool.outputSchema.properties).toHaveProperty("n");
});

test("a write that is answered with a redirect that is not followed may have taken effect", async () => {
  const reply = () => new Response(null, { status: 302, headers: { Location: "/thanks" } });
  expect(textOf((await answered(reply, { method: "POST" })).result)).toContain("may have taken effect");
});

describe("the headers of a reply", () => {
  const next = `${BASE}/crates?ids=1,2&page=2`;
  const headers = {
    Link: `<${BASE}/0>; title="a, <b>"; rel="prev", <${next}>; rel="last next"`,
    "X-Total-Count": "42",
  };

  test.for([
    [() => Response.json([1], { headers }), { result: [1], _http: { next, total: 42 } }],
    [
      () => Response.json({ a: 1 }, { headers: { "X-Next-Page": "3", "Content-Range": "0-9/25" } }),
      { a: 1, _http: { next: "3", total: 25 } },
    ],
    [
      () => new Response(null, { status: 201, headers: { Location: "/crates/7" } }),
      { status: 201, _http: { location: "/crates/7" } },
    ],
  ])("give the next page, the total and the location: %#", async ([reply, expected]) => {
    expect((await answered(reply)).result.structuredContent).toEqual(expected);
  });

  test("follow a text, and show no secret", async () => {
    const reply = ({ url }) => new Response("a,b", { headers: { Link: `<${url}&page=2>; rel=next` } });
    const { result } = await answered(reply, { url: `${BASE}/?key={env.TOKEN}` });
    expect(textOf(result)).toBe(`a,b\n{"_http":{"next":"${BASE}/?key=[secret]&page=2"}}`);
  });

  test("are in a declared output only if it names them", async () => {
    const reply = () => Response.json({ a: 1 }, { headers });
    const output = z.strictObject({ a: z.int() });
    expect((await answered(reply, { output })).result.structuredContent).toEqual({ a: 1 });
    const { result } = await answered(reply, { output: output.extend({ _http: z.object({ total: z.int() }) }) });
    expect(result.structuredContent).toEqual({ a: 1, _http: { total: 42 } });
  });
});

test.for([
  ["PNG", undefined, PNG, { content: [{ type: "image", mimeType: "image/png", data: PNG.toBase64() }] }],
  ["PNG", "image/jpeg", PNG, { content: [{ type: "image", mimeType: "image/png" }] }],
  ["PNG", "text/plain", PNG, { content: [{ type: "image", mimeType: "image/png" }] }],
  ["TIFF", "image/tiff", TIFF, { content: [{ resource: { mimeType: "image/tiff", blob: TIFF.toBase64() } }] }],
  ["JSON", "application/octet-stream", bytesOf('{"a":1}'), { structuredContent: { a: 1 } }],
  ["text", "application/octet-stream", bytesOf("é,b"), { content: [{ text: "é,b" }] }],
  ["bytes", undefined, Uint8Array.of(1, 200, 0), { content: [{ resource: { blob: "AcgA" } }] }],
  ["Latin-1", "text/csv", Uint8Array.of(233, 97), { content: [{ text: "éa" }] }],
  ["UTF-16", "text/csv", Uint8Array.of(255, 254, 233, 0), { content: [{ text: "é" }] }],
])("a reply of %s labelled %s goes by its bytes", async ([, type, bytes, expected]) => {
  const { result } = await answered(() => new Response(bytes, { headers: type && { "Content-Type": type } }));
  expect(result).toMatchObject(expected);
});

test.for([200, 400])("masking a secret leaves a reply of %i JSON", async (status) => {
  const reply = () =>
    new Response('{"n":20301122,"s":"\\u00320301122","m":1}', {
      status,
      headers: { "Content-Type": "application/json" },
    });
  const { result } = await answered(reply, { headers: { "X-Account": "{env.ACCT}" } }, { ACCT: "20301122" });
  expect(textOf(result)).toContain('{"n":"[secret]","s":"[secret]","m":1}');
});

test("a page that is cut says that its pointer skips the cut rows", async () => {
  const rows = Array.from({ length: 3000 }, (_, id) => ({ id, name: "a crate of the usual size" }));
  const { result } = await answered(() => Response.json({ rows, next_page: 2 }));
  const { truncated, rows: kept } = result.structuredContent;
  expect(truncated).toContain(`skips the ${3000 - kept.length} items`);
});

test("a long refusal says that it is cut", async () => {
  const { result } = await answered(() => new Response("a".repeat(1500), { status: 400 }));
  expect(failure(result)).toContain("the first 1000 of 1500 characters");
});

test.for([
  ["GET", 522, 2, /lost the connection.*522\)\.$/],
  ["GET", 530, 2, /DNS/],
  ["POST", 520, 1, /may have taken effect/],
  ["POST", 524, 1, /may have taken effect/],
  ["POST", 525, 1, /TLS handshake \(HTTP 525\)\.$/],
  ["POST", 526, 1, /TLS certificate/],
])("%s that gets Cloudflare's %i is tried %i times", async ([method, status, attempts, words]) => {
  const { result, seen } = await answered(() => new Response(null, { status }), { method, retries: 1 });
  expect([seen.length, failure(result)]).toEqual([attempts, expect.stringMatching(words)]);
});

describe("a redirect to another origin", () => {
  const secrets = { url: `${BASE}/?key={env.TOKEN}&v=2`, headers: { "X-Auth": "{env.TOKEN}", Accept: "a/b" } };

  async function redirected(locationFor, definition, status = 302) {
    const elsewhere = [];
    const spy = vi.spyOn(globalThis, "fetch").mockImplementation(async (url, { method, headers }) => {
      elsewhere.push({ url: String(url), method, headers: Object.fromEntries(headers) });
      return new Response(PNG);
    });
    onTestFinished(() => spy.mockRestore());
    const reply = ({ url }) => new Response(null, { status, headers: { Location: locationFor(new URL(url).search) } });
    return { ...(await answered(reply, { ...secrets, ...definition }, { FILES: "http://files.example/" })), elsewhere };
  }

  test.for(["http://files.example", "{env.FILES}"])(
    "is followed to %s with none of the operator's headers or query",
    async (origin) => {
      const { result, elsewhere, seen } = await redirected((query) => `http://files.example/f${query}&sig=a%2Fb`, {
        followRedirects: [origin],
      });
      expect(result.content).toMatchObject([{ type: "image" }]);
      const headers = { accept: "application/json, */*;q=0.8", "user-agent": USER_AGENT };
      expect(elsewhere).toEqual([{ url: "http://files.example/f?sig=a%2Fb", method: "GET", headers }]);
      expect(seen[0].headers["user-agent"]).toBe(USER_AGENT);
    },
  );

  test.for([
    ["https://eu.files.example/f", "GET", 302, undefined],
    ["https://eu.files.example/f", "POST", 303, undefined],
    ["https://eu.files.example/f", "POST", 307, "not followed"],
    ["http://eu.files.example/f", "GET", 302, "followRedirects"],
    ["https://eu.files.example:8443/f", "GET", 302, "followRedirects"],
    ["https://notfiles.example/f", "GET", 302, "followRedirects"],
    [`https://eu.files.example/${encodeURIComponent(TOKEN)}`, "GET", 302, "a secret in the address"],
  ])("%s, after %s and %i, under a wildcard", async ([location, method, status, refusal]) => {
    const { result, elsewhere } = await redirected(
      () => location,
      { method, followRedirects: ["https://*.files.example"] },
      status,
    );
    expect(elsewhere.map((request) => request.method)).toEqual(refusal ? [] : ["GET"]);
    if (refusal) expect(failure(result)).toContain(refusal);
  });
});
