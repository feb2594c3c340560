import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { OutcomeUnknownError } from "../../../src/library.ts";
import { monthOf } from "../../../src/platform/time.ts";
import { DAY, faultyDatabase, MINUTE } from "../../messaging/services.ts";
import { advanceClock } from "../../support/clock.ts";
import { intercept, outage } from "../../support/gateway.ts";
import { failure, READ_ONLY, tool } from "../../support/tools.ts";
import { book, dropConnection, gate, withVenue } from "./venue.ts";

const KEYED = { idempotency_key: "k" };
const untilAborted = (signal) =>
  new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));

test("a budget for three lets three of thirty calls at once book", async () => {
  const shop = await withVenue([book()], { budget: 1000 });
  const isolates = [shop.isolate(), shop.isolate(), shop.isolate()];
  const results = await Promise.all(Array.from({ length: 30 }, (_, n) => isolates[n % 3].call(shop.key, "book", {})));
  const refusals = results.filter(({ isError }) => isError).map(failure);
  expect(refusals).toEqual(Array(27).fill(expect.stringContaining("monthly budget of $10.00")));
  expect([shop.venue.bookings.length, await shop.spent()]).toEqual([3, 900]);
});

test("a hold is listed and takes budget, but is in no total or export, and cannot be settled by hand", async () => {
  const shop = await withVenue([book()], { budget: 300 });
  const slow = gate();
  shop.venue.reply = () => slow.pass().then(() => Response.json({}));
  const running = shop.use();
  await slow.reached;
  const [{ id, status }] = await shop.charges();
  const get = (path) => shop.admin("GET", `${path}email=${shop.email}`);
  expect([status, await shop.spent(), (await get("charges/totals?")).body.totals]).toEqual(["held", 0, []]);
  expect((await get("charges?format=csv&")).text).not.toContain(id);
  expect(failure(await shop.use())).toContain("$3.00 is held");
  for (const verb of ["void", "confirm"]) expect((await shop.admin("POST", `charges/${id}/${verb}`)).status).toBe(409);
  slow.open();
  await running;
  expect([await shop.spent(), (await get("charges?format=csv&")).text]).toEqual([300, expect.stringContaining(id)]);
});

describe("cancelling", () => {
  test("a write that the venue has is charged, and a retry gets its result", async () => {
    const shop = await withVenue();
    const slow = gate();
    shop.venue.reply = (booking, { signal }) =>
      Promise.race([untilAborted(signal), slow.pass().then(() => Response.json({ booking }))]);
    const { ended, cancel } = shop.start(KEYED);
    await slow.reached;
    cancel();
    slow.open();
    await ended;
    expect([await shop.statuses(), (await shop.use(KEYED)).structuredContent]).toEqual([["charged"], { booking: 1 }]);
  });

  test("a write that is not sent yet sends nothing and costs nothing", async () => {
    const slow = gate();
    const shop = await withVenue([book({ body: () => slow.pass().then(() => ({})) })]);
    const { ended, cancel } = shop.start(KEYED);
    await slow.reached;
    cancel();
    await ended;
    slow.open();
    expect([await shop.charges(), shop.venue.bookings]).toEqual([[], []]);
    expect((await shop.use(KEYED)).structuredContent).toEqual({ booking: 1 });
  });

  test.for([
    ["a read", READ_ONLY, () => "late", []],
    ["a handler's write that goes on to succeed", {}, () => "late", ["charged"]],
    ["a handler's write that breaks off", {}, ({ signal }) => signal.throwIfAborted(), ["in_doubt"]],
    ["a handler's write that gives up quietly", {}, ({ signal }) => signal.aborted && "Stopped.", ["in_doubt"]],
  ])("%s", async ([, kind, end, statuses]) => {
    const slow = gate();
    const handler = (_args, context) => slow.pass().then(() => end(context));
    const shop = await withVenue([tool("work", { priceCents: 5, handler, ...kind })]);
    const { ended, cancel } = shop.start();
    await slow.reached;
    cancel();
    slow.open();
    await ended;
    expect(await shop.statuses()).toEqual(statuses);
  });
});

describe("a write", () => {
  const status = (code, headers) => () => new Response(null, { status: code, headers });

  test.for([
    ["loses its connection", dropConnection, {}],
    ["gets a proxy's 504", status(504), {}],
    ["gets a proxy's 520", status(520), {}],
    ["is redirected away", status(302, { Location: "/done" }), {}],
    ["times out", (_number, { signal }) => untilAborted(signal), { timeoutMs: 1500 }],
    ["succeeds with a reply that is too long", () => new Response("x".repeat(20)), { maxReplyBytes: 10 }],
    ["succeeds with a reply of another shape", () => Response.json({}), { output: z.object({ booking: z.int() }) }],
  ])("that %s is in doubt, and is not sent again", async ([, reply, changes]) => {
    const shop = await withVenue([book(changes)]);
    shop.venue.reply = reply;
    const told = failure(await shop.use(KEYED));
    const [charge] = await shop.charges("status=in_doubt");
    expect([told, failure(await shop.use(KEYED))]).toEqual(
      Array(2).fill(expect.stringContaining(`in doubt as ${charge.id}`)),
    );
    expect([shop.venue.bookings.length, await shop.statuses(), await shop.spent()]).toEqual([1, ["in_doubt"], 0]);
  });

  test.for([400, 401, 429, 500, 503])("that the API fails with %i costs nothing", async (code) => {
    const shop = await withVenue();
    shop.venue.reply = status(code);
    expect([failure(await shop.use(KEYED)), await shop.charges()]).toEqual([expect.stringContaining(`${code}`), []]);
  });

  test.for([
    ["says that it does not know", () => Promise.reject(new OutcomeUnknownError("Lost.")), ["in_doubt"]],
    ["crashes after beginWrite", (_args, { beginWrite }) => outage(beginWrite()), ["in_doubt"]],
    ["crashes before it", outage, []],
  ])("whose handler %s", async ([, handler, statuses]) => {
    const shop = await withVenue([tool("work", { priceCents: 5, handler })]);
    failure(await shop.use());
    expect(await shop.statuses()).toEqual(statuses);
  });
});

