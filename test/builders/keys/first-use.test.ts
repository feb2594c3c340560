import { env } from "cloudflare:workers";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { randomHex, sha256Hex } from "../../../src/platform/digest.ts";
import { advanceClock } from "../../support/clock.ts";
import { intercept, outage, testGateway } from "../../support/gateway.ts";

const ENTRY = { email: "dev@local", name: "Local Dev", created_at: "2026-02-25T00:00:00Z" };
const planted = [];

async function putPlain(value = ENTRY, { key = `pk_live_${randomHex(16)}`, ...options } = {}) {
  await env.API_KEYS.put(key, typeof value === "string" ? value : JSON.stringify(value), options);
  planted.push(key);
  return key;
}
afterEach(() => Promise.all(planted.splice(0).map((key) => env.API_KEYS.delete(key))));

const statusOf = async (key, gateway = testGateway()) => (await gateway.rpc(key, "tools/list")).status;
const withKv = (replacements) => testGateway({ env: { API_KEYS: intercept(env.API_KEYS, replacements) } });
const hashed = async (key) => env.API_KEYS.get(`key:${await sha256Hex(key)}`, "json");
const rowsOf = async (key) =>
  (
    await env.DB.prepare("SELECT * FROM api_keys WHERE hash = ?")
      .bind(await sha256Hex(key))
      .all()
  ).results;
const listed = async (key) => {
  const [{ id }] = await rowsOf(key);
  return (await testGateway().admin("GET", "keys?limit=1000")).body.keys.find((view) => view.id === id);
};
const revoke = async (key) => testGateway().admin("POST", `keys/${(await rowsOf(key))[0].id}/revoke`);
const remove = async (key) => testGateway().admin("DELETE", `keys/${(await rowsOf(key))[0].id}`);

function capturedLog() {
  const spy = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.join("\n");
}

test("a plain entry works on first use, and is then stored only as a hash, and listed", async () => {
  const key = await putPlain();
  expect(await statusOf(key)).toBe(200);
  expect(await env.API_KEYS.get(key)).toBeNull();
  expect(await listed(key)).toMatchObject({ ...ENTRY, created_at: "2026-02-25T00:00:00.000Z", status: "active" });
  const audit = await testGateway().admin("GET", "audit");
  expect(JSON.stringify([await hashed(key), await rowsOf(key), audit.text])).not.toContain(key.slice(12));
  expect(await statusOf(key, testGateway({ env: { DB: undefined } }))).toBe(200);
});

test("its first call is metered", async () => {
  const key = await putPlain({ email: "metered@local" });
  const gateway = testGateway({ env: { METER: env.METER } });
  await gateway.send("POST", "/api/tools/resolve_sector_id", { intent: "vet" }, { "X-API-Key": key });
  await vi.waitFor(async () => {
    const { usage } = (await gateway.admin("GET", "usage")).body;
    expect(usage).toContainEqual(expect.objectContaining({ email: "metered@local", calls: 1 }));
  }, 60_000);
});

describe.each([
  ["revoked", revoke],
  ["deleted", remove],
])("once %s", (_status, end) => {
  test("putting the entry back does not revive it, by use or by migration", async () => {
    const key = await putPlain();
    await statusOf(key);
    await end(key);
    await putPlain({ email: "other@local" }, { key });
    expect(await statusOf(key)).toBe(401);
    await putPlain(ENTRY, { key });
    await testGateway().admin("POST", "keys/migrate");
    expect([await statusOf(key), await env.API_KEYS.get(key)]).toEqual([401, null]);
  });

  test("a location that still sees only the plain entry refuses it", async () => {
    const key = await putPlain();
    await statusOf(key);
    await end(key);
    expect(await statusOf(key, withKv({ get: async (_, name) => (name === key ? JSON.stringify(ENTRY) : null) }))).toBe(
      401,
    );
    expect(await statusOf(key)).toBe(401);
  });

  test("a first use that was still writing KV does not undo that", async () => {
    const key = await putPlain();
    const put = vi.fn((real, ...args) => real(...args));
    put.mockImplementationOnce((real, ...args) => end(key).then(() => real(...args)));
    expect([await statusOf(key, withKv({ put })), await statusOf(key)]).toEqual([401, 401]);
  });
});

