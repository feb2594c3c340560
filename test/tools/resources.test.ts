import { expect, test } from "vitest";
import { z } from "zod";
import { definePrompt, defineResource, defineResourceTemplate } from "../../src/library.ts";
import { outage, testGateway } from "../support/gateway.ts";
import { packOf } from "../support/tools.ts";

const pack = packOf([], {
  resources: [
    defineResource({ uri: "shop://hours", name: "hours", read: () => "9 to 5" }),
    defineResource({ uri: "shop://logo", name: "logo", mimeType: "image/png", read: () => new Uint8Array([0, 255]) }),
    defineResource({ uri: "shop://books", name: "books", scope: "shop:finance", read: outage }),
  ],
  resourceTemplates: [
    defineResourceTemplate({
      uriTemplate: "shop://orders/{id}",
      name: "order",
      read: ({ id }) => (id === "gone" ? undefined : { id }),
      list: (_context, cursor = "a") => ({
        resources: [{ uri: `shop://orders/${cursor}`, name: cursor }],
        nextCursor: cursor === "a" ? "b" : undefined,
      }),
      complete: { id: (typed) => Array.from({ length: 150 }, (_, index) => typed + index) },
    }),
  ],
  prompts: [
    definePrompt({
      name: "reorder",
      input: z.object({ count: z.int(), note: z.string().optional() }),
      handler: ({ count }) => `Order ${count + 1}.`,
    }),
  ],
});
const gateway = testGateway({ packs: [pack] });
const { key } = await gateway.issueKey({ scopes: ["shop:read"] });

test.for(["rpc", "modern"])("resources are read as text, bytes and JSON (%s)", async (era) => {
  const read = async (uri) => (await gateway[era](key, "resources/read", { uri })).body;
  expect((await read("shop://hours")).result.contents).toEqual([
    { uri: "shop://hours", mimeType: "text/plain", text: "9 to 5" },
  ]);
  expect((await read("shop://logo")).result.contents[0].blob).toBe("AP8=");
  expect((await read("shop://orders/a%20b")).result.contents[0].text).toBe('{"id":"a b"}');
  for (const uri of ["shop://orders/gone", "shop://orders/%zz", "other://x"])
    expect((await read(uri)).error.message).toMatch(/not found/i);
  expect((await read("shop://books")).error.message).toContain("shop:finance");
});

test("the list pages through what the key may read", async () => {
  const first = (await gateway.rpc(key, "resources/list")).body.result;
  const rest = (await gateway.rpc(key, "resources/list", { cursor: first.nextCursor })).body.result;
  expect([...first.resources, ...rest.resources].map(({ name }) => name)).toEqual(["hours", "logo", "a", "b"]);
  expect(rest.nextCursor).toBeUndefined();
  expect((await gateway.rpc(key, "resources/list", { cursor: "nonsense" })).body.error.code).toBe(-32602);
});

test("a reader's own fault is not passed on", async () => {
  const reply = await gateway.rpc((await gateway.issueKey()).key, "resources/read", { uri: "shop://books" });
  expect(reply.body.error).toMatchObject({ code: -32603, message: expect.not.stringContaining("store is down") });
});

test("a prompt lists its arguments, converts them from text, and needs its scope", async () => {
  expect((await gateway.rpc(key, "prompts/list")).body.result.prompts[0].arguments).toEqual([
    { name: "count", required: true },
    { name: "note", required: false },
  ]);
  const get = async (args, withKey = key) =>
    (await gateway.rpc(withKey, "prompts/get", { name: "reorder", arguments: args })).body;
  expect((await get({ count: "2", note: null })).result.messages[0].content.text).toBe("Order 3.");
  expect((await get({})).error.message).toContain("count");
  const outsider = await gateway.issueKey({ scopes: ["other:read"] });
  expect((await get({ count: "2" }, outsider.key)).error.message).toContain("shop:read");
});

test("completion gives at most a hundred values, and none for an argument that has no completer", async () => {
  const ref = { type: "ref/resource", uri: "shop://orders/{id}" };
  const complete = async (name) =>
    (await gateway.rpc(key, "completion/complete", { ref, argument: { name, value: "x" } })).body.result.completion;
  const { values, hasMore } = await complete("id");
  expect([values.length, values[0], hasMore]).toEqual([100, "x0", true]);
  expect((await complete("constructor")).values).toEqual([]);
});
