// What a server lists and returns reaches the caller whole.
import { describe, expect, test } from "vitest";
import { failure, textOf } from "../../support/tools.ts";
import { gatewayBefore } from "../support.ts";
import { answering, before, declare, listing, newUrl, OBJECT, rpcError, sent, server, text } from "./support.ts";

const ID = "7205759403792793601";
const [id, negative] = [ID, `-${ID}`].map((digits) => JSON.rawJSON(digits));
const readable = { "resources/read": ({ uri }) => ({ contents: [{ uri, text: uri, mimeType: null }] }) };
const resultOf = async ({ modern, key }, method, params) => (await modern(key, method, params)).body.result;
const read = async (gateway, uri) => (await resultOf(gateway, "resources/read", { uri }))?.contents[0].text;

describe("a 64-bit integer", () => {
  const ids = {
    type: "array",
    uniqueItems: true,
    items: { type: "integer", maximum: JSON.rawJSON("9223372036854775807") },
  };
  const inputSchema = {
    ...OBJECT,
    properties: { crate: { type: "integer", enum: [id] }, within: { ...OBJECT, properties: { ids } } },
  };
  const tools = listing({ name: "go", inputSchema });

  test("reaches the upstream and comes back with its digits", async () => {
    const args = { crate: id, within: { ids: [negative, id, JSON.rawJSON("7205759403792793602")] } };
    const exact = JSON.stringify(args);
    const gateway = await before(answering({ structuredContent: args }, tools));
    const reply = await gateway.modern(gateway.key, "tools/call", { name: "up__go", arguments: args });
    expect(sent(gateway, "tools/call")[0].body).toContain(`"arguments":${exact}`);
    expect(reply.text).toContain(`"structuredContent":${exact}`);
    expect(textOf(reply.body.result)).toBe(exact);
  });

  test("keeps them in a listed schema, also by way of KV", async () => {
    const url = newUrl();
    const first = await before(server(tools), { url });
    const second = await gatewayBefore(() => new Response(null, { status: 503 }), [declare({ url })]);
    await second.list();
    for (const { modern, rpc, key } of [first, second]) {
      for (const send of [modern, rpc]) expect((await send(key, "tools/list")).text).toContain(`"enum":[${ID}]`);
    }
  });
});

describe("null for an optional field", () => {
  test("is absent in a listing", async () => {
    const inputSchema = { ...OBJECT, required: null, properties: { a: { default: null } } };
    const tool = {
      name: "go",
      inputSchema,
      outputSchema: null,
      annotations: { readOnlyHint: true, title: null },
      _meta: { ui: null },
    };
    const gateway = await before(
      server({
        initialize: () => ({
          protocolVersion: "2025-03-26",
          capabilities: { tools: {}, resources: { subscribe: null }, prompts: {}, logging: null },
          instructions: null,
        }),
        "tools/list": () => ({ tools: [tool], _meta: null, nextCursor: null }),
        "resources/list": () => ({
          resources: [{ uri: "logs://a", name: "a", mimeType: null, annotations: { priority: null } }],
        }),
        "resources/templates/list": () => ({ resourceTemplates: null }),
        "prompts/list": () => ({
          prompts: [
            { name: "a", arguments: null },
            { name: "b", arguments: [{ name: "x", required: null }] },
          ],
        }),
      }),
    );
    expect(gateway.health).toMatchObject({ tools: 1, resources: 1, prompts: 2, skipped: [] });
    const [, listed] = await gateway.list();
    expect([listed.annotations, listed.inputSchema.properties.a]).toEqual([{ readOnlyHint: true }, { default: null }]);
  });

  test("is absent in a result, and stays in the tool's own data", async () => {
    const structuredContent = { seat: null, legs: [{ gate: null }] };
    const block = { ...text(JSON.stringify(structuredContent)), annotations: null, _meta: null };
    const { use } = await before(answering({ content: [block], structuredContent, isError: null, _meta: null }));
    expect(await use("up__go")).toEqual({ content: [text(block.text)], structuredContent });
  });
});

