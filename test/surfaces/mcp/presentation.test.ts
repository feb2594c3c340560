import { expect, test } from "vitest";
import { definePrompt, defineResource, defineResourceTemplate } from "../../../src/library.ts";
import { packOf, serving } from "../../support/tools.ts";

const icons = [{ src: "https://shop.example/icon.png" }];
const annotations = { audience: ["user"], priority: 0.5 };
const _meta = { "shop.example/group": "orders" };

test("resources, templates and prompts are listed with their icons, annotations and _meta", async () => {
  const shared = { name: "orders", icons, annotations, meta: _meta, read: () => "None." };
  const brief = definePrompt({ name: "brief", description: "Any day.", icons, meta: _meta, handler: () => "Go." });
  const pack = packOf([], {
    resources: [defineResource({ uri: "shop://orders", ...shared })],
    resourceTemplates: [defineResourceTemplate({ uriTemplate: "shop://orders/{id}", ...shared })],
    prompts: [{ ...brief, get: async (...args) => Object.assign(await brief.get(...args), { description: "Today." }) }],
  });
  const shop = await serving([], { packs: [pack] });
  const send = async (method, params) => (await shop.rpc(shop.key, method, params, {}, "/mcp/shop")).body.result;
  expect((await send("resources/list")).resources).toMatchObject([{ icons, annotations, _meta }]);
  expect((await send("resources/templates/list")).resourceTemplates).toMatchObject([{ icons, annotations, _meta }]);
  expect((await send("prompts/list")).prompts).toMatchObject([{ icons, _meta }]);
  expect((await send("prompts/get", { name: "brief" })).description).toBe("Today.");
  expect(() => defineResource({ uri: "shop://orders", ...shared, icons: [{}] })).toThrow("give each a src");
});
