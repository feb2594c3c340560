import { describe, expect, test } from "vitest";
import { z } from "zod";
import { definePack, defineTool, PRICE_META_KEY, widgetHtml } from "../../src/library.ts";
import { testGateway } from "../support/gateway.ts";

const MIME_TYPE = "text/html;profile=mcp-app";
const examples = [{ title: "Mild", result: { degrees: 12 } }];

function weather(widget, more = {}) {
  return defineTool({
    name: "weather",
    description: "The temperature.",
    annotations: { readOnlyHint: true },
    output: z.object({ degrees: z.number() }),
    widget: { html: "<!doctype html><p>Weather", examples, ...widget },
    handler: () => ({ degrees: 20 }),
    ...more,
  });
}

const gatewayOf = (tool) => testGateway({ packs: [definePack({ name: "sky", tools: [tool] })] });

describe("declaring a widget", () => {
  test.each([
    [{ examples: [{ title: "Wrong", result: { degrees: "warm" } }] }, {}, /example "Wrong" does not fit.*degrees/],
    [{ examples: [] }, {}, /widget.examples: give at least one/],
    [{ html: undefined }, {}, /widget.html: give a document/],
    [{ csp: { connectDomains: ["https://a.example; script-src *"] } }, {}, /give an origin/],
    [{}, { output: undefined }, /Declare the tool's output/],
    [{}, { output: z.object({ degrees: z.number().refine(async () => true) }) }, /cannot be asynchronous/],
  ])("refuses %j at start-up", (widget, more, message) => {
    expect(() => weather(widget, more)).toThrow(message);
  });

  test("keeps a title, data and script from ending their elements", () => {
    const hostile = '</title></script><!--"><img src=x>';
    const page = widgetHtml({ title: hostile, data: hostile, script: `alert('${hostile}')` });
    expect(page.match(/<\/script>/g)).toHaveLength(2);
    expect(page).not.toContain("<!--");
    expect(page.split("<script>")[0]).not.toContain("<img");
  });
});

describe("serving a widget", () => {
  test.each(["rpc", "modern"])("a tool names its widget, which can be read (%s)", async (era) => {
    const csp = { resourceDomains: ["https://cdn.example.com"] };
    const gateway = gatewayOf(weather({ csp }, { meta: { ui: { visibility: ["model"] } } }));
    const { key } = await gateway.issueKey();
    const [{ _meta }] = (await gateway[era](key, "tools/list")).body.result.tools;
    const uri = "ui://widgets/weather";
    expect(_meta).toEqual({ ui: { visibility: ["model"], resourceUri: uri }, "ui/resourceUri": uri });
    expect((await gateway[era](key, "resources/read", { uri })).body.result.contents).toEqual([
      {
        uri,
        mimeType: MIME_TYPE,
        text: "<!doctype html><p>Weather",
        _meta: { ui: { csp, prefersBorder: false }, "edgewicket/examples": examples },
      },
    ]);
  });

  test("it is served at its pack's own endpoint too", async () => {
    const gateway = gatewayOf(weather());
    const { key } = await gateway.issueKey();
    const reply = await gateway.rpc(key, "resources/read", { uri: "ui://widgets/weather" }, {}, "/mcp/sky");
    expect(reply.body.result.contents[0].mimeType).toBe(MIME_TYPE);
  });

  test("it needs its tool's scope", async () => {
    const gateway = gatewayOf(weather({}, { scope: "sky:forecast" }));
    const read = async (scope) =>
      (
        await gateway.rpc((await gateway.issueKey({ scopes: [scope] })).key, "resources/read", {
          uri: "ui://widgets/weather",
        })
      ).body;
    expect((await read("sky:read")).error.message).toContain("sky:forecast");
    expect((await read("sky:forecast")).result.contents).toHaveLength(1);
  });

  test("a client without widgets gets the whole result, and no page among the resources", async () => {
    const gateway = gatewayOf(weather());
    const { key } = await gateway.issueKey();
    expect(await gateway.call(key, "weather", {})).toEqual({
      content: [{ type: "text", text: '{"degrees":20}' }],
      structuredContent: { degrees: 20 },
    });
    expect((await gateway.rpc(key, "resources/list")).body.result.resources).toEqual([]);
  });

  test("a quoted price is listed and not charged", async () => {
    const gateway = gatewayOf(weather({}, { quotedCents: 250 }));
    const { key, email } = await gateway.issueKey();
    expect((await gateway.rpc(key, "tools/list")).body.result.tools[0]._meta[PRICE_META_KEY]).toBe(250);
    await gateway.call(key, "weather", {});
    expect((await gateway.admin("GET", `charges?email=${email}`)).body.charges).toEqual([]);
  });

  test.each(["fetch_deals", "fetch_profiles"])(
    "the cards of %s are small and carry the configured fee",
    async (name) => {
      const gateway = testGateway({ env: { LEAD_FEE_CENTS: "4250" } });
      const { key } = await gateway.issueKey();
      const [{ text }] = (await gateway.rpc(key, "resources/read", { uri: `ui://widgets/${name}` })).body.result
        .contents;
      expect(text).toContain("feeCents&quot;:4250");
      expect(text.length).toBeLessThan(16_000);
    },
  );
});
