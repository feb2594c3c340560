import { env } from "cloudflare:workers";
import { describe, expect, it } from "vitest";
import { LOCAL_KEY } from "../../src/builders/keys/key-format.ts";
import { definePack, upstreamMcp } from "../../src/library.ts";
import { postmarkError } from "../e2e/support/postmark.ts";
import { MINUTE, withServices } from "../messaging/services.ts";
import { advanceClock } from "../support/clock.ts";
import { intercept, outage, testGateway } from "../support/gateway.ts";
import { backUp, execute, load } from "./support.ts";

/** What is wrong, by the name of the check. Each must come with a remedy. */
async function troubles(gateway, query = "") {
  const reply = await gateway.admin("GET", `doctor?${query}`);
  expect(reply.status).toBe(200);
  for (const name of ["ADMIN_SECRET", "TELEGRAM_BOT_TOKEN", "POSTMARK_SERVER_TOKEN"]) {
    if (gateway.env[name]) expect(reply.text).not.toContain(gateway.env[name]);
  }
  const found = {};
  for (const { name, status, detail, remedy } of reply.body.checks.filter((check) => check.status !== "ok")) {
    expect(remedy).toBeTruthy();
    found[name] = `${found[name] ?? ""}${status}: ${detail} ${remedy}\n`;
  }
  return found;
}

async function healthy(options = {}) {
  const services = await withServices({ ...options, env: { METER: env.METER } });
  await services.gateway.admin("POST", "telegram/webhook");
  return services;
}

it("finds nothing wrong with a gateway that is fully set up, and sends no message", async () => {
  const { gateway, telegram, postmark } = await healthy();
  expect(await troubles(gateway)).toEqual({});
  expect([telegram.messages, postmark.emails]).toEqual([[], []]);
});

describe("bindings", () => {
  it.each(["DB", "API_KEYS", "SESSION_STORE", "ASSET_BUCKET", "METER", "REQUEST_LIMITER"])(
    "misses %s",
    async (name) => {
      const { instance } = await healthy();
      expect((await troubles(instance({ [name]: undefined }))).Bindings).toMatch(`fault: ${name} is missing`);
    },
  );

  it("names one that does not answer", async () => {
    const { instance } = await healthy();
    expect(await troubles(instance({ ASSET_BUCKET: intercept(env.ASSET_BUCKET, { head: outage }) }))).toEqual({
      Bindings: expect.stringContaining("ASSET_BUCKET does not answer: The store is down."),
    });
  });
});

it("names a migration that is not applied, and a pack's that fails", async () => {
  const { gateway, instance } = await healthy();
  expect(await troubles(gateway, "migrations=0001_gateway.sql,1001_notes.sql")).toEqual({
    Migrations: expect.stringContaining("Not applied: 1001_notes.sql. Run `npm run deploy`"),
  });
  const packs = [definePack({ name: "memos", migrations: [{ name: "1", statements: ["ALTER TABLE absent ADD x"] }] })];
  expect((await troubles(instance({}, { packs }))).Migrations).toMatch(/memos pack fails: .*no such table: absent/);
});

it.each([
  [{ LOCAL_DEV: "true" }, "Secrets", "fault: LOCAL_DEV is on at https://gateway.example"],
  [{ PUBLIC_URL: "https://old.example" }, "Secrets", "warning: PUBLIC_URL is https://old.example"],
  [{ PUBLIC_URL: "https://old.example" }, "Telegram webhook", "fault: Button presses go to another address"],
  [{ TELEGRAM_BOT_TOKEN: "7000000002:another-token-0123456789abcdef" }, "Telegram bot", "fault:"],
  [{ TELEGRAM_CHAT_ID: "-1" }, "Telegram chat", "chat not found"],
  [{ TELEGRAM_BOT_TOKEN: "", TELEGRAM_CHAT_ID: "" }, "Telegram bot", "warning: TELEGRAM_BOT_TOKEN is not set"],
  [{ POSTMARK_SERVER_TOKEN: "another-token" }, "Email sender", "fault: Postmark answered 401"],
  [{ EMAIL_FROM: "" }, "Email sender", "fault: EMAIL_FROM is not set"],
])("with %j, reports on %s", async (settings, name, text) => {
  const { instance } = await healthy();
  expect((await troubles(instance(settings)))[name]).toContain(text);
});

it("warns of a secret that is only long", async () => {
  const ADMIN_SECRET = "ab".repeat(20);
  const headers = { Authorization: `Bearer ${ADMIN_SECRET}` };
  const reply = await testGateway({ env: { ADMIN_SECRET } }).send("GET", "/admin/api/doctor", undefined, headers);
  expect(reply.body.checks).toContainEqual(expect.objectContaining({ name: "Secrets", status: "warning" }));
});

