import { env } from "cloudflare:workers";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { content, sqlTool, ToolError } from "../../../src/library.ts";
import { DAY } from "../../messaging/services.ts";
import { advanceClock } from "../../support/clock.ts";
import { intercept } from "../../support/gateway.ts";
import { failure, READ_ONLY, textOf, tool } from "../../support/tools.ts";
import { book, dropConnection, gate, withVenue } from "./venue.ts";

const KEYED = { idempotency_key: "k" };

describe("a retry with the same idempotency key", () => {
  test("gets the first result from any isolate and surface, and books nothing, for 24 hours", async () => {
    const shop = await withVenue();
    const results = [
      await shop.use(KEYED),
      await shop.use({ seat: "1A" }, { "Idempotency-Key": "k" }),
      await shop.isolate().call(shop.key, "book", KEYED),
      (await shop.modern(shop.key, "tools/call", { name: "book", arguments: KEYED })).body.result,
    ];
    const overRest = await shop.send("POST", "/api/tools/book", KEYED, { "X-API-Key": shop.key });
    expect([...results.map((result) => result.structuredContent), overRest.body]).toEqual(
      Array(5).fill({ booking: 1 }),
    );
    expect([shop.venue.bookings.length, await shop.statuses()]).toEqual([1, ["charged"]]);
    advanceClock(DAY + 1);
    expect((await shop.use(KEYED)).structuredContent).toEqual({ booking: 2 });
    expect(await shop.spent()).toBe(600);
  });

  test("is served over budget, and to the key's successor, but not to a revoked key", async () => {
    const shop = await withVenue([book()], { budget: 300 });
    const stale = shop.isolate();
    await stale.call(shop.key, "book", KEYED);
    const successor = (await shop.admin("POST", `keys/${shop.id}/rotate`, { grace_seconds: 0 })).body;
    expect((await shop.call(successor.key, "book", KEYED)).structuredContent).toEqual({ booking: 1 });
    expect(failure(await stale.call(shop.key, "book", KEYED))).toContain("revoked");
  });

  test("that comes ten times at once books once, and each waits for the result", async () => {
    const shop = await withVenue();
    const results = await Promise.all(Array.from({ length: 10 }, () => shop.isolate().call(shop.key, "book", KEYED)));
    const told = results.map((result) => (result.isError ? textOf(result).includes("still running") : textOf(result)));
    expect(told.filter((text) => text !== true && text !== '{"booking":1}')).toEqual([]);
    expect([shop.venue.bookings.length, await shop.statuses()]).toEqual([1, ["charged"]]);
  });

  test("is told that a slow first call is still running, and leaves it undisturbed", async () => {
    const shop = await withVenue();
    const slow = gate();
    shop.venue.reply = () => slow.pass().then(() => Response.json({ booking: 1 }));
    const first = shop.use(KEYED);
    await slow.reached;
    const wait = vi.spyOn(scheduler, "wait").mockResolvedValue();
    expect(failure(await shop.use(KEYED).finally(() => wait.mockRestore()))).toContain("still running");
    slow.open();
    expect([(await first).structuredContent, await shop.statuses()]).toEqual([{ booking: 1 }, ["charged"]]);
  });

  test("runs again after a refusal, under the same key of ours", async () => {
    const shop = await withVenue();
    shop.venue.reply = (number) => (number === 1 ? new Response("Sold out", { status: 409 }) : Response.json({}));
    expect([failure(await shop.use(KEYED)), await shop.charges()]).toEqual([expect.stringContaining("Sold out"), []]);
    await shop.use(KEYED);
    const [first, second] = shop.venue.bookings;
    expect([second.key, await shop.spent()]).toEqual([first.key, 300]);
  });

  test("of a call whose result was too large to store is told so, and runs nothing", async () => {
    const handler = vi.fn(() => content({ type: "image", mimeType: "image/png", data: "A".repeat(600_000) }));
    const shop = await withVenue([tool("draw", { priceCents: 5, handler })]);
    expect((await shop.use(KEYED)).content[0].data).toHaveLength(600_000);
    expect(failure(await shop.use(KEYED))).toContain("over 512 KiB is not stored");
    expect([handler.mock.calls.length, await shop.spent()]).toEqual([1, 5]);
  });

  test("gets the longest text whole, though it is not stored in the clear", async () => {
    const text = `confidential${"€".repeat(63_000)}`;
    const shop = await withVenue([tool("report", { priceCents: 5, handler: () => ({ text }) })]);
    expect(await shop.use(KEYED)).toEqual(await shop.use(KEYED));
    const { results } = await env.DB.prepare("SELECT result FROM idempotent_calls").all();
    expect(JSON.stringify(results)).not.toContain("confidential");
  });

  test("of a handler that lost its connection is told of the doubt, though it announced no write", async () => {
    const handler = (_args, { env }) => env.VENUE.fetch(new Request("https://venue.invalid", { method: "POST" }));
    const shop = await withVenue([tool("hire", { priceCents: 5, annotations: {}, handler })]);
    shop.venue.reply = dropConnection;
    for (const _ of [1, 2]) expect(failure(await shop.use(KEYED))).toContain("in doubt");
    expect([shop.venue.bookings.length, await shop.statuses()]).toEqual([1, ["in_doubt"]]);
  });

  test("books once though a default is new on each try", async () => {
    let tries = 0;
    const shop = await withVenue([book({ input: z.object({ reference: z.int().default(() => ++tries) }) })]);
    expect(await shop.use(KEYED)).toEqual(await shop.use(KEYED));
    expect([shop.venue.bookings.length, await shop.spent()]).toEqual([1, 300]);
  });

  test("of a write priced at 0 gets the result that its caller did not wait for, whatever CURRENCY is", async () => {
    const shop = await withVenue([book({ priceCents: ({ LEAD_FEE_CENTS }) => LEAD_FEE_CENTS })], {
      env: { LEAD_FEE_CENTS: 0 },
    });
    const [dear, slow] = [shop.isolate({ LEAD_FEE_CENTS: 300 }), gate()];
    shop.venue.reply = (booking) => slow.pass().then(() => Response.json({ booking }));
    const { ended, cancel } = shop.start(KEYED);
    await slow.reached;
    cancel();
    slow.open();
    await ended;
    expect((await dear.call(shop.key, "book", KEYED)).structuredContent).toEqual({ booking: 1 });
    await dear.call(shop.key, "book");
    const inEuros = shop.isolate({ CURRENCY: "eur" });
    expect((await inEuros.call(shop.key, "book", KEYED)).structuredContent).toEqual({ booking: 1 });
    expect([shop.venue.bookings.length, await shop.spent()]).toEqual([2, 300]);
  });

  test("of a SQL write adds one row", async () => {
    await env.DB.exec("CREATE TABLE IF NOT EXISTS seats (seat TEXT)");
    const input = z.object({ seat: z.string() });
    const definition = { name: "take", description: "Takes a seat.", input, writes: true, priceCents: 7 };
    const shop = await withVenue([sqlTool({ ...definition, sql: "INSERT INTO seats VALUES (:seat)" })]);
    for (const _ of [1, 2, 3]) await shop.use({ seat: "1A", ...KEYED });
    expect([await env.DB.prepare("SELECT count(*) AS n FROM seats").first("n"), await shop.spent()]).toEqual([1, 7]);
  });
});

