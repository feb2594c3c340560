// The gateway reads and answers requests by itself, and the SDK is the reference for how.
import {
  classifyInboundRequest,
  createMcpHandler,
  ProtocolError,
  Server,
  SUPPORTED_PROTOCOL_VERSIONS,
} from "@modelcontextprotocol/server";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { version } from "../../../package.json";
import { content, definePrompt, defineResource, trustedJson } from "../../../src/library.ts";
import { isLegacy } from "../../../src/surfaces/mcp/classify.ts";
import { LEGACY_REVISIONS } from "../../../src/tools/protocol.ts";
import { testGateway } from "../../support/gateway.ts";
import { eventsIn, failure, packOf, serving, tool } from "../../support/tools.ts";

const MODERN = "2026-07-28";
const meta = (name) => `io.modelcontextprotocol/${name}`;
const URI = "shop://café";

const gateway = testGateway({
  packs: [
    packOf([tool("echo", { handler: () => "Hello" })], {
      prompts: [definePrompt({ name: "echo", handler: () => "Hello" })],
      resources: [defineResource({ uri: URI, name: "café", read: () => "Hello" })],
    }),
  ],
});
const { key } = await gateway.issueKey({ rate_limit: { requests: 10_000, seconds: 1 } });

const unchanging = { listChanged: false };
const listHint = { ttlMs: 60_000, cacheScope: "private" };
const reference = createMcpHandler(
  () => {
    const server = new Server(
      { name: "Edgewicket", version },
      {
        capabilities: { tools: unchanging, prompts: unchanging, resources: unchanging, logging: {}, completions: {} },
        cacheHints: { "server/discover": listHint, "prompts/list": listHint },
      },
    );
    const text = { type: "text", text: "Hello" };
    server.setRequestHandler("tools/call", () => ({ content: [text] }));
    server.setRequestHandler("prompts/list", () => ({ prompts: [{ name: "echo", arguments: [] }] }));
    server.setRequestHandler("prompts/get", () => ({ messages: [{ role: "user", content: text }] }));
    server.setRequestHandler("resources/read", () => ({
      contents: [{ uri: URI, mimeType: "text/plain", text: "Hello" }],
    }));
    return server;
  },
  { legacy: "reject" },
);

/** Mostly the right value. Undefined leaves the member out. */
const mostly = (right, ...wrong) =>
  fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...right) }, fc.constantFrom(...wrong));

const envelope = fc.record({
  [meta("protocolVersion")]: mostly([MODERN], undefined, "2025-11-25", "2027-01-01", 5),
  [meta("clientCapabilities")]: mostly([{}, { elicitation: {}, roots: { listChanged: true } }], undefined, [], "all"),
  [meta("clientInfo")]: mostly([undefined, { name: "c", version: "1", title: "C" }], { name: "c" }, "c"),
  [meta("logLevel")]: mostly([undefined, "debug"], "loud"),
  progressToken: mostly([undefined, 7, "t"], 1.5, {}),
});
const messageWith = (method, _meta) =>
  fc.record({
    jsonrpc: mostly(["2.0"], "1.0", undefined),
    id: mostly([1, 0, "a"], undefined, 1.5, null, {}),
    method: mostly([method], 5, undefined),
    extra: mostly([undefined], true),
    params: fc.record({
      name: mostly(["echo"], undefined, 5),
      uri: mostly([URI], undefined, 5),
      arguments: mostly([undefined, {}], [], 5),
      unknown_parameter: fc.constantFrom(undefined, true),
      _meta,
    }),
  });

const METHODS = ["tools/call", "prompts/get", "prompts/list", "resources/read", "server/discover", "ping", "nothing"];
const modernRequest = fc.constantFrom(...METHODS).chain((method) =>
  fc.record({
    body: messageWith(method, envelope),
    headers: fc.record({
      "MCP-Protocol-Version": mostly([MODERN], "2027-01-01"),
      "Mcp-Method": mostly([method], undefined, "tools/list"),
      "Mcp-Name": mostly(
        method === "resources/read" ? ["=?base64?c2hvcDovL2NhZsOp?="] : ["echo", "=?base64?ZWNobw==?="],
        undefined,
        "other",
        "=?base64?!?=",
      ),
    }),
  }),
);

