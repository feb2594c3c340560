import { expect, test } from "vitest";
import { answering, before, listing, OBJECT, text } from "../../sources/upstream/support.ts";
import { textOf } from "../../support/tools.ts";

const calling = (gateway) => async (name, args) =>
  (await gateway.rpc(gateway.key, "tools/call", { name, arguments: args }, {}, "/mcp?tools=search")).body.result;

test("an upstream's tools are found and called", async () => {
  const tides = { name: "tides", description: "Tells the time of high water.", inputSchema: OBJECT };
  const use = calling(await before(answering({ content: [text("At noon.")] }, listing(tides))));
  const { tools } = (await use("search_tools", { query: "when is high water" })).structuredContent;
  expect(tools).toMatchObject([{ name: "up__tides", read_only: false }]);
  expect(textOf(await use("call_write_tool", { name: "up__tides" }))).toBe("At noon.");
});
