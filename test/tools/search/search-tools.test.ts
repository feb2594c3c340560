import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { definePack } from "../../../src/library.ts";
import { advanceClock } from "../../support/clock.ts";
import { MODERN, ORIGIN, testGateway } from "../../support/gateway.ts";
import { failure, packOf, READ_ONLY, textOf, tool } from "../../support/tools.ts";
import { oauthGateway } from "../../surfaces/oauth/support.ts";

const SEARCH = "/mcp?tools=search";
const THREE = ["search_tools", "call_read_tool", "call_write_tool"];
const namesOf = ({ tools }) => tools.map(({ name }) => name);

async function searching(tools, { era = "2025", terms, packs = [], path = SEARCH, env } = {}) {
  const gateway = testGateway({ packs: [packOf(tools), ...packs], env });
  const issued = await gateway.issueKey(terms);
  function rpc(method, params = {}, headers = {}) {
    // So that usage settles without waiting.
    advanceClock(1000);
    if (era === "2025") return gateway.rpc(issued.key, method, params, headers, path);
    const _meta = {
      "io.modelcontextprotocol/protocolVersion": MODERN,
      "io.modelcontextprotocol/clientCapabilities": { elicitation: {} },
    };
    const named = {
      "MCP-Protocol-Version": MODERN,
      "Mcp-Method": method,
      ...(params.name && { "Mcp-Name": params.name }),
    };
    return gateway.rpc(issued.key, method, { ...params, _meta }, { ...named, ...headers }, path);
  }
  const use = async (name, args, headers) => (await rpc("tools/call", { name, arguments: args }, headers)).body.result;
  return {
    ...gateway,
    ...issued,
    rpc,
    use,
    search: async (query, limit) => (await use("search_tools", { query, limit })).structuredContent,
    read: (name, args) => use("call_read_tool", { name, arguments: args }),
    write: (name, args, headers) => use("call_write_tool", { name, arguments: args }, headers),
  };
}

function orders() {
  const runs = [];
  const handler = (args) => ({ run: runs.push(args) });
  const input = z.object({ id: z.int() });
  const tools = [
    tool("get_order", { ...READ_ONLY, description: "Gets an order.", input, handler, cache: { seconds: 60 } }),
    tool("cancel_order", { description: "Cancels an order.", input, handler, priceCents: 25 }),
  ];
  return { runs, tools };
}

describe.for(["2025", "2026"])("in the %s era", (era) => {
  test("three tools in under 8 KB stand for thousands, and find any of them", async () => {
    const one = tool("one");
    const packs = Array.from({ length: 100 }, (_, pack) =>
      definePack({
        name: `p${pack}`.padEnd(32, "x"),
        tools: Array.from({ length: 30 }, (_, at) => ({ ...one, name: `t${pack}_${at}` })),
      }),
    );
    const shop = await searching(orders().tools, { era, packs });
    const { text, body } = await shop.rpc("tools/list");
    expect(body.result.tools.map(({ name, annotations }) => [name, annotations.readOnlyHint])).toEqual([
      ["search_tools", true],
      ["call_read_tool", true],
      ["call_write_tool", false],
    ]);
    expect(text.length).toBeLessThan(8000);
    expect(namesOf(await shop.search("t99_29"))[0]).toBe("t99_29");
    expect((await shop.search("one")).tools).toHaveLength(5);
    expect((await shop.search("one", 500)).tools).toHaveLength(20);
  });

  test("a hit has what a call needs, best first", async () => {
    const shop = await searching(orders().tools, { era });
    const input_schema = expect.objectContaining({ required: ["id"] });
    expect((await shop.search("stop my order")).tools).toEqual([
      {
        name: "cancel_order",
        description: expect.stringContaining("Cancels"),
        input_schema,
        read_only: false,
        price_cents: 25,
      },
      { name: "get_order", description: "Gets an order.", input_schema, read_only: true },
    ]);
  });

  test("price, idempotency key, cache and usage are the named tool's, counted once", async () => {
    const { runs, tools } = orders();
    const shop = await searching(tools, { era, env: { METER: env.METER } });
    const first = await shop.write("cancel_order", { id: 1, idempotency_key: "once-only" });
    expect(first.structuredContent).toEqual({ run: 1 });
    expect((await shop.write("cancel_order", { id: 1, idempotency_key: "once-only" })).structuredContent).toEqual({
      run: 1,
    });
    await shop.read("get_order", { id: "2" });
    await shop.call(shop.key, "get_order", { id: 2 });
    expect(runs).toEqual([{ id: 1 }, { id: 2 }]);
    const { charges } = (await shop.admin("GET", `charges?email=${shop.email}`)).body;
    expect(charges).toMatchObject([{ tool: "cancel_order", amount_cents: 25 }]);
    const { usage } = (await shop.admin("GET", `usage?email=${shop.email}`)).body;
    expect(usage.map(({ tool, calls, cached }) => [tool, calls, cached]).sort()).toEqual([
      ["cancel_order", 2, 1],
      ["get_order", 2, 1],
    ]);
  });
});

test("the read tool refuses a tool that is not read-only, or does not say", async () => {
  const { runs, tools } = orders();
  const shop = await searching(tools);
  expect(failure(await shop.read("cancel_order", { id: 1 }))).toMatch(/not read-only.*call_write_tool/);
  expect(runs).toEqual([]);
});

