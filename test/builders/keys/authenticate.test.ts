import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { sha256Hex } from "../../../src/platform/digest.ts";
import { advanceClock } from "../../support/clock.ts";
import { ADMIN_SECRET, intercept, outage, testGateway } from "../../support/gateway.ts";

const LIST = { jsonrpc: "2.0", id: 1, method: "tools/list" };
const UNKNOWN_KEY = `pk_live_${"0".repeat(32)}`;
const list = (gateway, headers) => gateway.send("POST", "/mcp", LIST, headers);

function countingReads() {
  const reads = [];
  const API_KEYS = intercept(env.API_KEYS, {
    get(real, name, options) {
      reads.push(name);
      return real(name, options);
    },
  });
  return { reads, API_KEYS };
}

describe("a key", () => {
  test.for([
    ["Authorization", "Bearer "],
    ["Authorization", "bearer "],
    ["Authorization", "BEARER   "],
    ["X-API-Key", ""],
  ])("travels as %s: %s", async ([header, scheme]) => {
    const gateway = testGateway();
    const { key } = await gateway.issueKey();
    expect(key).toMatch(/^pk_live_[0-9a-f]{32}$/);
    expect((await list(testGateway(), { [header]: scheme + key })).status).toBe(200);
  });

  test.for([
    {},
    { Authorization: "Bearer nonsense" },
    { Authorization: `Bearer ${UNKNOWN_KEY}` },
    { Authorization: `Bearer ${ADMIN_SECRET}` },
  ])("that is missing or unknown gets the same bare 401: %j", async (headers) => {
    const reply = await list(testGateway(), headers);
    expect([reply.status, reply.text]).toEqual([401, '{"error":"Unauthorized"}']);
    expect(reply.headers.get("WWW-Authenticate")).toMatch(/^Bearer/);
  });

  test.for(["$" + "{MY_SECRET}", "$MY_SECRET", "%MY_SECRET%", "{env:MY_SECRET}", "<MY_SECRET>"])(
    "that is the placeholder %s gets a hint that does not repeat it",
    async (placeholder) => {
      const reply = await list(testGateway(), { Authorization: `Bearer ${placeholder}` });
      expect(reply.status).toBe(401);
      expect(reply.body.hint).toContain("unexpanded variable");
      expect(reply.text).not.toContain("MY_SECRET");
    },
  );

  test("stops at its expiry, even while cached", async () => {
    const gateway = testGateway();
    const { key } = await gateway.issueKey({ expires_at: new Date(Date.now() + 8000).toISOString() });
    expect((await gateway.rpc(key, "tools/list")).status).toBe(200);
    advanceClock(8000);
    expect((await gateway.rpc(key, "tools/list")).body).toEqual({
      error: "Unauthorized",
      hint: expect.stringContaining("expired"),
    });
  });

  test("never opens the admin API", async () => {
    const gateway = testGateway();
    const { key } = await gateway.issueKey();
    for (const path of ["keys", "businesses", "no-such-route"]) {
      expect(
        (await gateway.send("GET", `/admin/api/${path}`, undefined, { Authorization: `Bearer ${key}` })).status,
      ).toBe(401);
    }
  });

  test("is stored only as a hash", async () => {
    const { key } = await testGateway().issueKey();
    const record = await env.API_KEYS.get(`key:${await sha256Hex(key)}`);
    expect(JSON.parse(record).v).toBe(1);
    const tables = await env.DB.batch(
      ["api_keys", "audit_log"].map((table) => env.DB.prepare(`SELECT * FROM ${table}`)),
    );
    expect(JSON.stringify([record, await env.API_KEYS.list(), tables])).not.toContain(key.slice(12));
  });
});

describe("looking a key up", () => {
  test("reads nothing for a malformed key, and never D1 for an unknown one", async () => {
    const { reads, API_KEYS } = countingReads();
    const gateway = testGateway({ env: { API_KEYS, DB: undefined } });
    expect((await gateway.rpc(`pk_live_${"x".repeat(600)}`, "tools/list")).status).toBe(401);
    expect(reads).toEqual([]);
    expect((await gateway.rpc(UNKNOWN_KEY, "tools/list")).status).toBe(401);
    expect(reads).toHaveLength(2);
  });

  test("reads KV once, and again when the isolate's copy is ten seconds old", async () => {
    const { key } = await testGateway().issueKey();
    const { reads, API_KEYS } = countingReads();
    const gateway = testGateway({ env: { API_KEYS } });
    advanceClock(0);
    for (let call = 0; call < 3; call += 1) await gateway.rpc(key, "tools/list");
    expect(reads).toHaveLength(1);
    advanceClock(10_000);
    await gateway.rpc(key, "tools/list");
    expect(reads).toHaveLength(2);
  });

  test.for([
    ["down", intercept(env.API_KEYS, { get: outage })],
    ["unbound", undefined],
    ["holding a damaged record", intercept(env.API_KEYS, { get: async () => "{not json" })],
    [
      "holding a later version",
      intercept(env.API_KEYS, { get: async (real, name) => (await real(name)).replace('"v":1', '"v":2') }),
    ],
  ])("gives 503 when the store is %s", async ([, API_KEYS]) => {
    const { key } = await testGateway().issueKey();
    const reply = await testGateway({ env: { API_KEYS } }).rpc(key, "tools/list");
    expect(reply.status).toBe(503);
    expect(reply.body.error).toContain("API_KEYS");
  });

  test("refuses a record that was stored under another key's hash", async () => {
    const { key } = await testGateway().issueKey();
    const other = `pk_live_${"1".repeat(32)}`;
    await env.API_KEYS.put(`key:${await sha256Hex(other)}`, await env.API_KEYS.get(`key:${await sha256Hex(key)}`));
    expect((await testGateway().rpc(other, "tools/list")).status).toBe(401);
  });
});

describe("settings", () => {
  test.for([
    ["ADMIN_SECRET", undefined],
    ["ADMIN_SECRET", "too-short"],
    ["LEAD_FEE_CENTS", "12.50"],
    ["ALLOWED_ORIGINS", "app.example.com"],
  ])("%s = %s gives a 503 that names it", async ([name, value]) => {
    const reply = await testGateway({ env: { [name]: value } }).send("GET", "/health");
    expect(reply.status).toBe(503);
    expect(reply.body.error).toContain(name);
    expect(reply.text).not.toContain("too-short");
  });
});
