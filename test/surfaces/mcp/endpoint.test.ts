import { describe, expect, test } from "vitest";
import { z } from "zod";
import { MODERN, ORIGIN, testGateway } from "../../support/gateway.ts";
import { chunked, failure, packOf, READ_ONLY, serving, tool } from "../../support/tools.ts";

const LIST = { jsonrpc: "2.0", id: 1, method: "tools/list" };
const INITIALIZE = { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "test", version: "1" } };
const bearer = (key) => ({ Authorization: `Bearer ${key}` });
const namesIn = (reply) => reply.body.result.tools.map(({ name }) => name);

const gateway = testGateway();
const { key } = await gateway.issueKey({ rate_limit: { requests: 100_000, seconds: 1 } });
const post = (body, headers, path = "/mcp") => gateway.send("POST", path, body, { ...bearer(key), ...headers });

describe("what real clients send", () => {
  test.for([{}, { Accept: "*/*" }, { Accept: "application/json" }, { Accept: "application/json, text/event-stream" }])(
    "a list with %j is plain JSON in both eras",
    async (headers) => {
      for (const reply of [await post(LIST, headers), await gateway.modern(key, "tools/list", {}, headers)]) {
        expect(reply.headers.get("Content-Type")).toMatch(/^application\/json/);
        expect(namesIn(reply)).toEqual(["resolve_sector_id", "fetch_deals", "fetch_profiles", "match_buyer"]);
      }
    },
  );

  test("a notification gets 202 and no bytes", async () => {
    const reply = await post({ jsonrpc: "2.0", method: "notifications/initialized" });
    expect([reply.status, reply.text]).toEqual([202, ""]);
  });

  test.for([{}, bearer(key)])("GET gets 405 with Allow", async (headers) => {
    const reply = await gateway.send("GET", "/mcp", undefined, { Accept: "text/event-stream", ...headers });
    expect(reply.status).toBe(405);
    expect(reply.headers.get("Allow")).toBe("POST, DELETE, OPTIONS");
  });

  test("no list is advertised as changing", async () => {
    const replies = [await gateway.rpc(key, "initialize", INITIALIZE), await gateway.modern(key, "server/discover")];
    for (const { capabilities, instructions } of replies.map(({ body }) => body.result)) {
      for (const kind of ["tools", "resources", "prompts"]) expect(capabilities[kind].listChanged).toBe(false);
      expect(instructions).toContain("$100.00");
      expect(instructions.length).toBeLessThan(2048);
    }
  });

  test("a trailing slash is served, not redirected", async () => {
    expect(namesIn(await post(LIST, {}, "/mcp/"))).toContain("fetch_deals");
  });

  test("overlapping calls with the same id each get their own result", async () => {
    const bothStarted = Promise.withResolvers();
    let started = 0;
    const handler = async (_args, { builder }) => {
      if (++started === 2) bothStarted.resolve();
      await bothStarted.promise;
      return builder.email;
    };
    const shop = await serving([tool("whoami", { handler })]);
    const other = await shop.issueKey();
    const results = await Promise.all([shop.use("whoami"), shop.call(other.key, "whoami")]);
    expect(results.map(({ content }) => content[0].text)).toEqual([shop.email, other.email]);
  });

  test.for(["server/discover", "tools/list", "prompts/list", "resources/list", "resources/templates/list"])(
    "%s in the 2026 era has every required hint",
    async (method) => {
      expect((await gateway.modern(key, method)).body.result).toMatchObject({
        resultType: "complete",
        ttlMs: expect.any(Number),
        cacheScope: "private",
      });
    },
  );

  test.for([
    "/.well-known/oauth-protected-resource/mcp",
    "/.well-known/oauth-protected-resource",
    "/.well-known/oauth-authorization-server",
    "/.well-known/openid-configuration",
  ])("%s is a JSON 404 while OAuth is off", async (path) => {
    const reply = await gateway.send("GET", path);
    expect([reply.status, typeof reply.body.error]).toEqual([404, "string"]);
  });

  test("stringified and null arguments are repaired", async () => {
    const input = z.strictObject({
      limit: z.int(),
      attributes: z.record(z.string(), z.string()),
      code: z.string(),
      cursor: z.string().optional(),
    });
    const shop = await serving([tool("echo", { input })]);
    const sent = { limit: "5", attributes: '{"make":"Ford"}', code: "007", cursor: null };
    const repaired = { limit: 5, attributes: { make: "Ford" }, code: "007" };
    expect((await shop.use("echo", sent)).structuredContent).toEqual(repaired);
    expect((await shop.use("echo", JSON.stringify(sent))).structuredContent).toEqual(repaired);
    expect(failure(await shop.use("echo", { ...sent, limit: "5 or so" }))).toContain("limit");
  });

  test("null stands for absent params and arguments", async () => {
    const shop = await serving([tool("echo")]);
    expect(namesIn(await shop.rpc(shop.key, "tools/list", null))).toEqual(["echo"]);
    expect(namesIn(await shop.rpc(shop.key, "tools/list", { cursor: null }))).toEqual(["echo"]);
    expect((await shop.use("echo", null)).structuredContent).toEqual({});
  });

  test("listed schemas use nothing that a client refuses", async () => {
    for (const { name, description, inputSchema, outputSchema } of (await post(LIST)).body.result.tools) {
      expect(name).toMatch(/^[\w-]{1,64}$/);
      expect(description.length).toBeLessThan(2048);
      for (const schema of [inputSchema, outputSchema]) {
        expect(schema).toMatchObject({ type: "object" });
        expect(schema).not.toHaveProperty("anyOf");
        expect(JSON.stringify(schema)).not.toMatch(/"\$ref"|"\$schema"|"type":\[/);
      }
    }
  });

  test("an error carries text alone", async () => {
    const result = await gateway.call(key, "fetch_deals", { sector_id: "/no/such" });
    expect(Object.keys(result).sort()).toEqual(["content", "isError"]);
    expect(failure(result)).toContain("resolve_sector_id");
  });
});

describe("browsers", () => {
  const app = "https://app.example";
  const open = testGateway({ env: { ALLOWED_ORIGINS: `https://other.example, ${app}/` } });

  test("a preflight needs no key and allows every MCP header", async () => {
    const reply = await open.send("OPTIONS", "/mcp", undefined, {
      Origin: app,
      "Access-Control-Request-Headers": "mcp-param-region",
    });
    expect([reply.status, reply.headers.get("Access-Control-Allow-Origin")]).toEqual([204, app]);
    for (const header of ["authorization", "mcp-session-id", "mcp-protocol-version", "mcp-method", "mcp-param-region"])
      expect(reply.headers.get("Access-Control-Allow-Headers").toLowerCase()).toContain(header);
  });

  test("a page can read the session id and the challenge, on errors too", async () => {
    for (const reply of [
      await open.send("POST", "/mcp", LIST, { Origin: app }),
      await open.rpc(key, "tools/list", {}, { Origin: app }),
    ]) {
      expect(reply.headers.get("Access-Control-Allow-Origin")).toBe(app);
      expect(reply.headers.get("Access-Control-Expose-Headers")).toMatch(/Mcp-Session-Id.*WWW-Authenticate/);
    }
  });

  test.for(["https://evil.example", "null", `${app}.evil.example`])("the origin %s gets 403", async (Origin) => {
    const reply = await open.rpc(key, "tools/list", {}, { Origin });
    expect([reply.status, reply.headers.get("Access-Control-Allow-Origin")]).toEqual([403, null]);
  });

  test("the gateway's own origin is allowed, unless a name has been pointed at a local one", async () => {
    expect((await post(LIST, { Origin: ORIGIN })).status).toBe(200);
    const local = testGateway({ env: { LOCAL_DEV: "true" } });
    expect((await local.rpc(key, "tools/list", {}, { Origin: ORIGIN })).status).toBe(403);
  });
});

describe("revisions", () => {
  test.for([
    ["2025-03-26", "2025-03-26"],
    ["2025-11-25", "2025-11-25"],
    [MODERN, "2025-11-25"],
    ["1999-01-01", "2025-11-25"],
  ])("initialize for %s yields %s", async ([protocolVersion, agreed]) => {
    const reply = await gateway.rpc(key, "initialize", { ...INITIALIZE, protocolVersion });
    expect(reply.body.result.protocolVersion).toBe(agreed);
  });

  test("a 2025 batch is answered as one, without its notifications", async () => {
    const reply = await post([LIST, { jsonrpc: "2.0", method: "notifications/initialized" }, { ...LIST, id: "b" }]);
    expect(reply.body.map(({ id }) => id)).toEqual([1, "b"]);
  });

  const call = { name: "resolve_sector_id", arguments: { intent: "vet" } };
  const meta = (name, value) => ({ ...call, _meta: { [`io.modelcontextprotocol/${name}`]: value } });
  test.for([
    [
      "a method header that disagrees",
      () => gateway.modern(key, "tools/call", call, { "Mcp-Method": "x" }),
      400,
      -32020,
    ],
    ["a name header that disagrees", () => gateway.modern(key, "tools/call", call, { "Mcp-Name": "x" }), 400, -32020],
    [
      "a version header that disagrees",
      () => gateway.modern(key, "tools/call", call, { "MCP-Protocol-Version": "2025-11-25" }),
      400,
      -32020,
    ],
    [
      "a later revision",
      () =>
        gateway.modern(key, "tools/call", meta("protocolVersion", "2099-01-01"), {
          "MCP-Protocol-Version": "2099-01-01",
        }),
      400,
      -32022,
    ],
    [
      "no client capabilities",
      () => gateway.modern(key, "tools/call", meta("clientCapabilities", undefined)),
      400,
      -32602,
    ],
    ["a 2026 header with no _meta", () => post(LIST, { "MCP-Protocol-Version": MODERN }), 400, -32602],
    ["an unknown 2026 method", () => gateway.modern(key, "ping"), 404, -32601],
    ["an unknown 2025 method", () => gateway.rpc(key, "no/such"), 200, -32601],
    ["an unknown tool in 2026", () => gateway.modern(key, "tools/call", { name: "nope" }), 200, -32602],
    ["an unknown tool in 2025", () => gateway.rpc(key, "tools/call", { name: "nope" }), 200, -32602],
    ["a call with no name", () => gateway.rpc(key, "tools/call", {}), 200, -32602],
    ["an unknown 2025 version", () => post(LIST, { "MCP-Protocol-Version": "2020-01-01" }), 400, -32600],
    ["broken JSON", () => post("{"), 400, -32700],
    ["JSON that is no message", () => post({ hello: 1 }), 400, -32600],
    ["an empty batch", () => post([]), 400, -32600],
    ["initialize in a batch", () => post([{ ...LIST, method: "initialize", params: INITIALIZE }]), 400, -32600],
  ])("%s is refused in JSON-RPC's terms", async ([, send, status, code]) => {
    const reply = await send();
    expect([reply.status, reply.body.error?.code]).toEqual([status, code]);
  });
});

describe("limits", () => {
  const MIB = 1024 * 1024;
  const padded = (bytes) => JSON.stringify(LIST).padEnd(bytes);
  const nested = (levels) =>
    `{"jsonrpc":"2.0","id":1,"method":"ping","params":${'{"a":'.repeat(levels - 1)}1${"}".repeat(levels)}`;

  test.for([
    [MIB, 200],
    [MIB + 1, 413],
    [20 * MIB, 413],
  ])("a body of %i bytes gets %i, whole or chunked", async ([bytes, status]) => {
    const headers = { ...bearer(key), "Content-Type": "application/json" };
    for (const body of [padded(bytes), chunked(padded(bytes))]) {
      const response = await gateway.fetch("/mcp", { method: "POST", headers, body });
      expect(response.status).toBe(status);
      if (status === 413) expect(await response.text()).toContain("1 MiB");
    }
  });

  test("a body may be 32 levels deep", async () => {
    expect((await post(nested(32))).body.result).toEqual({});
    for (const levels of [33, 100_000]) expect((await post(nested(levels))).body.error.message).toContain("32 levels");
  });

  test("a batch may hold 20 messages", async () => {
    const batch = (length) => post(Array.from({ length }, (_, id) => ({ ...LIST, id, method: "ping" })));
    expect((await batch(20)).body).toHaveLength(20);
    for (const length of [21, 10_000]) expect((await batch(length)).body.error.message).toContain("20 messages");
  });

  test("a body that is not declared as JSON gets 415", async () => {
    expect((await post(LIST, { "Content-Type": "text/plain" })).status).toBe(415);
  });
});

describe("scopes and packs", () => {
  const packs = [
    packOf([tool("look", READ_ONLY), tool("buy")], { instructions: "About the shop." }),
    packOf([tool("forecast", READ_ONLY)], { name: "weather", instructions: "About the weather." }),
  ];
  const both = testGateway({ packs });

  test.for([
    [["*"], ["look", "buy", "forecast"]],
    [["shop:*"], ["look", "buy"]],
    [
      ["shop:read", "weather:read"],
      ["look", "forecast"],
    ],
    [["sho:*"], []],
  ])("a key with %j is shown %j", async ([scopes, names]) => {
    const scoped = await both.issueKey({ scopes });
    expect(namesIn(await both.rpc(scoped.key, "tools/list"))).toEqual(names);
  });

  test("calling a tool outside the scopes names the missing one", async () => {
    const scoped = await both.issueKey({ scopes: ["shop:read"] });
    expect(failure(await both.call(scoped.key, "buy", {}))).toContain("shop:write");
    expect((await both.rpc(scoped.key, "initialize", INITIALIZE)).body.result.instructions).toBe("About the shop.");
  });

  test("/mcp/<pack> serves that pack alone", async () => {
    expect(namesIn(await both.rpc(key, "tools/list", {}, {}, "/mcp/weather"))).toEqual(["forecast"]);
    expect((await both.rpc(key, "tools/call", { name: "buy" }, {}, "/mcp/weather")).body.error.code).toBe(-32602);
    const unknown = await both.rpc(key, "tools/list", {}, {}, "/mcp/nope");
    expect([unknown.status, unknown.body.error]).toEqual([404, expect.stringContaining("shop, weather")]);
  });
});
