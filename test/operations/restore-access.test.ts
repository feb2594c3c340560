import { applyD1Migrations, reset } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { beforeEach, describe, expect, it } from "vitest";
import { keyRecords } from "../../src/builders/keys/key-record.ts";
import { draftRecord, generateKey } from "../../src/builders/keys/key-store.ts";
import { DAY, KEY_SHAPE, MINUTE, postForm, withServices } from "../messaging/services.ts";
import { intercept, testGateway } from "../support/gateway.ts";
import { packOf, tool } from "../support/tools.ts";
import { isSignedIn, linkSentTo, withKey, withLink } from "../surfaces/pages/account-client.ts";
import { operator, visitor } from "../surfaces/pages/console-client.ts";
import { advance, backUp, execute, load, query, restore } from "./support.ts";

const packs = [packOf([tool("book", { priceCents: 300 })])];
const isolate = (bindings = {}) => testGateway({ packs, env: bindings });
const gateway = isolate();
/** Asks another isolate, which has only KV to go by. */
const statusOf = async (key) => (await isolate().rpc(key, "tools/list")).status;
const book = async (on, key) =>
  (await on.send("POST", "/api/tools/book", {}, { Authorization: `Bearer ${key}` })).status;
const keysOf = async (email) => (await gateway.admin("GET", `keys?email=${email}`)).body.keys;

async function emptyStores(migrations = env.TEST_MIGRATIONS) {
  await reset();
  await applyD1Migrations(env.DB, migrations);
}
beforeEach(() => emptyStores());

