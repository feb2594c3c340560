import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { API, isolate, outside } from "../../sources/stored/support.ts";
import { answering, before, listing, OBJECT, text } from "../../sources/upstream/support.ts";
import { intercept } from "../../support/gateway.ts";
import { textOf } from "../../support/tools.ts";

const calling =
  (gateway, path = "/mcp") =>
  async (name, args) =>
    (await gateway.rpc(gateway.key, "tools/call", { name, arguments: args }, {}, `${path}?tools=search`)).body.result;

test("an upstream's tools are found and called", async () => {
  const tides = { name: "tides", description: "Tells the time of high water.", inputSchema: OBJECT };
  const use = calling(await before(answering({ content: [text("At noon.")] }, listing(tides))));
  const { tools } = (await use("search_tools", { query: "when is high water" })).structuredContent;
  expect(tools).toMatchObject([{ name: "up__tides", read_only: false }]);
  expect(textOf(await use("call_write_tool", { name: "up__tides" }))).toBe("At noon.");
});

test.for(["/mcp", "/mcp/pets"])(
  "at %s, search follows a source that is added and changed at run time",
  async (path) => {
    outside();
    const gateway = await isolate();
    const use = calling(gateway, path);
    const first = async (query) => (await use("search_tools", { query })).structuredContent.tools[0];
    await gateway.add();
    expect((await first("add a pet")).name).not.toBe("pets__addPet");
    const { structuredContent } = await use("call_read_tool", { name: "pets__getPet", arguments: { id: 7 } });
    expect(structuredContent).toEqual({ url: `${API}/v1/pets/7` });
    await gateway.admin("PATCH", "sources/pets", { writes: true, price_cents: 3 });
    expect(await first("add a pet")).toMatchObject({ name: "pets__addPet", read_only: false, price_cents: 3 });
  },
);

test("a hit that cannot be loaded is named, and the others are returned", async () => {
  outside();
  let isDown = false;
  const prepare = (real, query) => real(isDown && query.includes("source_tools") ? "SELECT * FROM nowhere" : query);
  const gateway = await isolate({ DB: intercept(env.DB, { prepare }) });
  const search = async (query) => (await calling(gateway)("search_tools", { query })).structuredContent;
  await gateway.add();
  await search("local");
  isDown = true;
  expect(await search("local pets")).toMatchObject({
    tools: [{ name: "local" }],
    note: expect.stringMatching(/cannot be loaded.*pets__getPet/),
  });
});