it("finds a key in the clear and the local key, until their remedies are followed", async () => {
  const { gateway } = await healthy();
  await env.API_KEYS.put(LOCAL_KEY, JSON.stringify({ email: "local@example.com" }));
  expect((await troubles(gateway)).Keys).toContain("keys migrate");
  await gateway.admin("POST", "keys/migrate");
  const [, id] = /keys delete (\w+)/.exec((await troubles(gateway)).Keys);
  await gateway.admin("DELETE", `keys/${id}`);
  expect(await troubles(gateway)).toEqual({});
});

it("finds a cron that does not run", async () => {
  const { gateway } = await healthy();
  await gateway.issueKey();
  advanceClock(21 * MINUTE);
  expect((await troubles(gateway)).Keys).toContain("The cron has not confirmed");
  await gateway.cron();
  expect(await troubles(gateway)).toEqual({});
});

it("finds a refused message at once and a delayed one later, until a retry sends them", async () => {
  const { gateway, telegram, postmark, approved, ask } = await healthy();
  postmark.fail({ on: "/email", with: postmarkError(400, "Not a Sender Signature.") });
  await approved();
  telegram.fail({ on: "sendMessage", with: { status: 502 } });
  await ask();
  const first = (await troubles(gateway)).Messages;
  expect(first).toMatch(/1 unsent by email.*Not a Sender Signature.*outbox retry/);
  expect(first).not.toContain("by telegram");
  advanceClock(16 * MINUTE);
  expect((await troubles(gateway)).Messages).toMatch(/unsent by telegram.*502/);
  for (const service of [telegram, postmark]) service.recover();
  await gateway.admin("POST", "outbox/retry");
  expect((await troubles(gateway)).Messages).toBeUndefined();
});

it("finds an upstream that is down", async () => {
  // The tests' `fetch` reaches only the stand-ins, so this one fails without leaving the process.
  const { gateway } = await healthy({ packs: [upstreamMcp({ name: "docs", url: "https://upstream.invalid/mcp" })] });
  expect((await troubles(gateway))["Upstream docs"]).toMatch(/^fault/);
});

it("reports a pack's own findings, and a pack whose check throws", async () => {
  const stale = { status: "warning", detail: "The feed is old.", remedy: "Fetch it." };
  const packs = [
    definePack({ name: "feed", doctor: async () => [stale, { ...stale, name: "Mirror" }] }),
    definePack({ name: "broken", doctor: outage }),
  ];
  const { gateway } = await healthy({ packs });
  expect(await troubles(gateway)).toEqual({
    "Pack feed": "warning: The feed is old. Fetch it.\n",
    Mirror: "warning: The feed is old. Fetch it.\n",
    "Pack broken": expect.stringMatching(/^fault.*The store is down/),
  });
});

it("finds a restore that was interrupted, and goes on when a table is missing", async () => {
  const { gateway } = await healthy();
  await load(gateway, await backUp(gateway), 1);
  await execute(gateway, "ALTER TABLE outbox RENAME TO mislaid");
  expect(await troubles(gateway)).toMatchObject({
    Restore: expect.stringContaining("restore --cancel"),
    Messages: expect.stringContaining("The database is behind the code"),
  });
  await execute(gateway, "ALTER TABLE mislaid RENAME TO outbox");
});

it("lends a key that lists tools, calls none, and soon ends", async () => {
  const gateway = testGateway();
  const { key } = (await gateway.admin("POST", "doctor/key")).body;
  expect((await gateway.rpc(key, "tools/list")).body.result.tools).not.toEqual([]);
  const call = await gateway.rpc(key, "tools/call", { name: "resolve_sector_id", arguments: { intent: "vet" } });
  expect(call.status).toBe(429);
  advanceClock(2 * MINUTE + 1000);
  expect((await gateway.rpc(key, "tools/list")).status).toBe(401);
  expect((await gateway.send("POST", "/admin/api/doctor/key")).status).toBe(401);
});

it("names a used-up quota", async () => {
  const { instance } = await healthy();
  const get = () => Promise.reject(new Error("KV get() limit exceeded for the day."));
  const { Bindings } = await troubles(instance({ SESSION_STORE: intercept(env.SESSION_STORE, { get }) }));
  expect(Bindings).toMatch(/SESSION_STORE is refused.*KV reads.*00:00 UTC/);
});
