import { describe, expect, test } from "vitest";
import { failure, textOf } from "../../support/tools.ts";
import { API, isolate, operation, outside, petsDocument } from "./support.ts";

const SEAT = { properties: { seat: { type: "string" } } };
const OWN_KEY = { properties: { ...SEAT.properties, idempotency_key: { type: "string" } } };
const REQUIRED_KEY = { ...OWN_KEY, required: ["idempotency_key"] };

/** A source whose `book` counts its bookings, and ignores idempotency keys. */
async function venue(kind, fields, price_cents) {
  const schema = { type: "object", ...fields, additionalProperties: false };
  const bookings = [];
  outside(async (request) => {
    const body = request.method === "POST" ? await request.json() : {};
    const book = (args) => ({ booking: bookings.push(args) });
    if (kind === "API") return Response.json(book(body));
    if (body.id === undefined) return new Response(null, { status: 202 });
    const result = {
      initialize: () => ({ protocolVersion: "2025-06-18", capabilities: { tools: {} } }),
      "tools/list": () => ({ tools: [{ name: "book", inputSchema: schema }] }),
      "tools/call": () => ({ content: [], structuredContent: book(body.params.arguments) }),
    }[body.method]?.();
    const outcome = result ? { result } : { error: { code: -32601, message: "No." } };
    return Response.json({ jsonrpc: "2.0", id: body.id, ...outcome });
  });
  const requestBody = { required: true, content: { "application/json": { schema } } };
  const document = petsDocument({ "/seats": { post: operation("book", { requestBody }) } });
  const gateway = await isolate();
  await gateway.add({ ...(kind === "API" ? { document } : { mcp: `${API}/mcp` }), writes: true, price_cents });
  return {
    ...gateway,
    bookings,
    book: (args, headers) => gateway.call(gateway.key, "pets__book", { seat: "1A", ...args }, headers),
    async reprice(cents) {
      expect((await gateway.admin("PATCH", "sources/pets", { price_cents: cents })).status).toBe(200);
    },
    spent: async () => (await gateway.admin("GET", `builders/${gateway.email}`)).body.spent_cents,
  };
}

describe.for(["API", "MCP server"])("a write to an %s", (kind) => {
  describe.for([
    ["the header", SEAT, {}, { "Idempotency-Key": "k" }],
    ["the argument", SEAT, { idempotency_key: "k" }, {}],
    ["an argument of the tool's own", OWN_KEY, { idempotency_key: "k" }, {}],
    ["an argument that the tool requires", REQUIRED_KEY, { idempotency_key: "k" }, {}],
  ])("with its key in %s", ([, fields, args, headers]) => {
    test.for([
      [300, 0],
      [0, 300],
      [300, 5],
      [0, 0],
    ])("is not repeated when its price goes from %i to %i", async ([before, after]) => {
      const shop = await venue(kind, fields, before);
      const first = textOf(await shop.book(args, headers));
      await shop.reprice(after);
      expect([first, textOf(await shop.book(args, headers))]).toEqual(Array(2).fill('{"booking":1}'));
      expect([shop.bookings.length, await shop.spent()]).toEqual([1, before]);
    });
  });

  test("that is free lists no key, passes on one of its own, and costs no query without one", async () => {
    const shop = await venue(kind, OWN_KEY, 0);
    await shop.book({ idempotency_key: "k" });
    shop.queries.length = 0;
    for (const _ of [1, 2]) await shop.book();
    expect(shop.queries).toEqual([]);
    expect(shop.bookings).toEqual([{ seat: "1A", idempotency_key: "k" }, { seat: "1A" }, { seat: "1A" }]);
    expect(JSON.stringify(await shop.list())).not.toContain("A retry with the same key");
  });
});

test("a write in doubt is not sent again once it is free", async () => {
  const shop = await venue("API", SEAT, 300);
  const sent = outside(() => Promise.reject(new Error("Network connection lost.")));
  expect(failure(await shop.book({ idempotency_key: "k" }))).toContain("in doubt");
  await shop.reprice(0);
  expect(failure(await shop.book({ idempotency_key: "k" }))).toContain("in doubt");
  expect(sent).toHaveLength(1);
});

test("a read that has become free takes its old key, and runs without a query", async () => {
  const shop = await venue("API", SEAT, 300);
  const read = async () => textOf(await shop.use("pets__listPets", { idempotency_key: "k" }));
  await read();
  await shop.reprice(0);
  await read();
  shop.queries.length = 0;
  expect([await read(), shop.queries]).toEqual(['{"booking":3}', []]);
});
