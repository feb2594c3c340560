import { runDurableObjectAlarm, runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { sha256Hex } from "../../../src/platform/digest.ts";
import { advanceClock } from "../../support/clock.ts";
import { intercept, outage, testGateway } from "../../support/gateway.ts";
import { packOf, READ_ONLY, tool } from "../../support/tools.ts";

const packs = [
  packOf([
    tool("echo"),
    tool("cached", { ...READ_ONLY, cache: { seconds: 600 } }),
    tool("broken", { handler: outage }),
  ]),
];
const isolate = (bindings = {}, options = {}) =>
  testGateway({ packs, env: { METER: env.METER, ...bindings }, ...options });
const admin = isolate();
const call = (on, key, name = "echo") => on.rpc(key, "tools/call", { name });

/** How many of `count` calls at once are admitted. A second passes first, so that they settle without waiting. */
async function admitted(on, key, count, name) {
  advanceClock(1000);
  const replies = await Promise.all(Array.from({ length: count }, () => call(on, key, name)));
  return replies.filter(({ status }) => status === 200).length;
}

function meterWith(replacements) {
  return { getByName: (name) => intercept(env.METER.getByName(name), replacements) };
}

describe("the rate limit", () => {
  test("is shared by a key and those that replace it", async () => {
    const gateway = isolate();
    const first = await admin.issueKey({ rate_limit: { requests: 5, seconds: 3600 } });
    const rotated = async ({ id }) => (await admin.admin("POST", `keys/${id}/rotate`, { grace_seconds: 600 })).body;
    const third = await rotated(await rotated(first));
    expect(await admitted(gateway, first.key, 3)).toBe(3);
    expect(await admitted(gateway, third.key, 5)).toBe(2);
    expect(await admitted(gateway, (await rotated(third)).key, 5)).toBe(0);
  });

  test("refuses with the limit and the wait, and refills", async () => {
    const gateway = isolate();
    const { key, email } = await admin.issueKey({ rate_limit: { requests: 3, seconds: 60 } });
    expect(await admitted(gateway, key, 5)).toBe(3);
    const refused = await call(gateway, key);
    expect([refused.status, refused.headers.get("Retry-After")]).toEqual([429, "20"]);
    expect(refused.body).toMatchObject({ error: expect.stringContaining("3 requests in 60 s"), limit: "rate" });
    expect(await admitted(gateway, (await admin.issueKey({ email })).key, 5)).toBe(5);
    advanceClock(20_000);
    expect(await admitted(gateway, key, 5)).toBe(1);
  });

  test("is 600 a minute by default, and counts each request of a batch", async () => {
    const gateway = isolate({ METER: undefined });
    const { key } = await admin.issueKey();
    advanceClock(0);
    const batch = Array.from({ length: 20 }, (_, id) => ({ jsonrpc: "2.0", id, method: "ping" }));
    for (let sent = 0; sent < 600; sent += 20)
      expect((await gateway.send("POST", "/mcp", batch, { "X-API-Key": key })).status).toBe(200);
    expect((await call(gateway, key)).status).toBe(429);
  });

  test("is shared between isolates from their first settlement", async () => {
    const { key } = await admin.issueKey({ rate_limit: { requests: 10, seconds: 86_400 } });
    const [first, second] = [isolate(), isolate()];
    expect(await admitted(first, key, 6)).toBe(6);
    expect(await admitted(second, key, 1)).toBe(1);
    expect(await admitted(second, key, 10)).toBe(3);
  });

  test.for([
    ["down", meterWith({ settle: outage })],
    ["unbound", undefined],
  ])("is kept by the local bucket while the Meter is %s", async ([, METER]) => {
    const { key } = await admin.issueKey({ rate_limit: { requests: 4, seconds: 86_400 } });
    const gateway = isolate({ METER });
    expect([await admitted(gateway, key, 3), await admitted(gateway, key, 3)]).toEqual([3, 1]);
  });

  test("makes no call wait for the Meter, and asks it once for many calls", async () => {
    const answer = Promise.withResolvers();
    const asked = Promise.withResolvers();
    let settlements = 0;
    const METER = meterWith({
      async settle(real, ...args) {
        settlements += 1;
        asked.resolve();
        await answer.promise;
        return real(...args);
      },
    });
    const { key } = await admin.issueKey();
    const gateway = isolate({ METER }, { settle: false });
    expect(await admitted(gateway, key, 30)).toBe(30);
    await asked.promise;
    expect(settlements).toBe(1);
    answer.resolve();
  });
});

describe("the monthly quota", () => {
  test("is shared by a builder's keys, leaves lists free, and can be raised", async () => {
    const { key, email } = await admin.issueKey();
    const second = await admin.issueKey({ email });
    await admin.admin("PATCH", `builders/${email}`, { monthly_calls: 5 });
    const gateway = isolate();
    expect([await admitted(gateway, key, 3), await admitted(gateway, second.key, 1)]).toEqual([3, 1]);
    expect(await admitted(gateway, second.key, 4)).toBe(1);
    const refused = await call(gateway, second.key);
    expect(refused.body).toMatchObject({ error: expect.stringMatching(/5 calls.*-01T00:00/), limit: "monthly_calls" });
    expect(Number(refused.headers.get("Retry-After"))).toBeGreaterThan(0);
    expect((await gateway.rpc(key, "tools/list")).status).toBe(200);

    await admin.admin("PATCH", `builders/${email}`, { monthly_calls: 7 });
    await admitted(gateway, second.key, 1);
    expect(await admitted(gateway, second.key, 5)).toBe(2);
  });

  test("once spent is refused by a new isolate too, until the next month", async () => {
    const { key, email } = await admin.issueKey();
    await admin.admin("PATCH", `builders/${email}`, { monthly_calls: 2 });
    await admitted(isolate(), key, 2);
    await admin.admin("GET", `usage?email=${email}`);
    await admin.cron();
    expect(await admitted(isolate(), key, 1)).toBe(0);
    advanceClock(31 * 86_400_000);
    expect(await admitted(isolate(), key, 3)).toBe(2);
  });
});

test.for([
  ["revoked", ({ id }) => admin.admin("POST", `keys/${id}/revoke`), 401],
  ["deleted", ({ id }) => admin.admin("DELETE", `keys/${id}`), 401],
  ["suspended", ({ email }) => admin.admin("PATCH", `builders/${email}`, { suspended: true }), 403],
])("a %s key in use stops at its next settlement, though KV serves the old record", async ([, end, status]) => {
  const issued = await admin.issueKey();
  const stale = await env.API_KEYS.get(`key:${await sha256Hex(issued.key)}`);
  const isolates = [1, 2].map(() => isolate({ API_KEYS: intercept(env.API_KEYS, { get: async () => stale }) }));
  for (const gateway of isolates) await admitted(gateway, issued.key, 1);
  await end(issued);
  advanceClock(1000);
  for (const gateway of isolates) {
    await call(gateway, issued.key);
    expect((await call(gateway, issued.key)).status).toBe(status);
  }
  advanceClock(30_000);
  expect((await call(isolates[0], issued.key)).status).toBe(status);
});

describe("usage", () => {
  const usageOf = async (email) =>
    (await admin.admin("GET", `usage?email=${email}`)).body.usage
      .map(({ tool, calls, errors, cached }) => [tool, calls, errors, cached])
      .sort();

  test("is counted by builder, tool and day, with errors and cache hits", async () => {
    const { key, email } = await admin.issueKey();
    const gateway = isolate();
    await admitted(gateway, key, 1, "cached");
    await admitted(gateway, key, 2, "cached");
    await admitted(isolate(), key, 2, "broken");
    await admitted(gateway, key, 1, "no_such_tool");
    advanceClock(86_400_000);
    await admitted(gateway, key, 1, "broken");
    expect(await usageOf(email)).toEqual([
      ["broken", 1, 1, 0],
      ["broken", 2, 2, 0],
      ["cached", 3, 0, 2],
    ]);
    expect((await admin.admin("GET", `keys?email=${email}`)).body.keys[0].last_used_at).toBe(new Date().toISOString());
  });

  test.for(["before", "after"])("is exact when the Meter fails %s counting a report", async (when) => {
    let failures = 1;
    const METER = meterWith({
      async settle(real, ...args) {
        if (failures-- <= 0) return real(...args);
        if (when === "after") await real(...args);
        return outage();
      },
    });
    const { key, email } = await admin.issueKey();
    const gateway = isolate({ METER });
    await admitted(gateway, key, 3);
    await admitted(gateway, key, 2);
    expect(await usageOf(email)).toEqual([["echo", 5, 0, 0]]);
  });

  test("reaches D1 by an alarm, after which the Meter is idle", async () => {
    const { key, email } = await admin.issueKey();
    await admitted(isolate(), key, 2);
    const { id } = (await admin.admin("GET", `builders/${email}`)).body;
    await runDurableObjectAlarm(env.METER.getByName(id));
    await expect
      .poll(() => env.DB.prepare("SELECT calls FROM usage WHERE builder_id = ?").bind(id).first("calls"), {
        timeout: 60_000,
      })
      .toBe(2);
    expect(await runDurableObjectAlarm(env.METER.getByName(id))).toBe(false);
  });
});

test("an alarm that was lost is set again by the next report", async () => {
  const gateway = isolate();
  const { key, email } = await admin.issueKey();
  const meter = env.METER.getByName((await admin.admin("GET", `builders/${email}`)).body.id);
  await admitted(gateway, key, 1);
  await meter.flush();
  await admitted(gateway, key, 1);
  await runInDurableObject(meter, (_, { storage }) => storage.deleteAlarm());
  await admitted(gateway, key, 1);
  await runDurableObjectAlarm(meter);
  expect((await testGateway().admin("GET", `usage?email=${email}`)).body.usage).toMatchObject([{ calls: 3 }]);
});