async function outcomeOf(response) {
  const text = await response.text();
  const { id, result, error } = text ? JSON.parse(text) : {};
  return { status: response.status, id, result, code: error?.code };
}

test("a 2026 request, right or wrong, gets the status, code and result that an SDK server gives", async () => {
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(modernRequest, async ({ body, headers }) => {
      const all = { ...headers, Authorization: `Bearer ${key}`, "Content-Type": "application/json" };
      const init = { method: "POST", body: JSON.stringify(body), headers: JSON.parse(JSON.stringify(all)) };
      const expected = await outcomeOf(await reference.fetch(new Request("https://gateway.test/mcp", init)));
      expect(await outcomeOf(await gateway.fetch("/mcp", init))).toEqual(expected);
      seen.add(expected.code ?? expected.status);
    }),
    { seed: 1, numRuns: 400 },
  );
  expect([...seen].sort()).toEqual([-32020, -32022, -32600, -32601, -32602, 200, 202].sort());
});

test("what the SDK takes for a 2025 message is taken for one, and nothing else", async () => {
  const legacyMeta = mostly(
    [undefined, {}, { progressToken: 1 }],
    5,
    { progressToken: [] },
    {
      [meta("protocolVersion")]: MODERN,
      [meta("clientCapabilities")]: {},
    },
  );
  const message = fc.oneof(
    fc.constantFrom("initialize", "ping").chain((method) => messageWith(method, legacyMeta)),
    fc.record({
      jsonrpc: mostly(["2.0"], undefined),
      id: mostly([1], undefined, null),
      result: fc.constantFrom(undefined, {}, 5),
      error: fc.constantFrom(undefined, undefined, { code: 1, message: "No" }, { code: "1" }),
    }),
  );
  const body = fc.oneof(message, fc.array(message, { maxLength: 2 }), fc.jsonValue({ maxDepth: 1 }));
  await fc.assert(
    fc.property(body, fc.constantFrom(undefined, "2025-11-25", "1999", MODERN), (given, header) => {
      const parsed = JSON.parse(JSON.stringify(given));
      const { kind } = classifyInboundRequest({ httpMethod: "POST", protocolVersionHeader: header, body: parsed });
      expect(isLegacy(parsed, header ?? null)).toBe(kind === "legacy");
    }),
    { seed: 1, numRuns: 2000 },
  );
  expect(LEGACY_REVISIONS).toEqual(SUPPORTED_PROTOCOL_VERSIONS);
});

test("a handler's ProtocolError is the reply's error, and a block that MCP lacks is a free failure", async () => {
  const shop = await serving([
    tool("refusing", {
      handler() {
        throw new ProtocolError(-32099, "Not today", { retry: false });
      },
    }),
    tool("malformed", {
      annotations: { readOnlyHint: true },
      priceCents: 5,
      handler: () => content({ type: "image", mimeType: "image/png", data: "not base64!" }),
    }),
  ]);
  const { body } = await shop.rpc(shop.key, "tools/call", { name: "refusing" });
  expect(body.error).toEqual({ code: -32099, message: "Not today", data: { retry: false } });
  expect(failure(await shop.use("malformed"))).toContain("Internal error");
  expect((await shop.admin("GET", "charges")).body.charges).toEqual([]);
});

test("a result whose JSON has line breaks is one event of a stream", async () => {
  const handler = (_args, { progress }) => progress(1).then(() => trustedJson('{\r\n  "n": 1\n}'));
  const shop = await serving([tool("pretty", { handler })]);
  const params = { name: "pretty", _meta: { progressToken: 7 } };
  const { text } = await shop.rpc(shop.key, "tools/call", params, { Accept: "text/event-stream" });
  expect(eventsIn(text).map((event) => event.params ?? event.result.structuredContent)).toEqual([
    { progressToken: 7, progress: 1 },
    { n: 1 },
  ]);
});