describe("a list", () => {
  test.for([
    ["a real one", { undefined: [["a"], ""], "": [["b"], null] }, 2],
    ["the end, and a new start", { undefined: [["a"], ""], "": [["a"], ""] }, 1],
    ["the end, after several pages", { undefined: [["a"], "2"], 2: [["b"], ""], "": [["a"], "2"] }, 2],
    ["the end, and refused", { undefined: [["a"], ""] }, 1],
  ])("is read whole where an empty cursor is %s", async ([_meaning, pages, tools]) => {
    function page({ cursor }) {
      const [names, nextCursor] = pages[cursor] ?? [];
      return names ? { tools: names.map((name) => ({ name })), nextCursor } : rpcError(-32602, "Invalid cursor");
    }
    expect((await before(server({ "tools/list": page }))).health).toMatchObject({ tools, skipped: [] });
  });

  test("that fails does not cost the tools", async () => {
    const { health } = await before(server({ "prompts/list": () => new Response(null, { status: 500 }) }));
    expect(health).toMatchObject({
      tools: 1,
      skipped: [{ name: "prompts/list", reason: "the server answered HTTP 500" }],
    });
  });
});

test("names that are not portable stay distinct, in any order, and each calls its own tool", async () => {
  const names = ["検索", "削除", "café", "row count", "row_count", "a.b", "a/b", "lone name"];
  async function offered(order) {
    const upstream = server({
      ...listing(...order.map((name) => ({ name }))),
      "tools/call": ({ name }) => ({ content: [text(name)] }),
    });
    const gateway = await before(upstream);
    const listed = (await gateway.names()).slice(1);
    return {
      gateway,
      byOwn: Object.fromEntries(await Promise.all(listed.map(async (name) => [textOf(await gateway.use(name)), name]))),
    };
  }
  const { gateway, byOwn } = await offered(names);
  expect(Object.keys(byOwn)).toEqual(names);
  expect(byOwn).toMatchObject({
    row_count: "up__row_count",
    "lone name": "up__lone_name",
    café: expect.stringMatching(/^up__cafe_\w{7}$/),
  });
  expect((await offered(names.toReversed())).byOwn).toEqual(byOwn);
  // As version 0.1.0 offered them.
  expect([textOf(await gateway.use("up___")), textOf(await gateway.use("up__a__b"))]).toEqual(["検索", "a.b"]);
});

describe("a resource", () => {
  test.for([
    [
      "rain://{town}{?day,units}",
      ["rain://ayr", "rain://ayr?day=2", "rain://ayr?units=mm&day=2"],
      ["rain://", "rain://ayr/x", "rain://ayr?admin=1"],
    ],
    ["rain://all?v=1{&day}", ["rain://all?v=1", "rain://all?v=1&day=2"], ["rain://all"]],
    ["maps://{land}{/area,town}{.format}", ["maps://uk", "maps://uk/fife/elie.png"], ["maps://uk/a/b/c"]],
    ["repo://{name}/files{/path*}{#line}", ["repo://a/files", "repo://a/files/b/c.ts#3"], ["repo://a/files/../keys"]],
    ["disk://{path*}", ["disk://a/b,c"], ["other://a"]],
  ])("of the template %s goes upstream unchanged", async ([uriTemplate, expansions, others]) => {
    const upstream = server({
      ...readable,
      "resources/templates/list": () => ({ resourceTemplates: [{ uriTemplate, name: "t" }] }),
    });
    const gateway = await before(upstream, { allow: [uriTemplate] });
    for (const uri of expansions) expect(await read(gateway, `up+${uri}`)).toBe(uri);
    for (const uri of others) expect(await read(gateway, `up+${uri}`)).toBeUndefined();
  });

  const linking = (...uris) =>
    answering({ content: uris.map((uri) => ({ type: "resource_link", uri, name: "link" })) }, readable);

  test("that a tool links to can be read though it is not listed, within the key's scopes", async () => {
    const gateway = await before(linking("slips://run/4", "https://example.com/a"));
    const [slip, page] = (await gateway.use("up__go")).content;
    expect([await read(gateway, slip.uri), page.uri]).toEqual(["slips://run/4", "https://example.com/a"]);
    expect(await read(gateway, `up+${page.uri}`)).toBeUndefined();
    const { key } = await gateway.issueKey({ scopes: ["up:write"] });
    expect((await gateway.modern(key, "resources/read", { uri: slip.uri })).body.error.message).toContain("up:read");
  });

  test("that is not listed can be read only within allow", async () => {
    const gateway = await before(linking("slips://run/4"), { allow: ["*go", "slips://run/*"] });
    expect(await read(gateway, (await gateway.use("up__go")).content[0].uri)).toBe("slips://run/4");
    for (const uri of ["keys://all", "keys://all#go", "slips://run/%2e%2e/all"])
      expect(await read(gateway, `up+${uri}`)).toBeUndefined();
    expect(sent(gateway, "resources/read")).toHaveLength(1);
  });

  test.for([true, false])("that is a tool's widget keeps a ui:// URI of its own (listed: %s)", async (isListed) => {
    const uri = "ui://rooms/plan";
    const page = { uri, mimeType: "text/html;profile=mcp-app", text: "<p>", _meta: { ui: { prefersBorder: true } } };
    const _meta = {
      ui: { resourceUri: uri, visibility: ["app"] },
      "openai/outputTemplate": uri,
      "edgewicket/price_cents": 9,
    };
    const upstream = server({
      ...listing({ name: "go", _meta }),
      "resources/list": () => ({ resources: isListed ? [{ uri, name: "plan" }] : [] }),
      "resources/read": (params) => params.uri === uri && { contents: [page] },
      "tools/call": () => ({ content: [text("Shown")], _meta: { view: 1 } }),
    });
    const gateway = await before(upstream, isListed ? {} : { allow: ["go"] });
    const resourceUri = "ui://up+rooms/plan";
    expect((await gateway.list())[1]._meta).toEqual({
      ui: { resourceUri, visibility: ["app"] },
      "openai/outputTemplate": resourceUri,
    });
    const { key } = await gateway.issueKey({ scopes: ["up:write"] });
    expect((await resultOf({ ...gateway, key }, "resources/read", { uri: resourceUri })).contents).toEqual([
      { ...page, uri: resourceUri },
    ]);
    expect(await read(gateway, `up+${uri}`)).toBe(isListed ? "<p>" : undefined);
    expect((await gateway.use("up__go"))._meta).toEqual({ view: 1 });
  });
});

