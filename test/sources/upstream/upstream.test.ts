// Servers that misbehave. test/e2e/sources.test.ts has well-behaved ones, built with the official SDKs.
import { env } from "cloudflare:workers";
import { describe, expect, onTestFinished, test } from "vitest";
import { advanceClock } from "../../support/clock.ts";
import { intercept, outage } from "../../support/gateway.ts";
import { chunked, failure, serving, textOf, tool } from "../../support/tools.ts";
import { gatewayBefore, hang, TOKEN } from "../support.ts";
import { answering, before, declare, IMAGE, listing, newUrl, OBJECT, server, text } from "./support.ts";

describe("what an upstream lists", () => {
  test("is made acceptable to clients, and one bad entry costs only itself", async () => {
    const repairable = {
      $schema: "http://json-schema.org/draft-04/schema#",
      anyOf: [{ $ref: "#/definitions/query" }],
      definitions: {
        query: { properties: { q: { type: ["string", "null"], pattern: "(?P<x>)" }, ids: { type: "array" } } },
      },
    };
    const { list, use, health } = await before(
      server(
        listing(
          { name: "github.search", inputSchema: repairable, outputSchema: { type: "array" }, description: 7 },
          { name: "github.search", inputSchema: OBJECT },
          { name: "x".repeat(100) },
          { name: "dangling", inputSchema: { properties: { a: { $ref: "#/$defs/gone" } } } },
          { name: "scalar", inputSchema: { type: "string" } },
          { inputSchema: OBJECT },
        ),
      ),
    );
    const [, search, long, ...rest] = await list();
    expect([search.name, search.outputSchema, long.name.length, rest]).toEqual([
      "up__github__search",
      undefined,
      64,
      [],
    ]);
    expect(search.inputSchema).toEqual({
      ...OBJECT,
      properties: { q: { type: "string" }, ids: { type: "array", items: {} } },
    });
    expect((await use(search.name, { q: "a" })).isError).toBeUndefined();
    expect(health.skipped.map(({ reason }) => reason)).toEqual([
      "another is already offered as up__github__search",
      "it refers to #/$defs/gone, which is not defined",
      "its schema must describe an object",
      expect.stringContaining("name"),
    ]);
  });

  test("is read page by page, but not for ever", async () => {
    const page = ({ cursor = "0" }) => ({ tools: [{ name: `t${cursor}` }], nextCursor: String(Number(cursor) + 1) });
    const { health } = await before(server({ "tools/list": page }));
    expect(health).toMatchObject({ tools: 20, skipped: [{ reason: "only the first 20 pages are read" }] });
  });

  test.for([1000, 1001])("is offered up to 1,000 of %i", async (count) => {
    const { health } = await before(server(listing(...Array.from({ length: count }, (_, n) => ({ name: `t${n}` })))));
    expect([health.tools, health.skipped.length]).toEqual([1000, count - 1000]);
  });

  test("is cached, and once stale is served while it is refreshed", async () => {
    const tools = [{ name: "old" }];
    const { names, seen } = await before(server({ "tools/list": () => ({ tools }) }));
    tools[0] = { name: "new" };
    seen.length = 0;
    expect([await names(), seen]).toEqual([["local", "up__old"], []]);
    advanceClock(61_000);
    expect([await names(), await names()]).toEqual([
      ["local", "up__old"],
      ["local", "up__new"],
    ]);
  });

  test("reaches a new isolate through KV, under that isolate's allow-list, while the upstream is still silent", async () => {
    const url = newUrl();
    await before(server(listing({ name: "go" }, { name: "stop" })), { url });
    const { promise: ended, resolve: end } = Promise.withResolvers();
    onTestFinished(end);
    const silent = () => ended.then(outage);
    const { list } = await gatewayBefore(silent, [declare({ url, allow: ["go"], listTimeoutMs: 20_000 })], {
      settle: false,
    });
    await expect.poll(list, { timeout: 15_000 }).toMatchObject([{ name: "up__go" }]);
  });

  test("is written to KV only when it has changed, and at most every ten minutes", async () => {
    const [tools, writes] = [[{ name: "a" }], []];
    const put = (real, name, ...rest) => writes.push(name) && real(name, ...rest);
    const SESSION_STORE = intercept(env.SESSION_STORE, { put });
    const { names } = await before(server({ "tools/list": () => ({ tools }) }), {}, { env: { SESSION_STORE } });
    const writesAfter = async (minutes) => {
      advanceClock(minutes * 60_000);
      await names();
      return writes.length;
    };
    expect(await writesAfter(11)).toBe(1);
    tools.push({ name: "b" });
    expect([await writesAfter(2), await writesAfter(9)]).toEqual([1, 2]);
  });

  test("needs the pack's scopes, and a key without them causes no request", async () => {
    const upstream = server(listing({ name: "look", annotations: { readOnlyHint: true } }, { name: "go" }));
    const { issueKey, call, seen } = await gatewayBefore(upstream, [declare()]);
    expect(failure(await call((await issueKey({ scopes: ["shop:*"] })).key, "up__look"))).toContain("up:read");
    expect(seen).toEqual([]);
    const { key } = await issueKey({ scopes: ["up:read"] });
    expect((await call(key, "up__look")).isError).toBeUndefined();
    expect(failure(await call(key, "up__go"))).toContain("up:write");
  });

  test("cannot be left by way of an allowed template", async () => {
    const upstream = server({
      "resources/list": () => ({ resources: [{ uri: "file:///secret", name: "secret" }] }),
      "resources/templates/list": () => ({ resourceTemplates: [{ uriTemplate: "file:///pub/{+path}", name: "pub" }] }),
      "resources/read": ({ uri }) => ({ contents: [{ uri, text: "read" }] }),
    });
    const { rpc, key } = await before(upstream, { allow: ["file:///pub/*"] });
    const read = async (path) => (await rpc(key, "resources/read", { uri: `up+file:///${path}` })).body;
    expect((await read("pub/a..b")).result.contents[0].text).toBe("read");
    for (const path of ["secret", "pub/../secret", "pub/%2e%2e/secret"])
      expect(await read(path)).toHaveProperty("error");
  });
});

