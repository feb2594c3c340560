// The free plan allows one invocation 50 fetches, 50 D1 queries and 1,000 calls to Cloudflare's services in all.
import { env } from "cloudflare:workers";
import { expect, onTestFinished, test, vi } from "vitest";
import { definePack } from "../../src/library.ts";
import { MINUTE, withServices } from "../messaging/services.ts";
import { advanceClock } from "../support/clock.ts";
import { intercept } from "../support/gateway.ts";

const BACKLOG = 20;

/** Counts what `work` spends, on a gateway that has these bindings. */
async function spentBy(work) {
  const statement = Object.getPrototypeOf(env.DB.prepare("SELECT 1"));
  const queries = [
    ...["first", "all", "run", "raw"].map((method) => vi.spyOn(statement, method)),
    vi.spyOn(Object.getPrototypeOf(env.DB), "batch"),
  ];
  const other = vi.fn((real, ...args) => real(...args));
  const counted = { get: other, getByName: other, head: other, put: other, delete: other, list: other };
  const stores = ["API_KEYS", "SESSION_STORE", "ASSET_BUCKET", "METER"];
  globalThis.fetch.mockClear();
  try {
    await work(Object.fromEntries(stores.map((name) => [name, intercept(env[name], counted)])));
    const d1 = queries.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
    return { fetches: globalThis.fetch.mock.calls.length, d1, services: d1 + other.mock.calls.length };
  } finally {
    for (const spy of queries) spy.mockRestore();
  }
}

function expectWithinFreePlan({ fetches, d1, services }) {
  expect(fetches).toBeGreaterThan(0);
  expect(fetches).toBeLessThanOrEqual(50);
  expect(d1).toBeLessThanOrEqual(50);
  expect(services).toBeLessThanOrEqual(1000);
}

test("a cron run stays inside them, with a backlog of messages and of keys that KV lacks", async () => {
  const { instance, approved, ask, telegram, postmark } = await withServices({ heldSessions: true });
  for (const service of [telegram, postmark]) service.fail({ with: "drop" });
  for (let count = 0; count < BACKLOG; count++) await approved().then(() => ask());
  for (const service of [telegram, postmark]) service.recover();
  await env.DB.prepare(
    `WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 400)
    INSERT INTO api_keys (id, builder_id, hash, prefix, status, scopes, created_at, revision, unsettled_since)
    SELECT 'key_backlog' || i, (SELECT id FROM builders), 'backlog' || i, 'pk_live_', 'revoked', '[]', '2026', 2, '2026' FROM n`,
  ).run();
  onTestFinished(() => env.DB.prepare("DELETE FROM api_keys WHERE id LIKE 'key_backlog%'").run());
  advanceClock(120 * MINUTE);
  const spent = await spentBy((bindings) => instance(bindings).cron());
  expectWithinFreePlan(spent);
  expect(spent.d1).toBeGreaterThan(telegram.messages.length);
  expect(Math.min(telegram.messages.length, postmark.emails.length)).toBeGreaterThan(0);
});

test("doctor stays inside them, however much its packs' checks spend between them", async () => {
  const doctor = async () => {
    for (let count = 0; count < 30; count++) await fetch("https://postmark.invalid/server");
    return [{ status: "warning", detail: "It is costly.", remedy: "None." }];
  };
  const packs = ["one", "two"].map((name) => definePack({ name, doctor }));
  const { instance, gateway } = await withServices({ packs });
  for (const path of ["doctor?packs=apart", "doctor/packs/one"]) {
    expectWithinFreePlan(await spentBy((bindings) => instance(bindings).admin("GET", path)));
  }
  expect((await gateway.admin("GET", "doctor?packs=apart")).body.packs).toEqual(["one", "two"]);
});