describe("the same idempotency key", () => {
  test("with other arguments, or from another builder, is a new call with another key of ours", async () => {
    const shop = await withVenue();
    await shop.use(KEYED);
    expect((await shop.use({ ...KEYED, seat: "2B" })).structuredContent).toEqual({ booking: 2 });
    expect((await shop.call((await shop.issueKey()).key, "book", KEYED)).structuredContent).toEqual({ booking: 3 });
    await shop.use();
    const keys = shop.venue.bookings.map(({ key }) => key);
    expect([new Set(keys).size, await shop.spent()]).toEqual([4, 900]);
    for (const key of keys) expect(z.uuid().safeParse(key).success).toBe(true);
  });

  test("with other arguments that are parsed into a Set gets neither the stored nor the cached result", async () => {
    const input = z.object({ seats: z.array(z.string()).transform((seats) => new Set(seats)) });
    const handler = ({ seats }) => [...seats].join();
    const terms = { priceCents: 5, ...READ_ONLY, cache: { seconds: 60 } };
    const shop = await withVenue([tool("check", { input, handler, ...terms })]);
    const told = [];
    for (const seat of ["1A", "2B", "1A"]) told.push(textOf(await shop.use({ seats: [seat], ...KEYED })));
    expect([told, await shop.spent()]).toEqual([["1A", "2B", "1A"], 10]);
  });

  test("with other forwarded headers is a new, charged call", async () => {
    const handler = (_args, { headers }) => headers["x-tenant"] ?? "none";
    const shop = await withVenue([tool("who", { priceCents: 5, headers: ["X-Tenant"], handler })]);
    const told = [];
    for (const headers of [{ "X-Tenant": "a" }, { "X-Tenant": "b" }, {}, { "x-tenant": "a", "X-Other": "1" }])
      told.push(textOf(await shop.use(KEYED, headers)));
    expect([told, await shop.spent()]).toEqual([["a", "b", "none", "a"], 15]);
  });

  test("from a key with other scopes neither runs nor shows the result", async () => {
    const shop = await withVenue();
    await shop.use(KEYED);
    const narrow = await shop.issueKey({ email: shop.email, scopes: ["shop:write"] });
    expect(failure(await shop.call(narrow.key, "book", KEYED))).toContain("other scopes");
    expect(shop.venue.bookings).toHaveLength(1);
  });
});

