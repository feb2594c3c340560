// Local stores answer at once, and real ones do not, so what a call waits for is counted instead of timed.
import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { advanceClock } from "../../support/clock.ts";
import { intercept, testGateway } from "../../support/gateway.ts";
import { addBusiness, importDeals } from "../../support/listings.ts";

const INITIALIZE = { protocolVersion: "2025-11-25", capabilities: {}, clientInfo: { name: "test", version: "1" } };
const profile_id = await addBusiness(testGateway(), { name: "Quillfeather Motors" });
await importDeals(testGateway(), [{ business: profile_id, title: "Sedan" }]);

/**
 * A new isolate whose stores answer only when told. `waitsOf` lets them answer a wave at a time until the response
 * comes, and lists the stores in each wave.
 */
function heldIsolate() {
  let held = [];
  const hold = (store, ...methods) =>
    Object.fromEntries(
      methods.map((method) => [
        method,
        (real, ...args) =>
          new Promise((resolve) =>
            held.push({
              store,
              release: () => Promise.allSettled([real(...args)]).then(([{ value }]) => resolve(value)),
            }),
          ),
      ]),
    );
  const realStatements = new WeakMap();
  function statement(real) {
    const wrapped = intercept(real, {
      bind: (bind, ...values) => statement(bind(...values)),
      ...hold("D1", "all", "first", "raw"),
    });
    realStatements.set(wrapped, real);
    return wrapped;
  }
  const { batch } = hold("D1", "batch");
  const gateway = testGateway({
    settle: false,
    env: {
      API_KEYS: intercept(env.API_KEYS, hold("KV", "get")),
      SESSION_STORE: intercept(env.SESSION_STORE, hold("KV", "get", "put")),
      ASSET_BUCKET: intercept(env.ASSET_BUCKET, hold("R2", "list")),
      DB: intercept(env.DB, {
        prepare: (real, text) => statement(real(text)),
        batch: (real, statements) =>
          batch(
            real,
            statements.map((one) => realStatements.get(one)),
          ),
      }),
      // A call that waited for this would never end.
      METER: { getByName: () => ({ settle: () => new Promise(() => {}) }) },
    },
  });

  async function releaseWave() {
    const wave = held;
    held = [];
    await Promise.all(wave.map(({ release }) => release()));
    return [...new Set(wave.map(({ store }) => store))].sort().join("+");
  }

  return async function waitsOf(send) {
    let reply = null;
    void send(gateway).then((answer) => {
      reply = answer;
    });
    const waves = [];
    // All but storage is done within a few turns of the event loop, however slow the machine.
    for (let turn = 1; !reply; turn += 1) {
      await scheduler.wait(1);
      if (!reply && turn % 10 === 0) waves.push(await releaseWave());
    }
    await releaseWave();
    expect(reply.body.result.isError).toBeUndefined();
    return waves.filter(Boolean);
  };
}

async function caller(era) {
  const gateway = testGateway();
  const { key } = await gateway.issueKey();
  const session = {
    "Mcp-Session-Id": (await gateway.rpc(key, "initialize", INITIALIZE)).headers.get("Mcp-Session-Id"),
  };
  // Well clear of the import, which would otherwise invalidate the first result.
  advanceClock(1000);
  const waitsOf = heldIsolate();
  return (name, args) =>
    waitsOf((on) => on[era](key, "tools/call", { name, arguments: args }, era === "rpc" ? session : {}));
}

test.for(["rpc", "modern"])(
  "a search waits for KV once when cold, and then for its own query alone (%s)",
  async (era) => {
    const call = await caller(era);
    const search = (limit) => call("fetch_deals", { sector_id: "/retail/auto", limit });
    expect(await search(1)).toEqual(["KV", "D1"]);
    expect(await search(1)).toEqual([]);
    for (let second = 1; second <= 25; second += 1) {
      advanceClock(1000);
      expect([await search(1), await search(1 + second)]).toEqual([[], ["D1"]]);
    }
  },
);

test.for(["vet", "auto dealer Calgary", "zzz"])(
  "resolving %j reads its counts with the vocabulary when cold",
  async (intent) => {
    const call = await caller("modern");
    expect(await call("resolve_sector_id", { intent })).toEqual(["KV", "D1"]);
    expect(await call("resolve_sector_id", { intent: "plumber" })).toEqual(["D1"]);
  },
);

test("a match reads the business, then its twins and files, and then charges", async () => {
  const call = await caller("modern");
  expect(await call("match_buyer", { profile_id })).toEqual(["KV", "D1", "D1+R2", "D1"]);
  expect(await call("match_buyer", { profile_id, buyer_ref: "another" })).toEqual(["D1", "D1+R2", "D1"]);
});
