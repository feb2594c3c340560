// What a call asks of the stores. docs/reference/costs.md prices these figures, so the two change together.
import { env } from "cloudflare:workers";
import { beforeAll, expect, it } from "vitest";
import { definePack, defineTool } from "../../src/library.ts";
import { marketplace } from "../../src/marketplace/pack.ts";
import { advanceClock } from "../support/clock.ts";
import { intercept, testGateway } from "../support/gateway.ts";
import { importBusinesses } from "../support/listings.ts";

const NOTHING = { kvReads: 0, kvWrites: 0, queries: 0, rowsRead: 0, rowsWritten: 0 };
let used = { ...NOTHING };

const countedKv = (kv) =>
  intercept(kv, {
    get: (real, ...args) => real(...args).finally(() => used.kvReads++),
    put: (real, ...args) => real(...args).finally(() => used.kvWrites++),
  });

async function countedBatch(statements) {
  const results = await env.DB.batch(statements.map(({ real }) => real));
  used.queries += 1;
  for (const { meta } of results) {
    used.rowsRead += meta.rows_read;
    used.rowsWritten += meta.rows_written;
  }
  return results;
}

function countedStatement(real) {
  const all = async () => (await countedBatch([{ real }]))[0];
  const first = async () => (await all()).results[0] ?? null;
  const raw = async () => (await all()).results.map(Object.values);
  return { real, all, run: all, first, raw, bind: (...values) => countedStatement(real.bind(...values)) };
}

const book = defineTool({ name: "book", description: "Books a seat.", priceCents: 3, handler: () => "Booked." });

const gateway = testGateway({
  packs: [marketplace(), definePack({ name: "venue", tools: [book] })],
  env: {
    API_KEYS: countedKv(env.API_KEYS),
    SESSION_STORE: countedKv(env.SESSION_STORE),
    DB: { prepare: (text) => countedStatement(env.DB.prepare(text)), batch: countedBatch },
  },
});

async function usedBy(work) {
  used = { ...NOTHING };
  await work();
  return { ...used };
}

const SEARCH = { sector_id: "/retail/auto", location: "Calgary" };
let key: string;
beforeAll(async () => {
  const setUp = testGateway();
  await importBusinesses(
    setUp,
    Array.from({ length: 1000 }, (_, index) => ({ name: `Zorvex ${index}`, city: index % 2 ? "Calgary" : "Airdrie" })),
  );
  ({ key } = await setUp.issueKey());
  await gateway.call(key, "fetch_profiles", { ...SEARCH, limit: 1 });
});

it("reads about 40 rows for a page of 20 listings out of 1,000, and none for the same page again", async () => {
  const page = await usedBy(() => gateway.call(key, "fetch_profiles", SEARCH));
  expect(page).toMatchObject({ kvWrites: 0, rowsWritten: 0 });
  expect(page.rowsRead).toBeGreaterThanOrEqual(20);
  expect(page.rowsRead).toBeLessThan(50);
  // All but a poll for invalidations, which is due every two seconds.
  expect((await usedBy(() => gateway.call(key, "fetch_profiles", SEARCH))).rowsRead).toBeLessThan(5);
});

it("writes seven rows for a match", async () => {
  const { profiles } = (await gateway.call(key, "fetch_profiles", SEARCH)).structuredContent;
  await gateway.call(key, "match_buyer", { profile_id: profiles[1].profile_id });
  const match = await usedBy(() => gateway.call(key, "match_buyer", { profile_id: profiles[0].profile_id }));
  expect(match).toMatchObject({ kvWrites: 0, rowsWritten: 7 });
  expect(match.rowsRead).toBeLessThan(60);
});

it("writes KV once to open a session, and reads it three times for a call after a pause", async () => {
  const hello = { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "test", version: "1" } };
  let headers: object;
  const opening = await usedBy(async () => {
    headers = { "Mcp-Session-Id": (await gateway.rpc(key, "initialize", hello)).headers.get("Mcp-Session-Id") };
  });
  expect(opening).toMatchObject({ kvWrites: 1, queries: 0 });
  advanceClock(120_000);
  expect(await usedBy(() => gateway.call(key, "fetch_profiles", SEARCH, headers))).toMatchObject({
    kvReads: 3,
    kvWrites: 0,
  });
  advanceClock(120_000);
  expect(await usedBy(() => gateway.call(key, "fetch_profiles", SEARCH))).toMatchObject({ kvReads: 1, kvWrites: 0 });
});

it("asks D1 twice for a paid call, and writes more rows with an idempotency key or from credit", async () => {
  const { key: prepaid, email } = await gateway.issueKey({ email: "prepaid@example.com" });
  await gateway.admin("PATCH", `builders/${email}`, { billing: "prepaid" });
  await gateway.admin("POST", `builders/${email}/credit`, { amount_cents: 100_000, reason: "Trial" });
  // The month's first charge also starts the builder's totals.
  for (const each of [key, prepaid]) await gateway.call(each, "book", {});
  const calls = [
    await usedBy(() => gateway.call(key, "book", {})),
    await usedBy(() => gateway.call(key, "book", { idempotency_key: "seat-1" })),
    await usedBy(() => gateway.call(prepaid, "book", {})),
  ];
  expect(calls).toMatchObject([11, 17, 15].map((rowsWritten) => ({ kvWrites: 0, queries: 2, rowsWritten })));
  for (const { rowsRead } of calls) expect(rowsRead).toBeLessThan(70);
});

it("writes nothing in a cron run that has no work", async () => {
  advanceClock(180_000);
  await gateway.cron();
  advanceClock(180_000);
  await gateway.cron();
  advanceClock(60_000);
  const idle = await usedBy(() => gateway.cron());
  expect(idle).toMatchObject({ kvReads: 1, kvWrites: 0, rowsWritten: 0 });
  expect(idle.queries).toBeLessThanOrEqual(15);
  expect(idle.rowsRead).toBeLessThan(80);
});
