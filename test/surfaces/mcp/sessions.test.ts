import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { advanceClock } from "../../support/clock.ts";
import { intercept, outage, testGateway } from "../../support/gateway.ts";

const INITIALIZE = { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "test", version: "1" } };
const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

async function openSession(gateway = testGateway()) {
  const { key } = await gateway.issueKey();
  const id = (await gateway.rpc(key, "initialize", INITIALIZE)).headers.get("Mcp-Session-Id");
  const headers = { "Mcp-Session-Id": id };
  return {
    key,
    id,
    recordName: `session:${id.split(".")[0]}`,
    list: async (on = gateway) => (await on.rpc(key, "tools/list", {}, headers)).status,
    end: async (on = gateway) =>
      (await on.send("DELETE", "/mcp", undefined, { ...headers, Authorization: `Bearer ${key}` })).status,
  };
}

test("a session is recorded under its TTL, without its id", async () => {
  const session = await openSession(testGateway({ env: { SESSION_TTL_SECONDS: "600" } }));
  const { keys } = await env.SESSION_STORE.list({ prefix: session.recordName });
  expect(keys[0].expiration - Date.now() / 1000).toBeCloseTo(600, -2);
  const record = await env.SESSION_STORE.get(session.recordName);
  expect(JSON.parse(record)).toMatchObject({ v: 1, revision: "2025-06-18", client: "test" });
  expect(record + keys[0].name).not.toContain(session.id);
});

test.for(["true", "false"])("another isolate serves it before KV shows it, with resuming %s", async (resume) => {
  const session = await openSession();
  const SESSION_STORE = intercept(env.SESSION_STORE, { get: async () => null });
  expect(await session.list(testGateway({ env: { SESSION_STORE, SESSION_RESUME: resume } }))).toBe(200);
});

test("a forged id or another key's gets 404, and the client can start afresh with it still set", async () => {
  const gateway = testGateway();
  const [mine, theirs] = [await openSession(gateway), await openSession(gateway)];
  const laterIssue = mine.id.replace(/\.\d/, ".2");
  for (const id of ["nonsense", crypto.randomUUID(), "x".repeat(5000), theirs.id, laterIssue]) {
    const headers = { "Mcp-Session-Id": id };
    expect((await gateway.rpc(mine.key, "tools/list", {}, headers)).status).toBe(404);
    expect((await gateway.rpc(mine.key, "initialize", INITIALIZE, headers)).status).toBe(200);
    expect((await gateway.modern(mine.key, "tools/list", {}, headers)).status).toBe(200);
  }
});

test("a session never stands in for the key", async () => {
  const { id } = await openSession();
  const list = { jsonrpc: "2.0", id: 1, method: "tools/list" };
  expect((await testGateway().send("POST", "/mcp", list, { "Mcp-Session-Id": id })).status).toBe(401);
});

test("DELETE ends it on every isolate", async () => {
  const session = await openSession();
  const elsewhere = testGateway();
  expect(await session.list(elsewhere)).toBe(200);
  expect(await session.end()).toBe(204);
  expect([await session.list(), await session.list(testGateway()), await session.end()]).toEqual([404, 404, 404]);
  advanceClock(10_000);
  expect(await session.list(elsewhere)).toBe(404);
});

test("a lapsed session is resumed, unless SESSION_RESUME is false, and none outlives 30 days", async () => {
  const session = await openSession();
  await env.SESSION_STORE.delete(session.recordName);
  advanceClock(29 * DAY);
  expect(await session.list(testGateway({ env: { SESSION_RESUME: "false" } }))).toBe(404);
  expect(await session.list(testGateway())).toBe(200);
  expect(await env.SESSION_STORE.get(session.recordName)).not.toBeNull();
  advanceClock(2 * DAY);
  expect(await session.list()).toBe(404);
});

test("use slides the TTL, with few writes", async () => {
  let writes = 0;
  const SESSION_STORE = intercept(env.SESSION_STORE, {
    put(real, ...args) {
      writes += 1;
      return real(...args);
    },
  });
  const session = await openSession(testGateway({ env: { SESSION_STORE, SESSION_RESUME: "false" } }));
  for (let step = 0; step < 24; step += 1) {
    advanceClock(5 * MINUTE);
    expect(await session.list()).toBe(200);
  }
  expect(writes).toBeLessThanOrEqual(8);
  advanceClock(61 * MINUTE);
  expect(await session.list()).toBe(404);
});

test("sessions work while their store is down, but DELETE does not claim to have", async () => {
  const down = { env: { SESSION_STORE: intercept(env.SESSION_STORE, { get: outage, put: outage }) } };
  const session = await openSession(testGateway(down));
  expect([await session.list(testGateway(down)), await session.end()]).toEqual([200, 503]);
});