describe("what ended after the backup", () => {
  it("stays ended: keys, a suspension and lowered limits", async () => {
    const [revoked, deleted, rotated, graced, suspended, narrowed, kept] = await Promise.all(
      Array.from({ length: 7 }, () => gateway.issueKey()),
    );
    const backup = await backUp(gateway);
    await gateway.admin("POST", `keys/${revoked.id}/revoke`);
    await gateway.admin("DELETE", `keys/${deleted.id}`);
    await gateway.admin("POST", `keys/${rotated.id}/rotate`, { grace_seconds: 0 });
    await gateway.admin("POST", `keys/${graced.id}/rotate`, { grace_seconds: 600 });
    await gateway.admin("PATCH", `builders/${suspended.email}`, { suspended: true });
    await gateway.admin("PATCH", `builders/${narrowed.email}`, { monthly_budget_cents: 5, monthly_calls: 50 });
    await gateway.admin("PATCH", `builders/${kept.email}`, { monthly_budget_cents: 900_000, name: "Renamed" });
    await execute(
      gateway,
      `UPDATE api_keys SET scopes = '["shop:*"]', rate_limit = '{"requests":9,"seconds":60}' WHERE id = '${narrowed.id}'`,
    );
    const [, { expires_at }] = await keysOf(graced.email);

    expect(await restore(gateway, backup)).toMatchObject({
      kept_ended: { keys: 4, suspended_builders: 1, narrowed_terms: 2 },
      removed_keys: 2,
      later_revocations_unknown: false,
    });
    await gateway.cron();
    const statuses = await Promise.all([revoked, deleted, rotated, suspended, kept].map(({ key }) => statusOf(key)));
    expect(statuses).toEqual([401, 401, 401, 403, 200]);
    expect(await keysOf(graced.email)).toMatchObject([{ id: graced.id, expires_at }]);
    expect(await keysOf(narrowed.email)).toMatchObject([{ scopes: ["shop:*"], rate_limit: { requests: 9 } }]);
    const builder = async ({ email }) => (await gateway.admin("GET", `builders/${email}`)).body;
    expect(await builder(narrowed)).toMatchObject({ monthly_budget_cents: 5, monthly_calls: 50 });
    expect(await builder(kept)).toMatchObject({ monthly_budget_cents: 100_000, name: "Test Builder" });
  });

  it("stays ended: claim links, decisions, sessions and sign-in links", async () => {
    const world = await withServices({ packs, env: { KEY_DELIVERY: "link" } });
    await world.approved();
    const token = /token=(\S+)/.exec(world.postmark.emails[0].TextBody)[1];
    const request = await world.ask();
    const { key, email } = await world.gateway.issueKey();
    const [leaving, staying, admin] = [
      await withKey(gateway, key),
      await withKey(gateway, key),
      await operator(gateway),
    ];
    const link = await linkSentTo(world, email);
    const backup = await backUp(gateway);

    expect((await postForm(gateway, "/claim", { token })).text).toMatch(KEY_SHAPE);
    await world.gateway.admin("POST", `requests/${request.id}/deny`);
    await visitor(gateway).post("/account/link", { token: link });
    for (const [browser, path] of [
      [leaving, "/account/sign-out"],
      [admin, "/admin/sign-out"],
    ]) {
      const copy = [...browser.cookies];
      await browser.post(path);
      for (const cookie of copy) browser.cookies.set(...cookie);
    }

    const { kept_ended } = await restore(gateway, backup);
    expect(kept_ended).toMatchObject({ claim_links: 1, decided_requests: 1, sessions: 1, sign_in_links: 1 });
    expect((await postForm(gateway, "/claim", { token })).status).toBe(410);
    expect((await gateway.admin("POST", `requests/${request.id}/approve`)).status).toBe(409);
    expect((await visitor(gateway).post("/account/link", { token: link })).status).toBe(410);
    expect([await isSignedIn(leaving), await isSignedIn(staying)]).toEqual([false, true]);
    expect((await admin.get("/admin/requests")).status).toBe(303);
  });

  it.for([MINUTE, 100 * DAY])("is not mailed from the backup's outbox, %i ms on", async (ms) => {
    const world = await withServices({ packs });
    world.postmark.fail({ with: { status: 503, body: { ErrorCode: 100 } } });
    const [sent, revoked] = [await world.approved(), await world.approved()];
    const backup = await backUp(gateway);
    world.postmark.recover();
    await gateway.admin("POST", `keys/${revoked.key_id}/revoke`);
    await world.cronAfter(0);
    await world.cronAfter(MINUTE);
    await world.cronAfter(ms);

    expect((await restore(world.gateway, backup)).kept_ended.messages).toBe(2);
    await world.gateway.admin("POST", "outbox/retry");
    expect(world.postmark.emails.map(({ To }) => To)).toEqual([sent.email]);
  });

  it("stays ended if it ends at any step of the restore", async () => {
    const issued = await Promise.all(Array.from({ length: 4 }, () => gateway.issueKey()));
    const backup = await backUp(gateway);
    await load(gateway, backup);
    const revoked = [];
    let outcome: unknown;
    while (!outcome) {
      revoked.push(issued.pop());
      await gateway.admin("POST", `keys/${revoked.at(-1).id}/revoke`);
      ({ outcome } = (await advance(gateway, backup)).body);
      for (const { key } of revoked) expect(await statusOf(key)).toBe(401);
    }
    expect(outcome.kept_ended.keys).toBe(revoked.length);
  });

  it("stays ended when only KV or the Meter still knows", async () => {
    const metered = isolate({ METER: env.METER });
    const [revoked, deleted, suspended, kept] = await Promise.all(Array.from({ length: 4 }, () => gateway.issueKey()));
    const backup = await backUp(gateway);
    await gateway.admin("POST", `keys/${revoked.id}/revoke`);
    await metered.admin("DELETE", `keys/${deleted.id}`);
    await gateway.admin("PATCH", `builders/${suspended.email}`, { suspended: true });
    await execute(gateway, "DELETE FROM api_keys", "DELETE FROM builders");

    expect((await restore(metered, backup)).kept_ended).toMatchObject({ keys: 2, suspended_builders: 1 });
    const statuses = await Promise.all([revoked, deleted, suspended, kept].map(({ key }) => statusOf(key)));
    expect(statuses).toEqual([401, 401, 403, 200]);
  });

  it("is unknown to an empty gateway, which says so", async () => {
    const { id, key } = await gateway.issueKey();
    const backup = await backUp(gateway);
    await gateway.admin("POST", `keys/${id}/revoke`);
    await emptyStores();
    expect(await restore(isolate(), backup)).toMatchObject({
      later_revocations_unknown: true,
      kept_ended: { keys: 0 },
    });
    expect(await statusOf(key)).toBe(200);
  });
});