describe("an upstream that is down", () => {
  test.for([
    [outage, "could not be reached"],
    [hang, "did not answer in time"],
    [() => new Response(null, { status: 401 }), "refused the gateway's credentials with HTTP 401"],
    [() => new Response(null, { status: 503 }), "answered HTTP 503"],
    [() => new Response("<html>", { headers: { "Content-Type": "text/html" } }), "did not answer in MCP"],
  ])("%#: costs only its own tools, and is not asked again at once", async ([handler, cause]) => {
    advanceClock(0);
    const { names, use, seen, health } = await before(handler, handler === hang ? { listTimeoutMs: 100 } : {});
    seen.length = 0;
    expect(health.error).toBe(`The upstream server up ${cause}.`);
    expect(await names()).toEqual(["local"]);
    expect(failure(await use("up__go"))).toContain(cause);
    expect([(await use("local")).isError, seen]).toEqual([undefined, []]);
  });

  test("for want of a secret names it", async () => {
    const { health } = await before(server(), { headers: { Authorization: "Bearer {env.UNSET}" } });
    expect(health.error).toContain("UNSET must be set");
  });

  test("does not hold up a list while it is slow, and joins the list when it answers", async () => {
    const { promise: released, resolve: release } = Promise.withResolvers();
    const upstream = server();
    const slow = (request) => released.then(() => upstream(request));
    const { list, use, seen } = await gatewayBefore(slow, [declare({ listTimeoutMs: 20_000 })], { settle: false });
    expect(await Promise.all([list(), list(), list()])).toEqual([[], [], []]);
    expect(seen).toHaveLength(1);
    release();
    expect((await use("up__go")).isError).toBeUndefined();
    expect(await list()).toHaveLength(1);
  });

  test("keeps its tools listed through a short outage, and a call finds it again after a long one", async () => {
    const state = { handler: server() };
    const { names, use } = await before((request) => state.handler(request));
    state.handler = outage;
    advanceClock(61_000);
    expect([await names(), await names()].flat()).toEqual(["local", "up__go", "local", "up__go"]);
    expect(failure(await use("up__go"))).toContain("could not be reached");
    advanceClock(600_000);
    await names();
    expect(await names()).toEqual(["local"]);
    state.handler = server();
    advanceClock(5000);
    expect((await use("up__go")).isError).toBeUndefined();
  });
});