test("a revocation that only KV knows of outlasts the entry being put back and migrated", async () => {
  const key = await putPlain();
  await statusOf(key);
  await env.API_KEYS.put(`key:${await sha256Hex(key)}`, JSON.stringify({ ...(await hashed(key)), status: "revoked" }));
  await putPlain(ENTRY, { key });
  await testGateway().admin("POST", "keys/migrate");
  expect([await statusOf(key), await env.API_KEYS.get(key)]).toEqual([401, null]);
});

test("many first uses at once all pass, and make one key", async () => {
  const key = await putPlain();
  const shared = testGateway();
  const gateways = [shared, shared, shared, testGateway(), testGateway(), testGateway()];
  expect(new Set(await Promise.all(gateways.map((gateway) => statusOf(key, gateway))))).toEqual(new Set([200]));
  const rows = await rowsOf(key);
  expect(rows).toMatchObject([{ id: (await hashed(key)).id }]);
  const events = await env.DB.prepare("SELECT action FROM audit_log WHERE subject = ?").bind(rows[0].id).all();
  expect(events.results).toEqual([{ action: "key.migrate" }]);
});

test("it goes on working while KV has the plain entry gone and the hashed one not yet there", async () => {
  const key = await putPlain();
  const lagging = withKv({ get: async (real, name) => (name.startsWith("key:") ? null : real(name)) });
  expect(await statusOf(key, lagging)).toBe(200);
  advanceClock(30_000);
  expect(await statusOf(key, lagging)).toBe(200);
  await revoke(key);
  advanceClock(30_000);
  expect(await statusOf(key, lagging)).toBe(401);
});

test.each([
  ["before it commits", () => Promise.reject(new Error("D1_ERROR: Network connection lost."))],
  ["after it commits", (real, batch) => real(batch).then(() => Promise.reject(new Error("D1_ERROR: reset")))],
])("when D1 fails %s, the key is refused with 503 and not lost", async (_when, batch) => {
  const key = await putPlain();
  expect(await statusOf(key, testGateway({ env: { DB: intercept(env.DB, { batch }) } }))).toBe(503);
  expect(await hashed(key)).toBeNull();
  expect([await statusOf(key), (await rowsOf(key)).length]).toEqual([200, 1]);
});

test("with no migrations, the refusal names the command", async () => {
  const batch = () => Promise.reject(new Error("D1_ERROR: no such table: audit_log: SQLITE_ERROR"));
  const reply = await testGateway({ env: { DB: intercept(env.DB, { batch }) } }).rpc(await putPlain(), "tools/list");
  expect(reply.body.error).toContain("npx wrangler d1 migrations apply DB --local");
});

test("when KV cannot be written, the key works and its entry stays until it can", async () => {
  const log = capturedLog();
  const key = await putPlain();
  expect(await statusOf(key, withKv({ put: outage }))).toBe(200);
  expect(log()).toContain("key_rehash_failed");
  expect(await env.API_KEYS.get(key)).not.toBeNull();
  expect([await statusOf(key), await env.API_KEYS.get(key)]).toEqual([200, null]);
});

test("past KV's daily writes, `keys migrate` names the quota", async () => {
  await putPlain();
  const put = () => Promise.reject(new Error("KV put() limit exceeded for the day."));
  expect((await withKv({ put }).admin("POST", "keys/migrate")).body.quota).toBe("KV writes");
});