describe("a key made after the backup", () => {
  it("cannot write itself back while it goes on calling", async () => {
    await gateway.issueKey();
    const backup = await backUp(gateway);
    const { key, email } = await gateway.issueKey();
    const before = new Map();
    for (const entry of (await env.API_KEYS.list()).keys) before.set(entry.name, await env.API_KEYS.get(entry.name));
    const lagging = { API_KEYS: intercept(env.API_KEYS, { get: async (_real, entry) => before.get(entry) ?? null }) };
    await load(gateway, backup);
    for (let outcome: unknown; !outcome; ) {
      ({ outcome } = (await advance(gateway, backup)).body);
      expect(await book(isolate(lagging), key)).toBe(401);
      expect((await visitor(isolate(lagging)).post("/account/sign-in", { key })).status).toBe(403);
    }
    await gateway.cron();
    expect([await statusOf(key), await keysOf(email)]).toEqual([401, []]);
  });

  it("comes back with a later backup, unless it was revoked meanwhile", async () => {
    const metered = isolate({ METER: env.METER });
    const early = await backUp(gateway);
    const [undone, revoked] = [await gateway.issueKey(), await gateway.issueKey()];
    const late = await backUp(gateway);
    await restore(metered, early);
    await metered.admin("POST", `keys/${revoked.id}/revoke`);
    await restore(metered, late);
    expect([await statusOf(undone.key), await statusOf(revoked.key)]).toEqual([200, 401]);
  });

  it("still works if the operator put it into KV, before or after", async () => {
    const backup = await backUp(gateway);
    async function seed() {
      const [hashed, plain] = [generateKey(), generateKey()];
      const record = await draftRecord(hashed, { email: "seeded@example.com", name: "Seeded" });
      await keyRecords.put(env, record.hash, record);
      await env.API_KEYS.put(plain, JSON.stringify({ email: "seeded@example.com" }));
      return [hashed, plain];
    }
    const [used, unused] = [await seed(), await seed()];
    for (const key of used) expect(await book(isolate(), key)).toBe(200);
    await restore(gateway, backup);
    for (const key of [...used, ...unused, ...(await seed())]) expect(await book(isolate(), key)).toBe(200);
  });
});

describe("the ledger", () => {
  it.for([[], ["charges"]].map((skipped) => ({ skipped })))(
    "keeps later charges and voids, with %j",
    async ({ skipped }) => {
      const early = await gateway.issueKey();
      await book(gateway, early.key);
      const names = (await gateway.admin("GET", "backup")).body.tables.map(({ name }) => name);
      const backup = await backUp(
        gateway,
        names.filter((name) => !skipped.includes(name)),
      );
      const charges = async () => (await gateway.admin("GET", "charges")).body.charges;
      await gateway.admin("POST", `charges/${(await charges())[0].id}/void`);
      const late = await gateway.issueKey();
      await book(gateway, late.key);
      const before = await charges();
      expect(before.map(({ status }) => status)).toEqual(["charged", "voided"]);

      expect((await restore(gateway, backup)).kept_charges).toBe(1 - skipped.length);
      expect(await charges()).toEqual(before);
      const { builders } = (await gateway.admin("GET", "builders")).body;
      expect(builders.map(({ spent_cents }) => spent_cents)).toEqual([300, 0]);
    },
  );

  it("gains another gateway's rows once, where their places are taken", async () => {
    await book(gateway, (await gateway.issueKey()).key);
    const backup = await backUp(gateway);
    await emptyStores();
    const other = isolate();
    await book(other, (await other.issueKey()).key);
    for (const _ of [1, 2]) await restore(other, backup);
    const counts =
      "SELECT (SELECT count(*) FROM charges), sum(cents), (SELECT count(*) FROM audit_log WHERE action = 'key.create') FROM monthly_spend";
    expect(await query(other, counts)).toEqual([[2, 600, 2]]);
  });
});