describe("a builder's session", () => {
  test("is their own in every isolate, and is stored sealed", async () => {
    const upstream = server();
    const url = newUrl();
    const [first, second] = [await before(upstream, { url }), await before(upstream, { url })];
    const session = textOf(await first.use("up__go"));
    expect(textOf(await second.call(first.key, "up__go"))).toBe(session);
    expect(textOf(await second.use("up__go"))).not.toBe(session);
    expect(upstream.sessions.size).toBe(2);
    const { keys } = await env.SESSION_STORE.list({ prefix: "upstream:" });
    expect(keys.length).toBeGreaterThan(1);
    for (const { name } of keys) expect(await env.SESSION_STORE.get(name)).not.toContain(session);
  });

  test.for([404, 400])("is started again after a %i, even with KV down", async (lapsedStatus) => {
    const upstream = server({}, { lapsedStatus });
    const SESSION_STORE = intercept(env.SESSION_STORE, { get: outage, put: outage });
    const { use } = await before(upstream, {}, { env: { SESSION_STORE } });
    await use("up__go");
    upstream.sessions.clear();
    const session = textOf(await use("up__go"));
    expect([...upstream.sessions]).toEqual([session]);
  });
});

describe("a result", () => {
  const partial = { id: 1 };
  test.for([
    [
      { content: [text("No.")], structuredContent: partial, isError: true },
      { content: [text("No.")], isError: true },
    ],
    [{ content: [IMAGE], structuredContent: partial }, { content: [IMAGE, text('{"id":1}')] }],
    [{ structuredContent: partial }, { content: [text('{"id":1}')], structuredContent: partial }],
    [
      { content: [text("[1]")], structuredContent: [1] },
      { content: [text("[1]")], structuredContent: { result: [1] } },
    ],
    [{ content: [text(`Sent ${TOKEN}`)] }, { content: [text("Sent [secret]")] }],
    [
      { content: [{ type: "video" }] },
      {
        content: [text("The upstream server up sent an invalid result. The call may have taken effect.")],
        isError: true,
      },
    ],
  ])("%j becomes %j", async ([given, expected]) => {
    const { use } = await before(answering(given), { headers: { Authorization: "Bearer {env.TOKEN}" } });
    expect(await use("up__go")).toEqual(expected);
  });

  test.for([
    [8 * 1024 * 1024 - 200, "Result truncated"],
    [8 * 1024 * 1024, "over the limit of 8 MiB"],
  ])("of %i characters gives %s", async ([length, notice]) => {
    const { use } = await before(answering({ content: [text("a".repeat(length))] }));
    expect(textOf(await use("up__go"))).toContain(notice);
  });

  test.for([
    [": thinking\n\n", "closed the connection before it answered"],
    [`data: ${"a".repeat(9 * 1024 * 1024)}`, "over the limit of 8 MiB"],
  ])("%#: that a stream never delivers fails the call, which is not repeated", async ([body, cause]) => {
    const stream = () => new Response(chunked(body), { headers: { "Content-Type": "text/event-stream" } });
    const { use, seen } = await before(server({ "tools/call": stream }));
    expect(failure(await use("up__go"))).toContain(cause);
    expect(seen.filter((request) => request.body.includes("tools/call"))).toHaveLength(1);
  });
});

describe("another gateway upstream", () => {
  const FORM = { type: "object", properties: {} };
  async function federating(options) {
    const back = await serving([tool("echo"), tool("ask", { handler: (_args, { ask }) => ask("Sure?", FORM) })]);
    const headers = { Authorization: "Bearer {env.KEY}", "X-Builder": "{builder_email}" };
    return before((request) => back.fetch(request), { headers, ...options }, { env: { KEY: back.key } });
  }

  test("can keep its names, and is told who is calling", async () => {
    const { use, seen } = await federating({ prefix: false });
    expect((await use("echo", { a: 1 })).structuredContent).toEqual({ a: 1 });
    expect([seen[0].headers["x-builder"], seen.at(-1).headers["x-builder"]]).toEqual([
      undefined,
      expect.stringContaining("@"),
    ]);
  });

  test("cannot ask questions unless it is allowed to", async () => {
    const { use } = await federating({});
    expect(failure(await use("up__ask"))).toContain("elicitation");
  });
});

test.for([
  [{ name: "my_server" }, "use - in place of _"],
  [{ url: "stdio:server" }, "fixed host"],
  [{ url: "https://up.example/{builder_id}" }, "nothing supplies {builder_id}"],
  [{ headers: { Authorization: "Bearer abc" } }, "from a secret"],
  [{ terms: { "go*": { priceCents: 0.5 } } }, "whole number of cents"],
  [
    { headers: { "X-Tenant": "{builder_id}" }, terms: { "*": { cache: { seconds: 60, shared: true } } } },
    "remove cache.shared",
  ],
  [{ allowed: [] }, "allowed"],
])("%j fails at start-up", ([options, remedy]) => {
  expect(() => declare(options)).toThrow(remedy);
});