test("an unknown key costs two KV reads and nothing else", async () => {
  const get = vi.fn((real, ...args) => real(...args));
  const API_KEYS = intercept(env.API_KEYS, { get, list: outage, put: outage, delete: outage });
  expect(await statusOf(`pk_live_${randomHex(16)}`, testGateway({ env: { API_KEYS, DB: undefined } }))).toBe(401);
  expect(get).toHaveBeenCalledTimes(2);
});

test.each([
  ["'{email:dev@local}'", "its value is not JSON"],
  ["", "its value is not JSON"],
  ['"dev@local"', "must be a JSON object"],
  [{ name: "No address" }, "email: must be an email address"],
  [{ ...ENTRY, scopes: "read" }, "scopes:"],
  [{ ...ENTRY, expires_at: "soon" }, "expires_at: must be a time"],
  [{ ...ENTRY, active: false }, "active: marks the key as switched off"],
  [{ ...ENTRY, isActive: false }, "is_active: marks the key as switched off"],
  [{ ...ENTRY, expiresAt: "soon" }, "expires_at: must be a time"],
  [{ ...ENTRY, status: "Revoked" }, "status: marks the key as switched off"],
  [{ ...ENTRY, revoked_at: "2026-03-01" }, "revoked_at: marks the key as switched off"],
])("the entry %j is refused, and the log says why without the key", async (value, cause) => {
  const log = capturedLog();
  const key = await putPlain(value);
  const reply = await testGateway({ env: { DB: undefined } }).rpc(key, "tools/list");
  expect([reply.status, reply.text]).toEqual([401, '{"error":"Unauthorized"}']);
  expect(log()).toMatch(new RegExp(`plain_key_unreadable.*${cause}`));
  expect(log()).not.toContain(key.slice(12));
  expect(await env.API_KEYS.get(key)).not.toBeNull();
});

test.each([
  [`\uFEFF${JSON.stringify(ENTRY)}\r\n`],
  [{ email: " Dev@LOCALHOST " }],
  [
    {
      ...ENTRY,
      created_at: "last week",
      plan: "pro",
      active: true,
      status: "active",
      revoked: false,
      revoked_at: null,
    },
  ],
])("the entry %j works", async (value) => {
  expect(await statusOf(await putPlain(value))).toBe(200);
});

test("an entry's scopes, rate limit and TTL stay with its key", async () => {
  const terms = { scopes: ["assets:read"], rate_limit: { requests: 5, seconds: 60 } };
  const expiration = Math.floor(Date.now() / 1000) + 86_400;
  const [used, migrated] = await Promise.all([1, 2].map(() => putPlain({ ...ENTRY, ...terms }, { expiration })));
  await statusOf(used);
  await testGateway().admin("POST", "keys/migrate");
  for (const key of [used, migrated]) {
    expect(await listed(key)).toMatchObject({ ...terms, expires_at: new Date(expiration * 1000).toISOString() });
  }
});

test("the operator can name dev@local anywhere, and the public cannot", async () => {
  await statusOf(await putPlain());
  const gateway = testGateway();
  for (const list of ["keys", "usage", "charges"]) {
    expect((await gateway.admin("GET", `${list}?email=dev@local`)).status).toBe(200);
  }
  expect((await gateway.admin("PATCH", "builders/Dev@local", { monthly_budget_cents: 5 })).status).toBe(200);
  expect((await gateway.admin("GET", "builders/dev@local")).body.monthly_budget_cents).toBe(5);
  expect((await gateway.issueKey({ email: "dev@local" })).email).toBe("dev@local");
  expect((await gateway.admin("GET", "builders/local")).status).toBe(400);
  expect((await gateway.send("POST", "/admin/request", { email: "dev@local", name: "Dev" })).status).toBe(400);
});

test("with no .dev.vars, the refusal names the command", async () => {
  const reply = await testGateway({ env: { ADMIN_SECRET: undefined } }).rpc(await putPlain(), "tools/list");
  expect([reply.status, reply.body.error]).toEqual([503, expect.stringContaining("npx edgewicket dev-vars")]);
});