describe("a table that is not restored", () => {
  const tablesWith = (action) =>
    execute(
      gateway,
      "CREATE TABLE venues (id INTEGER PRIMARY KEY)",
      `CREATE TABLE seats (id INTEGER PRIMARY KEY, venue REFERENCES venues ON DELETE ${action})`,
      `CREATE TABLE tickets (seat INTEGER PRIMARY KEY REFERENCES seats (id) ON DELETE ${action}) WITHOUT ROWID`,
      "INSERT INTO venues VALUES (1)",
      "INSERT INTO seats VALUES (10, 1)",
      "INSERT INTO tickets VALUES (10)",
    );
  const rows = () => query(gateway, "SELECT id, venue FROM seats UNION ALL SELECT seat, 'ticket' FROM tickets");
  const LATER = [
    "INSERT INTO venues VALUES (2)",
    "INSERT INTO seats VALUES (20, 2)",
    "INSERT INTO tickets VALUES (20)",
  ];

  it.for(["NO ACTION", "RESTRICT", "CASCADE", "SET NULL"])(
    "is left whole if skipped, or the restore refused: %s",
    async (action) => {
      await tablesWith(action);
      const backup = await backUp(gateway, ["venues"]);
      await restore(gateway, backup);
      expect(await rows()).toEqual([
        [10, 1],
        [10, "ticket"],
      ]);

      await execute(gateway, ...LATER);
      await load(gateway, backup);
      expect((await advance(gateway, backup)).body.error).toMatch(/table seats is left as it is.*unchanged/);
      expect([(await rows()).length, await query(gateway, "SELECT * FROM venues")]).toEqual([4, [[1], [2]]]);
    },
  );

  it("loses only the rows whose parents are gone, if it is newer than the backup", async () => {
    await tablesWith("CASCADE");
    const backup = await backUp(gateway, ["venues"]);
    await execute(gateway, ...LATER);
    await restore(gateway, { ...backup, plan: { ...backup.plan, skipped: [] } });
    expect(await rows()).toEqual([
      [10, 1],
      [10, "ticket"],
    ]);
  });
});

it("restores a backup that has only the tables and columns of 0.1.0", async () => {
  await emptyStores(env.TEST_MIGRATIONS.filter(({ name }) => name < "0007"));
  const { tables: released } = (await gateway.admin("GET", "backup")).body;
  await emptyStores();
  const world = await withServices({ packs });
  const { key, email } = await world.gateway.issueKey();
  await book(world.gateway, key);
  const [request, browser] = [await world.ask(), await withLink(world, email)];
  const current = await backUp(gateway);
  const tables = released.map(({ name, columns }) => ({
    ...current.plan.tables.find((table) => table.name === name),
    columns,
  }));
  const pages = current.pages.flatMap(({ table, rows }) => {
    const all = current.plan.tables.find(({ name }) => name === table).columns;
    const kept = released.find(({ name }) => name === table)?.columns;
    return kept ? { table, rows: rows.map((row) => kept.map((column) => row[all.indexOf(column)])) } : [];
  });

  await emptyStores();
  await restore(isolate(), { plan: { id: "released", tables, skipped: [] }, pages });
  expect([await book(isolate(), key), await isSignedIn(browser)]).toEqual([200, true]);
  expect((await gateway.admin("GET", `builders/${email}`)).body.spent_cents).toBe(600);
  expect((await world.gateway.admin("POST", `requests/${request.id}/approve`)).body.delivery.status).toBe("sent");
});

it("merges an audit log that is too long for one transaction, and keeps the later entries", async () => {
  const columns = ["seq", "created_at", "actor", "action", "subject", "details"];
  const plan = { id: "long", tables: [{ name: "audit_log", columns, rows: 50_001 }] };
  const { id } = await gateway.issueKey();
  await load(gateway, { plan, pages: [] });
  // Straight into the staging table, since uploading that many rows takes seconds.
  await execute(
    gateway,
    `WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < 50001)
      INSERT INTO _edgewicket_restore_0 SELECT n, strftime('%FT%T.000Z', n, 'unixepoch'), 'admin', 'old', 'key_' || n, '{}' FROM s`,
  );
  await restore(gateway, { plan, pages: [] });
  const counts = `SELECT count(*) FILTER (WHERE action = 'old'), count(*) FILTER (WHERE subject = '${id}') FROM audit_log`;
  expect(await query(gateway, counts)).toEqual([[50_001, 1]]);
});