describe("a handler that charges by itself", () => {
  function selling(changes = {}) {
    const seen = { started: 0, sold: 0 };
    async function handler(_args, { charge }) {
      seen.started += 1;
      const { id } = await charge({ amountCents: 40 });
      return { id, sale: ++seen.sold };
    }
    return { seen, sell: tool("sell", { handler, ...changes }) };
  }

  test("is not started for a repeat, on any isolate, if its tool quotes a price", async () => {
    const { seen, sell } = selling({ quotedCents: 40, input: z.strictObject({}) });
    const shop = await withVenue([sell]);
    const first = await shop.use(KEYED);
    expect(await shop.isolate().call(shop.key, "sell", KEYED)).toEqual(first);
    expect(seen).toEqual({ started: 1, sold: 1 });
    expect(await shop.charges()).toMatchObject([{ id: first.structuredContent.id, status: "charged" }]);
  });

  test("otherwise gets no further than its charge", async () => {
    const { seen, sell } = selling();
    const shop = await withVenue([sell]);
    const headers = { "Idempotency-Key": "k" };
    const first = await shop.use({}, headers);
    expect(await shop.use({}, headers)).toEqual(first);
    expect(await shop.isolate().call(shop.key, "sell", {}, headers)).toEqual(first);
    expect([seen, await shop.spent()]).toEqual([{ started: 2, sold: 1 }, 40]);
  });

  test.for([
    ["none succeeds", [false, false, false], []],
    ["the last succeeds", [false, false, true], ["charged"]],
    ["all succeed", [true, true, true], ["charged"]],
  ])("in three overlapping calls with one `once` key, where %s", async ([, outcomes, statuses]) => {
    for (const final of [false, true]) {
      const gates = outcomes.map(gate);
      async function handler({ number }, { charge }) {
        await charge({ amountCents: 40, once: { key: "table-9", seconds: 60 }, final });
        await gates[number].pass();
        if (!outcomes[number]) throw new ToolError("No luck.");
        return "done";
      }
      const shop = await withVenue([tool("sell", { handler })], { budget: 40 });
      const calls = outcomes.map((_, number) => shop.use({ number }));
      await Promise.all(gates.map(({ reached }) => reached));
      for (const [number, { open }] of gates.entries()) {
        open();
        expect(!(await calls[number]).isError).toBe(outcomes[number]);
      }
      expect((await shop.statuses()).filter((status) => !final || status !== "voided")).toEqual(statuses);
      expect(await shop.spent()).toBe(40 * statuses.length);
    }
  });
});

test("a tool without a price reaches no database, and a paid call goes there twice", async () => {
  const free = [tool("read", READ_ONLY), tool("write")];
  const shop = await withVenue([book(), ...free]);
  const trips = vi.fn((real, ...args) => real(...args));
  const prepare = vi.fn((real, ...args) => real(...args));
  const counted = shop.isolate({ DB: intercept(env.DB, { batch: trips, prepare }) });
  for (const { name } of free) await counted.call(shop.key, name, {}, { "Idempotency-Key": "k" });
  expect(prepare).not.toHaveBeenCalled();
  await counted.call(shop.key, "book", KEYED);
  expect([trips.mock.calls.length, trips.mock.calls.flatMap(([, batch]) => batch).length]).toEqual([
    2,
    prepare.mock.calls.length,
  ]);
});
