import { expect, test } from "vitest";
import { z } from "zod";
import { chunked, READ_ONLY, serving, tool } from "../../support/tools.ts";

const shop = await serving([
  tool("double", {
    ...READ_ONLY,
    input: z.object({ n: z.int() }),
    output: z.object({ twice: z.int() }),
    handler: ({ n }) => ({ twice: n * 2 }),
  }),
  tool("buy", { priceCents: 60_000, handler: () => "Bought." }),
]);
const reader = await shop.issueKey({ scopes: ["shop:read"] });
const get = (path, key = shop.key) => shop.send("GET", path, undefined, { "X-API-Key": key });
const post = (name, body, key = shop.key, headers = {}) =>
  shop.send("POST", `/api/tools/${name}`, body, { "X-API-Key": key, ...headers });

test("the body is the arguments, and the reply is the structured result", async () => {
  const reply = await post("double", { n: "21" });
  expect([reply.body, reply.headers.get("Cache-Control")]).toEqual([{ twice: 42 }, "private, no-store"]);
});

test("a price is charged once for an idempotency key, and the budget gives 402", async () => {
  for (let attempt = 0; attempt < 2; attempt += 1)
    expect((await post("buy", undefined, shop.key, { "Idempotency-Key": "a" })).body.content[0].text).toBe("Bought.");
  expect((await post("buy")).status).toBe(402);
});

test.for([
  ["bad arguments", () => post("double", { n: 1.5 }), 400, "n:"],
  ["broken JSON", () => post("double", "{"), 400, "JSON"],
  ["a list", () => post("double", [1]), 400, "object"],
  ["a body too deep", () => post("double", `${'{"a":'.repeat(33)}1${"}".repeat(33)}`), 400, "32 levels"],
  ["no key", () => post("double", {}, ""), 401, "Unauthorized"],
  ["a missing scope", () => post("buy", {}, reader.key), 403, "shop:write"],
  ["an unknown tool", () => post("nope", {}), 404, "/api/tools"],
  ["a GET", () => get("/api/tools/double"), 405, "POST"],
])("%s gets its status and cause", async ([, send, status, cause]) => {
  const reply = await send();
  expect([reply.status, reply.body.error]).toEqual([status, expect.stringContaining(cause)]);
});

test.for([
  [0, 200],
  [1, 413],
  [10_000_000, 413],
])("a chunked body %i bytes over 1 MiB gets %i", async ([excess, status]) => {
  const body = chunked('{"n":1}'.padEnd(1024 * 1024 + excess));
  const response = await shop.fetch("/api/tools/double", { method: "POST", headers: { "X-API-Key": shop.key }, body });
  expect(response.status).toBe(status);
});

test("each description is filtered by the key's scopes", async () => {
  expect((await get("/api/tools")).body.tools).toMatchObject([
    { name: "double" },
    { name: "buy", price_cents: 60_000 },
  ]);
  expect((await get("/api/tools?format=openai", reader.key)).body.tools).toMatchObject([
    { type: "function", function: { name: "double", parameters: { type: "object", required: ["n"] } } },
  ]);
  expect(Object.keys((await get("/openapi.json", reader.key)).body.paths)).toEqual(["/api/tools/double"]);
  expect((await get("/openapi.json", "")).status).toBe(401);
});