describe("a write in doubt", () => {
  async function inDoubt(changes = {}) {
    const shop = await withVenue([book(changes)], { budget: 300 });
    const { reply } = shop.venue;
    shop.venue.reply = dropConnection;
    await shop.use(KEYED);
    shop.venue.reply = reply;
    const [{ id }] = await shop.charges();
    return { ...shop, settle: (verb) => shop.admin("POST", `charges/${id}/${verb}`), chargeId: id };
  }

  test("is charged once when the operator confirms it, and still is not sent again", async () => {
    const shop = await inDoubt();
    for (const _ of [1, 2]) expect((await shop.settle("confirm")).body.status).toBe("charged");
    expect([await shop.spent(), failure(await shop.use(KEYED))]).toEqual([300, expect.stringContaining("confirmed")]);
    expect((await shop.admin("GET", `audit?subject=${shop.chargeId}`)).body.audit).toHaveLength(1);
  });

  test("can be retried when the operator voids it", async () => {
    const shop = await inDoubt();
    await shop.settle("void");
    expect([(await shop.settle("confirm")).status, await shop.spent()]).toEqual([409, 0]);
    await shop.use(KEYED);
    const [first, second] = shop.venue.bookings;
    expect([await shop.statuses(), second.key]).toEqual([["charged", "voided"], first.key]);
  });

  test("is settled by a retry, with the same key of ours, if its tool is idempotent", async () => {
    const shop = await inDoubt({ annotations: { idempotentHint: true }, retries: 0 });
    expect((await shop.use(KEYED)).structuredContent).toEqual({ booking: 2 });
    expect([await shop.statuses(), new Set(shop.venue.bookings.map(({ key }) => key)).size]).toEqual([["charged"], 1]);
  });

  test("takes budget for a day, and cannot then be confirmed past the budget", async () => {
    advanceClock(Date.UTC(2031, 0, 10) - Date.now());
    const shop = await inDoubt();
    expect(failure(await shop.use())).toContain("budget");
    advanceClock(DAY + 1);
    await shop.cron();
    expect((await shop.use()).isError).toBeUndefined();
    expect((await shop.settle("confirm")).body.error).toContain("Raise the budget");
    advanceClock(25 * DAY);
    expect((await shop.settle("confirm")).body).toMatchObject({ status: "charged", month: monthOf() });
    expect([monthOf(), await shop.spent()]).toEqual(["2031-02", 300]);
  });

  test("is voided after 30 days", async () => {
    const shop = await inDoubt();
    for (const [days, status] of [
      [29, "in_doubt"],
      [2, "voided"],
    ]) {
      advanceClock(days * DAY);
      await shop.cron();
      expect(await shop.statuses()).toEqual([status]);
    }
  });
});

describe("when D1 fails", () => {
  const read = tool("read", { priceCents: 300, ...READ_ONLY });

  test.for([
    ["write", book(), ["in_doubt"]],
    ["read", read, []],
  ])("or the isolate dies after reserving a %s, the cron makes the budget whole", async ([, paid, statuses]) => {
    const shop = await withVenue([paid], { budget: 300 });
    const dying = shop.isolate({ DB: faultyDatabase((batch) => batch > 1 && "before") });
    // A write's caller must hear that it happened, and a read's gets nothing unpaid.
    expect(!(await dying.call(shop.key, paid.name, KEYED)).isError).toBe(statuses.length > 0);
    await shop.cron();
    expect(await shop.statuses()).toEqual(["held"]);
    advanceClock(2 * MINUTE);
    await shop.cron();
    expect(await shop.statuses()).toEqual(statuses);
    expect(!(await shop.use(KEYED)).isError).toBe(statuses.length === 0);
    await shop.use();
    expect(await shop.spent()).toBe(300);
  });

  test.for([
    [1, "before", 0],
    [1, "after", 0],
    [2, "before", 1],
    [2, "after", 1],
  ])("once, in batch %i %s it commits, bookings and charges agree", async ([number, when, bookings]) => {
    const shop = await withVenue();
    await shop.isolate({ DB: faultyDatabase((batch) => batch === number && when) }).call(shop.key, "book", KEYED);
    expect([shop.venue.bookings.length, await shop.statuses()]).toEqual([bookings, Array(bookings).fill("charged")]);
    await shop.use(KEYED);
    expect([shop.venue.bookings.length, await shop.spent()]).toEqual([1, 300]);
  });

  test("for so long that the cron releases a read's hold, the result is withheld", async () => {
    const shop = await withVenue([read]);
    let batches = 0;
    async function batch(real, statements) {
      if (++batches === 2) await shop.cron(advanceClock(2 * MINUTE));
      return real(statements);
    }
    const result = await shop.isolate({ DB: intercept(env.DB, { batch }) }).call(shop.key, "read", KEYED);
    expect([failure(result), await shop.charges()]).toEqual([expect.stringContaining("outlasted its hold"), []]);
    await shop.use(KEYED);
    expect(await shop.spent()).toBe(300);
  });
});
