import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { sha256Hex } from "../../../src/platform/digest.ts";
import { advanceClock } from "../../support/clock.ts";
import { intercept, outage, testGateway } from "../../support/gateway.ts";

const gateway = testGateway();
/** On an isolate that has never seen the key. */
const statusOf = async (key) => (await testGateway().rpc(key, "tools/list")).status;
const keysOf = async (email) => (await gateway.admin("GET", `keys?email=${email}`)).body.keys;

describe("creating", () => {
  test("a builder can have several keys, under one address whatever its case", async () => {
    const first = await gateway.issueKey({ email: "Twice@Example.com" });
    const second = await gateway.issueKey({ email: "twice@example.COM", scopes: ["assets:read"] });
    const listed = await keysOf("twice@example.com");
    expect(listed).toMatchObject([
      { id: second.id, prefix: second.key.slice(0, 12), status: "active", scopes: ["assets:read"], last_used_at: null },
      { id: first.id, scopes: ["*"] },
    ]);
    expect(JSON.stringify(listed)).not.toMatch(/[0-9a-f]{32}/);
  });

  test.for([
    [{ email: "nobody" }, "email"],
    [{ scopes: ["everything"] }, "scopes"],
    [{ scopes: [] }, "scopes"],
    [{ scope: "assets:read" }, "scope"],
    [{ expires_at: "next week" }, "expires_at"],
    [{ rate_limit: { requests: 0, seconds: 60 } }, "rate_limit"],
  ])("%j is refused, naming %s", async ([terms, field]) => {
    const reply = await gateway.admin("POST", "keys", { email: "a@example.com", name: "A", ...terms });
    expect([reply.status, reply.body.error]).toEqual([400, expect.stringContaining(field)]);
  });

  test("a key that expires at the end of 9999, west of UTC, works on every isolate", async () => {
    const { key, status } = await gateway.issueKey({ expires_at: "9999-12-31T23:59:59-05:00" });
    expect([status, (await testGateway().rpc(key, "tools/list")).status]).toEqual(["active", 200]);
  });

  test("the list pages without a gap", async () => {
    const email = "paged@example.com";
    const ids = [];
    for (let count = 0; count < 5; count += 1) ids.unshift((await gateway.issueKey({ email })).id);
    const first = (await gateway.admin("GET", `keys?email=${email}&limit=3`)).body;
    const rest = (await gateway.admin("GET", `keys?email=${email}&limit=3&cursor=${first.next_cursor}`)).body;
    expect([...first.keys, ...rest.keys].map(({ id }) => id)).toEqual(ids);
    expect(rest.next_cursor).toBeUndefined();
  });
});

describe("ending", () => {
  test("a revoked key is told so, and stays listed", async () => {
    const { id, key, email } = await gateway.issueKey();
    await gateway.admin("POST", `keys/${id}/revoke`);
    expect((await gateway.rpc(key, "tools/list")).body).toEqual({
      error: "Unauthorized",
      hint: expect.stringContaining("revoked"),
    });
    expect(await statusOf(key)).toBe(401);
    expect(await keysOf(email)).toMatchObject([{ status: "revoked" }]);
  });

  test("a deleted key is unknown", async () => {
    const { id, key, email } = await gateway.issueKey();
    await gateway.admin("DELETE", `keys/${id}`);
    expect((await testGateway().rpc(key, "tools/list")).text).toBe('{"error":"Unauthorized"}');
    expect([await keysOf(email), await env.API_KEYS.get(`key:${await sha256Hex(key)}`)]).toEqual([[], null]);
    expect((await gateway.admin("DELETE", `keys/${id}`)).status).toBe(404);
  });

  test("a key pasted in place of its id is not repeated", async () => {
    const { key } = await gateway.issueKey();
    const reply = await gateway.admin("POST", `keys/${key}/revoke`);
    expect(reply.status).toBe(404);
    expect(reply.text).not.toContain(key);
  });

  test("suspending stops all of a builder's keys, new ones too, until it is lifted", async () => {
    const { key, email } = await gateway.issueKey();
    await gateway.admin("PATCH", `builders/${email}`, { suspended: true });
    const later = await gateway.issueKey({ email });
    expect([await statusOf(key), await statusOf(later.key)]).toEqual([403, 403]);
    await gateway.admin("PATCH", `builders/${email}`, { suspended: false });
    expect([await statusOf(key), await statusOf(later.key)]).toEqual([200, 200]);
  });
});