describe("a result with a structured part", () => {
  const withSchema = listing({ name: "go", outputSchema: OBJECT });
  const passed = async (result) => (await before(answering(result, withSchema))).use("up__go");
  const lines = (count) => 'She said "yes" to it.\n'.repeat(count);

  test.for(["image", "audio"])("keeps a large %s whole, and does not repeat it as text", async (type) => {
    const file = { type, data: "QUJD".repeat(25_000), mimeType: `${type}/x` };
    const result = { content: [file], structuredContent: { bytes: file.data } };
    expect(await passed(result)).toEqual(result);
    const cut = await passed({
      content: [file],
      structuredContent: { bytes: file.data, log: lines(4000).split("\n") },
    });
    expect([cut.content[0], cut.structuredContent.bytes]).toEqual([file, file.data]);
    expect([cut.structuredContent.truncated, cut.content[1].text]).toEqual([
      expect.stringContaining("log holds the first"),
      expect.stringMatching(/^\{"bytes":"\[the file above\]"/),
    ]);
  });

  test.for([
    ["notes", 1600],
    ["result", 2909],
  ])("gives a long text that is also its %s once, and whole", async ([field, count]) => {
    const result = { content: [text(lines(count))], structuredContent: { [field]: lines(count) } };
    expect(await passed(result)).toEqual(result);
  });

  test("cuts each part of one that is over the limit, and says so", async () => {
    const { content, structuredContent } = await passed({
      content: [text(lines(4000))],
      structuredContent: { notes: lines(4000) },
    });
    expect([lines(4000).startsWith(content[0].text), content[1].text]).toEqual([
      true,
      expect.stringContaining("truncated"),
    ]);
    expect(JSON.stringify(structuredContent).length).toBeLessThan(64_000);
  });

  test.for([
    [["3 crates in Ayr."], { count: 3, town: "Ayr" }, undefined],
    [['{"n": "a\\nb"}', '{"n": "c"}'], { result: [{ n: "a\nb" }, { n: "c" }] }, undefined],
    [["booked"], { status: "ok" }, '{"status":"ok"}'],
    [["It is -3 or 3.5"], { degrees: 3 }, '{"degrees":3}'],
    [[], { result: null }, undefined],
    [["Done"], { rows: [] }, '{"rows":[]}'],
    [[lines(30)], { notes: lines(30), page: 7 }, '{"notes":"[as in the text above]","page":7}'],
  ])("%#: gains JSON text only for what its text lacks", async ([texts, structuredContent, added]) => {
    const { content } = await passed({ content: texts.map(text), structuredContent });
    expect(content).toEqual([...texts, ...(added ? [added] : [])].map(text));
  });
});

test("a long error says that it was cut", async () => {
  const { use } = await before(answering({ isError: true, content: [text("e".repeat(20_000))] }));
  expect(failure(await use("up__go"))).toContain("the first 16000 of 20000 characters");
});
