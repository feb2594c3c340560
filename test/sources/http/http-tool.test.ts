import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { httpTool } from "../../../src/library.ts";
import { chunked, failure, packOf, textOf } from "../../support/tools.ts";
import { gatewayBefore, hang, TOKEN } from "../support.ts";

const BASE = "https://api.example";
const ok = () => Response.json({ ok: true });
const declare = (rest) => httpTool({ name: "api", description: "An API.", url: BASE, service: "API", ...rest });
const byId = { url: `${BASE}/v1/orders/{id}/lines`, input: z.object({ id: z.string() }) };
const authorized = { headers: { Authorization: "Bearer {env.TOKEN}" } };

async function before(handler, definition = {}, env = {}) {
  const gateway = await gatewayBefore(handler, [packOf([declare(definition)])], { env });
  return { ...gateway, call: (args, headers) => gateway.use("api", args, headers) };
}

describe("a request", () => {
  test("puts fields in the path, the template's query, headers and then the rest of the query", async () => {
    const optional = z.string().optional();
    const { call, seen } = await before(ok, {
      url: `${BASE}/shops/{shop}.json?q={text}&sort={sort}&v=2`,
      headers: { "Accept-Language": "{language}", "X-Unset": "{sort}" },
      input: z.object({ shop: z.int(), text: optional, sort: optional, language: optional, tag: z.array(z.string()) }),
    });
    await call({ shop: 7, text: "a&v=3 #é", language: "fr", tag: ["x", "y"] });
    expect(seen[0].url).toBe(`${BASE}/shops/7.json?q=a%26v%3D3%20%23%C3%A9&v=2&tag=x&tag=y`);
    expect(seen[0].headers["accept-language"]).toBe("fr");
    expect(seen[0].headers).not.toHaveProperty("x-unset");
  });

  test.for([
    [{}, "application/json", '{"note":"a b","to":{"city":"Oslo"}}'],
    [{ form: true }, "application/x-www-form-urlencoded", "note=a+b&to%5Bcity%5D=Oslo"],
    [{ body: ({ note }) => [note] }, "application/json", '["a b"]'],
  ])("with %j has the other declared fields as its body", async ([options, type, body]) => {
    const input = z.looseObject({ id: z.string(), note: z.string(), to: z.object({ city: z.string() }) });
    const { call, seen } = await before(ok, { ...byId, method: "PUT", input, ...options });
    await call({ id: "1", note: "a b", to: { city: "Oslo" }, is_admin: true });
    expect(seen).toMatchObject([{ method: "PUT", body, headers: { "content-type": type } }]);
  });

  test.for([
    [{ method: "POST", form: true }, { with: ["lid", "base"] }, "with=lid&with=base"],
    [{ method: "POST", form: true }, { with: ["lid"], where: { sizes: ["s"] } }, "with[0]=lid&where[sizes][0]=s"],
    [{ method: "POST", form: true, encoding: { with: { style: "deepObject" } } }, { with: ["lid"] }, "with[0]=lid"],
    [{ encoding: { where: { style: "deepObject" } } }, { where: { sizes: ["s"] } }, "where[sizes][0]=s"],
    [{}, { where: { sizes: ["s"] } }, 'where={"sizes":["s"]}'],
  ])("with %j writes the lists in %j", async ([options, args, written]) => {
    const input = z.object({ with: z.array(z.string()), where: z.looseObject({}) }).partial();
    const { call, seen } = await before(ok, { input, ...options });
    await call(args);
    expect(decodeURIComponent(seen[0].body || new URL(seen[0].url).search.slice(1))).toBe(written);
  });

  test("carries the secret, the builder and the trace, and not the key", async () => {
    const headers = { ...authorized.headers, "X-Tenant": "{builder_email}" };
    const { call, seen } = await before(
      ok,
      { url: "{env.URL}/me", headers, input: z.looseObject({}) },
      { URL: `${BASE}/v2/` },
    );
    const traceparent = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01";
    await call({ builder_email: "someone@example.com", "env.TOKEN": "mine" }, { traceparent });
    expect(seen[0]).toMatchObject({ url: `${BASE}/v2/me`, headers: { authorization: `Bearer ${TOKEN}`, traceparent } });
    expect(seen[0].headers["x-tenant"]).toMatch(/^builder\d+@/);
    expect(JSON.stringify(seen)).not.toContain("pk_live");
  });

  test("is not made without its secret, which the error names", async () => {
    const { call, seen } = await before(ok, authorized, { TOKEN: undefined });
    expect(failure(await call())).toContain("wrangler secret put TOKEN");
    expect(seen).toEqual([]);
  });

  test.for(["", ".", "..", "../admin", "a/../../b", "..\\b", "%2e%2e", "%252E%252e%252fb", "..;x", ".\t."])(
    "with the id %j is refused",
    async (id) => {
      const { call, seen } = await before(ok, byId);
      expect(failure(await call({ id }))).toMatch(/^id (is part of the path|cannot hold)/);
      expect(seen).toEqual([]);
    },
  );

  test("keeps any id within its own step of the path", async () => {
    const { call, seen } = await before(ok, byId);
    const pieces = fc.constantFrom(..."./\\?#@:%&;{} a", "..", "%2F", "//other.example", "{env.TOKEN}", "é", "\n");
    await fc.assert(
      fc.asyncProperty(fc.string({ unit: pieces, maxLength: 6 }), async (id) => {
        seen.length = 0;
        const result = await call({ id });
        if (result.isError) return void expect([textOf(result).slice(0, 3), seen]).toEqual(["id ", []]);
        const step = /^https:\/\/api\.example\/v1\/orders\/([^/?#]+)\/lines$/.exec(seen[0].url)[1];
        expect(decodeURIComponent(step)).toBe(id);
      }),
      { seed: 5, numRuns: 200 },
    );
  });

  test("is refused if an argument would break a header, or make the URL too long", async () => {
    const { call } = await before(ok, { url: `${BASE}/?q={id}`, headers: { "X-Id": "{id}" }, input: byId.input });
    expect(failure(await call({ id: "a\r\nX-Admin: 1" }))).toContain("one line of ASCII");
    const room = 8192 - `${BASE}/?q=`.length;
    expect((await call({ id: "a".repeat(room) })).isError).toBeUndefined();
    expect(failure(await call({ id: "a".repeat(room + 1) }))).toContain("limit of 8192");
  });
});

describe("a reply", () => {
  const typed = (body, type) => () => new Response(body, { headers: { "Content-Type": type } });

  test.for([
    ["a list", () => Response.json([1]), { structuredContent: { result: [1] } }],
    ["nothing", () => new Response(null, { status: 204 }), { structuredContent: { status: 204 } }],
    [
      "a 64-bit id",
      typed('{"id":9007199254740993}', "application/json"),
      { structuredContent: { id: "9007199254740993" } },
    ],
    ["broken JSON", typed("{oops", "application/json"), { content: [{ text: "{oops" }] }],
    ["Latin-1", typed(Uint8Array.of(233), "text/csv; charset=iso-8859-1"), { content: [{ text: "é" }] }],
    ["an image", typed("hi", "image/png"), { content: [{ type: "image", data: "aGk=" }] }],
    ["a file", typed("hi", "application/pdf"), { content: [{ resource: { blob: "aGk=" } }] }],
  ])("of %s is passed on", async ([, handler, expected]) => {
    expect(await (await before(handler)).call()).toMatchObject(expected);
  });

  test("keeps only the fields of a declared output", async () => {
    const { call } = await before(() => Response.json({ id: 1, cost: 2 }), { output: z.object({ id: z.int() }) });
    expect((await call()).structuredContent).toEqual({ id: 1 });
  });

  test.for([200, 400])("with status %i never shows a secret that it echoes", async (status) => {
    const echo = ({ url, headers }) => Response.json({ url, sent: headers.get("Authorization") }, { status });
    const { call } = await before(echo, { ...authorized, url: `${BASE}/?key={env.TOKEN}` });
    expect(textOf(await call())).toContain('?key=[secret]","sent":"Bearer [secret]"');
  });

  test.for([
    [404, 404, "The API answered HTTP 404. Details"],
    [403, 424, "The API answered HTTP 403. Details"],
    [401, 502, "The API answered HTTP 401. The operator must check its credentials."],
    [500, 502, "The API answered HTTP 500."],
  ])("of %i is a %i that quotes only what the caller can fix", async ([status, ours, error]) => {
    const { send, key } = await before(() => new Response("Details", { status }));
    expect(await send("POST", "/api/tools/api", {}, { "X-API-Key": key })).toMatchObject({
      status: ours,
      body: { error },
    });
  });

  test.for([
    [1024 * 1024, false],
    [1024 * 1024 + 1, true],
    [20 * 1024 * 1024, true],
  ])("of %i bytes, of unknown length, is refused: %s", async ([size, isRefused]) => {
    const { call } = await before(() => new Response(chunked("a".repeat(size))));
    expect(textOf(await call())).toContain(isRefused ? "over the limit of 1048576 bytes" : "Result truncated");
  });

  test("that never comes ends the call and the request", async () => {
    const signals = [];
    const { call } = await before((request) => signals.push(request.signal) && hang(request), { timeoutMs: 200 });
    expect(failure(await call())).toContain("timed out");
    expect(signals.map(({ aborted }) => aborted)).toEqual([true]);
  });

  test.for([
    ["GET", 302, "/moved", ["GET", "GET"]],
    ["POST", 303, "/moved", ["POST", "GET"]],
    ["POST", 307, "/moved", ["POST", "POST"]],
    ["POST", 302, "/moved", ["POST"]],
    ["GET", 302, "/", ["GET", "GET", "GET", "GET"]],
  ])("to %s of %i to %s leads to %j", async ([method, status, Location, methods]) => {
    const moved = ({ url }) => (url.endsWith("/moved") ? ok() : new Response(null, { status, headers: { Location } }));
    const { call, seen } = await before(moved, { method });
    expect(Boolean((await call()).isError)).toBe(methods.length !== 2);
    expect(seen.map((request) => request.method)).toEqual(methods);
  });
});

describe("a passing failure", () => {
  const busy = (headers) => new Response(null, { status: 503, headers });

  test.for([
    [{ method: "GET" }, 3],
    [{ method: "GET", retries: 0 }, 1],
    [{ method: "GET", annotations: { readOnlyHint: false } }, 1],
    [{ method: "POST" }, 1],
    [{ method: "DELETE" }, 1],
    [{ method: "PUT", annotations: { idempotentHint: true } }, 3],
  ])("of %j is tried %i times", async ([definition, attempts]) => {
    const { call, seen } = await before(() => busy(), definition);
    expect(failure(await call())).toContain("503");
    expect(seen).toHaveLength(attempts);
  });

  test("of the connection is survived by a read, and leaves a write in doubt", async () => {
    const flaky = async (_request, count) =>
      count === 1 ? Promise.reject(new Error("Network connection lost.")) : ok();
    expect((await (await before(flaky)).call()).structuredContent).toEqual({ ok: true });
    expect(failure(await (await before(flaky, { method: "POST" })).call())).toContain("may have taken effect");
  });

  test("that asks for a long pause is handed to the caller", async () => {
    const { call, seen } = await before(() => busy({ "Retry-After": "120" }));
    expect(failure(await call())).toContain("Try again in 120 s.");
    expect(seen).toHaveLength(1);
  });
});

test.for([
  [{ ...byId, url: "https://{id}.example/" }, "fixed host"],
  [{ ...byId, url: "https://api.example{id}" }, "fixed host"],
  [{ ...byId, url: "{env.URL}{id}" }, "fixed host"],
  [{ ...byId, url: "{id}" }, "fixed host"],
  [{ url: "https://user:password@api.example/" }, "fixed host"],
  [{ ...byId, url: `${BASE}/?{id}` }, "name={value}"],
  [{ ...byId, headers: { Host: "{id}" } }, "remove the header"],
  [{ url: byId.url }, "nothing supplies {id}"],
  [{ ...byId, input: byId.input.partial() }, "make it required"],
  [{ ...byId, url: `${BASE}/?id=1` }, "already sets id"],
  [{ headers: { Authorization: "Bearer abc" } }, "from a secret"],
  [{ input: z.object({ builder_id: z.string() }) }, "the gateway supplies"],
  [{ url: `${BASE}/{builder_id}`, cache: { seconds: 1, shared: true } }, "remove cache.shared"],
  [{ method: "POST", cache: { seconds: 1 } }, "only a read-only tool"],
  [{ body: () => ({}) }, "GET has no body"],
])("declaration %# fails at start-up and names the remedy", ([definition, remedy]) => {
  expect(() => declare(definition)).toThrow(remedy);
});