describe("rotating", () => {
  test("keeps the terms, and the old key works through the grace period", async () => {
    const terms = {
      scopes: ["marketplace:read"],
      expires_at: "2099-01-01T00:00:00.000Z",
      rate_limit: { requests: 9, seconds: 5 },
    };
    const old = await gateway.issueKey(terms);
    const { body: rotated } = await gateway.admin("POST", `keys/${old.id}/rotate`, { grace_seconds: 60 });
    expect(rotated).toMatchObject(terms);
    expect([await statusOf(old.key), await statusOf(rotated.key)]).toEqual([200, 200]);
    advanceClock(61_000);
    expect([await statusOf(old.key), await statusOf(rotated.key)]).toEqual([401, 200]);
  });

  test("ten times at once makes one key", async () => {
    const { id, key, email } = await gateway.issueKey();
    const replies = await Promise.all(
      Array.from({ length: 10 }, () => gateway.admin("POST", `keys/${id}/rotate`, { grace_seconds: 0 })),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([201, ...Array(9).fill(409)]);
    expect([(await keysOf(email)).length, await statusOf(key)]).toEqual([2, 401]);
  });

  test("cannot bring a revoked key back", async () => {
    const { id } = await gateway.issueKey();
    await gateway.admin("POST", `keys/${id}/revoke`);
    expect((await gateway.admin("POST", `keys/${id}/rotate`)).body.error).toContain("revoked");
  });
});

test("each action is in the audit log", async () => {
  const { id, email } = await gateway.issueKey();
  await gateway.admin("POST", `keys/${id}/rotate`);
  await gateway.admin("POST", `keys/${id}/revoke`);
  await gateway.admin("DELETE", `keys/${id}`);
  await gateway.admin("PATCH", `builders/${email}`, { monthly_calls: 5 });
  const { audit } = (await gateway.admin("GET", "audit?limit=5")).body;
  expect(audit.map(({ action, subject }) => [action, subject]).reverse()).toEqual([
    ...["create", "rotate", "revoke", "delete"].map((action) => [`key.${action}`, id]),
    ["builder.update", email],
  ]);
});

describe("KV follows D1", () => {
  const unwritable = testGateway({ env: { API_KEYS: intercept(env.API_KEYS, { put: outage, delete: outage }) } });

  test("after a write that failed, with a warning meanwhile", async () => {
    const { id, key, warning } = await unwritable.issueKey();
    expect([warning, await statusOf(key)]).toEqual([expect.stringContaining("API_KEYS"), 401]);
    await gateway.cron();
    expect(await statusOf(key)).toBe(200);
    await unwritable.admin("POST", `keys/${id}/revoke`);
    await gateway.cron();
    expect(await statusOf(key)).toBe(401);
  });

  test("after an older write lands last", async () => {
    const { id, key } = await gateway.issueKey();
    const name = `key:${await sha256Hex(key)}`;
    const active = await env.API_KEYS.get(name);
    await gateway.admin("POST", `keys/${id}/revoke`);
    await gateway.cron();
    await env.API_KEYS.put(name, active);
    await gateway.cron();
    expect(await statusOf(key)).toBe(401);
  });

  test("when KV refuses a second write within a second", async () => {
    let refusals = 1;
    const put = (real, ...args) =>
      refusals-- > 0 ? Promise.reject(new Error("KV PUT failed: 429 Too Many Requests")) : real(...args);
    const { key, warning } = await testGateway({ env: { API_KEYS: intercept(env.API_KEYS, { put }) } }).issueKey();
    expect([warning, await statusOf(key)]).toEqual([undefined, 200]);
  });
});

describe("keys stored the plain way", () => {
  const store = (key, value) => env.API_KEYS.put(key, typeof value === "string" ? value : JSON.stringify(value));
  const migrate = async (on = gateway) => (await on.admin("POST", "keys/migrate")).body;

  test("are rehashed and deleted, and one that cannot be read is left alone", async () => {
    const [key, broken] = ["pk_live_storedplainly0001", "pk_live_storedplainly0002"];
    await store(key, { email: "Plain@Example.com", name: "Plain", created_at: "2025-01-02T03:04:05Z" });
    await store(broken, "not json");
    expect(await migrate()).toMatchObject({ migrated: 1, skipped: [{ prefix: "pk_live_stor" }] });
    expect([await statusOf(key), await env.API_KEYS.get(key), await env.API_KEYS.get(broken)]).toEqual([
      200,
      null,
      "not json",
    ]);
    expect(await keysOf("plain@example.com")).toMatchObject([{ created_at: "2025-01-02T03:04:05.000Z" }]);
    await env.API_KEYS.delete(broken);
  });

  test("are not lost when KV cannot be written, and do not undo a revocation", async () => {
    const key = "pk_live_storedplainly0003";
    const entry = { email: "again@example.com" };
    await store(key, entry);
    const failed = await migrate(testGateway({ env: { API_KEYS: intercept(env.API_KEYS, { put: outage }) } }));
    expect(failed.error).toContain("Nothing is lost");
    await migrate();
    expect(await statusOf(key)).toBe(200);
    await gateway.admin("POST", `keys/${(await keysOf(entry.email))[0].id}/revoke`);
    await store(key, entry);
    await migrate();
    expect(await statusOf(key)).toBe(401);
  });
});