test("a key finds, and calls, only what its scopes allow", async () => {
  const { runs, tools } = orders();
  const packs = [definePack({ name: "vault", tools: [tool("order_gold", READ_ONLY)] })];
  const shop = await searching(tools, { packs, terms: { scopes: ["shop:read"] } });
  expect(namesOf(await shop.search("cancel_order"))).toEqual(["get_order"]);
  expect((await shop.rpc("tools/list")).body.result.tools[0].description).toMatch(/It covers: shop\.$/);
  expect(failure(await shop.write("cancel_order", { id: 1 }))).toContain("shop:write");
  expect(failure(await shop.read("order_gold"))).toContain("vault:read");
  expect(runs).toEqual([]);
});

test("a pack's address searches and calls that pack alone", async () => {
  const packs = [definePack({ name: "vault", tools: [tool("order_gold", READ_ONLY)] })];
  const vault = await searching(orders().tools, { packs, path: "/mcp/vault?tools=search" });
  expect(namesOf((await vault.rpc("tools/list")).body.result)).toEqual(THREE);
  expect(namesOf(await vault.search("order"))).toEqual(["order_gold"]);
  expect(failure(await vault.read("get_order", { id: 1 }))).toMatch(/Unknown tool: get_order.*search_tools/);
});

test("the plain address has none of the three", async () => {
  const shop = await searching(orders().tools, { path: "/mcp" });
  expect(namesOf((await shop.rpc("tools/list")).body.result)).toEqual(["get_order", "cancel_order"]);
  expect((await shop.rpc("tools/call", { name: "search_tools" })).body.error.message).toContain("Unknown tool");
});

test("a pack's own search_tools is reached by name", async () => {
  const shop = await searching([tool("search_tools", { ...READ_ONLY, handler: () => "hammers" })]);
  expect(textOf(await shop.read("search_tools"))).toBe("hammers");
});

test("the named tool's question is asked, and its answer returned to it", async () => {
  const handler = async (_args, { ask }) => (await ask("Who?", z.object({ word: z.string() }))).content.word;
  const shop = await searching([tool("greet", { handler })], { era: "2026" });
  const { inputRequests, requestState } = await shop.write("greet");
  const inputResponses = { [Object.keys(inputRequests)[0]]: { action: "accept", content: { word: "Ada" } } };
  const again = { name: "call_write_tool", arguments: { name: "greet" }, requestState, inputResponses };
  expect(textOf((await shop.rpc("tools/call", again)).body.result)).toBe("Ada");
});

test("the named tool's timeout applies", async () => {
  const shop = await searching([tool("stall", { timeoutMs: 5, handler: () => new Promise(() => undefined) })]);
  expect(failure(await shop.write("stall"))).toBe(failure(await shop.call(shop.key, "stall", {})));
});

test.for(['{"id":9007199254740993}', JSON.stringify('{"id":9007199254740993}')])(
  "a large integer in %s arrives exact",
  async (given) => {
    const shop = await searching([tool("echo", { input: z.object({ id: z.int64() }), handler: ({ id }) => `${id}` })]);
    const body = `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"call_write_tool","arguments":{"name":"echo","arguments":${given}}}}`;
    const reply = await shop.send("POST", SEARCH, body, { Authorization: `Bearer ${shop.key}` });
    expect(textOf(reply.body.result)).toBe("9007199254740993");
  },
);

test.for([
  ["call_write_tool", {}, "name"],
  ["call_write_tool", { name: "cancel_order", arguments: [1] }, "must be an object"],
  ["call_write_tool", { name: "cancel_order", arguments: "{id" }, "must be an object"],
  ["call_write_tool", { name: "cancel_order", arguments: { id: 1 }, idempotency_key: "astray" }, "idempotency_key"],
  ["call_write_tool", { name: "call_write_tool" }, "Unknown tool"],
  ["search_tools", { query: " " }, "query"],
  ["search_tools", { query: "a".repeat(2001) }, "2000"],
  ["search_tools", { query: "order", limit: 0 }, "limit"],
])("%s refuses bad input (%#)", async ([name, args, cause]) => {
  const { runs, tools } = orders();
  expect(failure(await (await searching(tools)).use(name, args))).toContain(cause);
  expect(runs).toEqual([]);
});

test("hits that do not fit are named, and no schema is cut", async () => {
  const input = z.object({ text: z.string().describe("x".repeat(40_000)) });
  const shop = await searching([tool("big_one", { input }), tool("big_two", { input })]);
  const { tools, note } = await shop.search("big");
  expect(tools.map(({ input_schema }) => input_schema.properties.text.description.length)).toEqual([40_000]);
  expect(note).toContain("big_two");
  expect(await shop.search("zebra")).toEqual({ tools: [], note: expect.stringContaining("other words") });
});

test.for(["/mcp", "/mcp/shop"])("a token for %s searches within what was allowed", async (path) => {
  const gateway = oauthGateway({ packs: [packOf(orders().tools)] });
  const address = `${path}?tools=search`;
  const challenge = (await gateway.send("POST", address, {})).headers.get("WWW-Authenticate");
  const { resource } = (await gateway.send("GET", /resource_metadata="([^"]+)"/.exec(challenge)[1])).body;
  expect(resource).toBe(ORIGIN + path);
  const { key } = await gateway.issueKey();
  const { access_token } = await gateway.connect(key, { resource }, { "shop:write": undefined });
  const search = { name: "search_tools", arguments: { query: "order" } };
  const { body } = await gateway.rpc(access_token, "tools/call", search, {}, address);
  expect(namesOf(body.result.structuredContent)).toEqual(["get_order"]);
});

test("an OAuth client may name the search address itself as its resource", async () => {
  const gateway = oauthGateway({ packs: [packOf(orders().tools)] });
  const { access_token } = await gateway.connect((await gateway.issueKey()).key, { resource: ORIGIN + SEARCH });
  expect(namesOf((await gateway.rpc(access_token, "tools/list", {}, {}, SEARCH)).body.result)).toEqual(THREE);
});
