import { env } from "cloudflare:workers";
import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LOCAL_KEY } from "../../src/builders/keys/key-format.ts";
import { definePack } from "../../src/library.ts";
import { marketplace } from "../../src/marketplace/pack.ts";
import { sha256Hex } from "../../src/platform/digest.ts";
import { intercept, outage, testGateway } from "../support/gateway.ts";
import { addBusiness } from "../support/listings.ts";
import { advance, backUp, execute, load, query, restore } from "./support.ts";

const gateway = testGateway();
/** Asks another isolate, which has only KV to go by. */
const statusOf = async (key) => (await testGateway().rpc(key, "tools/list")).status;
const workTables = () => query(gateway, "SELECT name FROM sqlite_master WHERE name LIKE '%edgewicket%'");

async function seedLocalKey() {
  await env.API_KEYS.put(LOCAL_KEY, JSON.stringify({ email: "local@example.com" }));
  await gateway.admin("POST", "keys/migrate");
}

// First, while the stores are new.
it("needs `overwrite` only once the gateway has more than `npm start` seeds", async () => {
  await seedLocalKey();
  const { plan } = await backUp(gateway);
  expect((await gateway.admin("POST", "restore", plan)).body).toEqual({ pages_loaded: 0 });
  await gateway.issueKey();
  const refused = await gateway.admin("POST", "restore", plan);
  expect(refused.status).toBe(409);
  expect(refused.body.error).toMatch(/has data \(in .*api_keys.*--overwrite/);
  expect((await gateway.admin("DELETE", "restore")).body).toEqual({ cancelled: true });
  expect(await workTables()).toEqual([]);
});

describe("keys", () => {
  it("keeps the local key on a developer's machine, and never carries it into a deployment", async () => {
    const backup = await backUp(gateway);
    expect(await restore(testGateway({ env: { LOCAL_DEV: "true" } }), backup)).toMatchObject({
      local_key_disabled: false,
    });
    expect(await statusOf(LOCAL_KEY)).toBe(200);
    expect(await restore(gateway, backup)).toMatchObject({ local_key_disabled: true });
    await gateway.cron();
    expect(await statusOf(LOCAL_KEY)).toBe(401);
  });

  it("rebuilds KV from D1, and removes what D1 does not have", async () => {
    const kept = await Promise.all(Array.from({ length: 30 }, () => gateway.issueKey()));
    const revoked = await gateway.issueKey();
    await gateway.admin("POST", `keys/${revoked.id}/revoke`);
    const backup = await backUp(gateway);
    const [later, stray] = [await gateway.issueKey(), await gateway.issueKey()];
    await execute(gateway, `DELETE FROM api_keys WHERE id = '${stray.id}'`);
    for (const { key } of kept) await env.API_KEYS.delete(`key:${await sha256Hex(key)}`);

    // A listing of KV lags, so the newest key is missing from it.
    const laterName = `key:${await sha256Hex(later.key)}`;
    const list = async (real, options) => {
      const page = await real(options);
      return { ...page, keys: page.keys.filter(({ name }) => name !== laterName) };
    };
    await restore(testGateway({ env: { API_KEYS: intercept(env.API_KEYS, { list }) } }), backup);
    const other = testGateway();
    for (const { key } of kept) expect((await other.rpc(key, "tools/list")).status).toBe(200);
    for (const { key } of [revoked, later, stray]) expect(await statusOf(key)).toBe(401);
  });
});

it("counts each charge and listing once, drops cached results, and goes on billing", async () => {
  const cached = testGateway({ env: { RESULT_CACHE: env.SESSION_STORE } });
  const { key, email } = await cached.issueKey();
  const profiles = async () =>
    (await cached.call(key, "fetch_profiles", { sector_id: "/retail/auto" })).structuredContent.profiles;
  const spent = async () => (await cached.admin("GET", `builders/${email}`)).body.spent_cents;
  const profile_id = await addBusiness(cached, { name: "Zorvex Motors" });
  await cached.call(key, "match_buyer", { profile_id });
  const index = await query(cached, "SELECT * FROM term_counts");
  const backup = await backUp(cached);
  // As if the totals had been read before the charge was made.
  for (const row of backup.pages.find(({ table }) => table === "monthly_spend").rows) row[2] = 0;
  await addBusiness(cached, { name: "Quillon Cars" });
  expect(await profiles()).toHaveLength(2);
  await env.SESSION_STORE.put("result:abc", "{}");

  await restore(cached, backup);
  expect(await profiles()).toHaveLength(1);
  expect(await env.SESSION_STORE.get("result:abc")).toBeNull();
  expect(await query(cached, "SELECT * FROM term_counts")).toEqual(index);
  expect(await spent()).toBe(10_000);
  await cached.call(key, "match_buyer", { profile_id, buyer_ref: "another" });
  expect(await spent()).toBe(20_000);
});

describe("an interrupted restore", () => {
  it("has changed nothing while it uploads, and resumes at the next page", async () => {
    const backup = await backUp(gateway);
    const later = await gateway.issueKey();
    await load(gateway, backup, 2);
    expect((await advance(gateway, backup)).status).toBe(409);
    expect(await statusOf(later.key)).toBe(200);
    const send = (page) => gateway.admin("POST", `restore/${backup.plan.id}/rows`, { page, ...backup.pages[page] });
    expect((await send(3)).body.error).toBe("Page 2 must come next, not page 3.");
    expect((await Promise.all([send(1), send(2), send(2)])).map(({ status }) => status)).toEqual([200, 200, 200]);
    expect(await load(gateway, backup)).toBe(3);
    await restore(gateway, backup);
    expect(await statusOf(later.key)).toBe(401);
    expect(await workTables()).toEqual([]);
  });

  it("finishes without `overwrite` once KV is back", async () => {
    const { key } = await gateway.issueKey();
    const backup = await backUp(gateway);
    await env.API_KEYS.delete(`key:${await sha256Hex(key)}`);
    const broken = testGateway({ env: { API_KEYS: intercept(env.API_KEYS, { put: outage }) } });
    await expect(restore(broken, backup)).rejects.toThrow("API_KEYS or METER could not be written");
    expect((await gateway.admin("DELETE", "restore")).status).toBe(409);
    expect((await gateway.admin("POST", "restore", backup.plan)).body).toEqual({ pages_loaded: null });
    await restore(gateway, backup);
    expect(await statusOf(key)).toBe(200);
  });
});

describe("a backup that does not fit", () => {
  it("is refused by name when the gateway lacks a table or a column", async () => {
    const tables = [
      { name: "absent", columns: ["a"], rows: 0 },
      { name: "builders", columns: ["id", "shoe_size"], rows: 0 },
    ];
    const refused = await gateway.admin("POST", "restore", { id: "x", tables, overwrite: true });
    expect(refused.body.error).toContain("lacks: table absent, column builders.shoe_size.");
  });

  it("leaves the data and the triggers as they were when its rows break a rule", async () => {
    const backup = await backUp(gateway);
    const state = () =>
      Promise.all(
        ["api_keys", "sqlite_master WHERE type = 'trigger'"].map((from) => query(gateway, `SELECT * FROM ${from}`)),
      );
    const before = await state();
    backup.pages.find(({ table }) => table === "api_keys").rows[0][2] = "bld_missing";
    await load(gateway, backup);
    const refused = await advance(gateway, backup);
    expect(refused.body.error).toMatch(/rows of api_keys refer to missing rows.*unchanged/);
    expect(await state()).toEqual(before);
  });

  it("never gets a 500, whatever its pages hold", async () => {
    const plan = { id: "fuzz", tables: [{ name: "cities", columns: ["key"], rows: 0 }], overwrite: true };
    await gateway.admin("POST", "restore", plan);
    const tag = fc.dictionary(
      fc.constantFrom("integer", "real", "blob", "text"),
      fc.oneof(fc.string(), fc.base64String(), fc.bigInt().map(String)),
      { maxKeys: 1 },
    );
    let page = 0;
    await fc.assert(
      fc.asyncProperty(fc.oneof(fc.jsonValue(), tag), async (value) => {
        const { status } = await gateway.admin("POST", "restore/fuzz/rows", { page, table: "cities", rows: [[value]] });
        expect([200, 400]).toContain(status);
        if (status === 200) page += 1;
      }),
      { seed: 6, numRuns: 80 },
    );
    const rows = (count) => ({ page, table: "cities", rows: Array(count).fill(["x"]) });
    expect((await gateway.admin("POST", "restore/fuzz/rows", rows(1001))).status).toBe(400);
    expect((await gateway.admin("POST", "restore/fuzz/rows", rows(1000))).status).toBe(200);
    expect((await gateway.admin("POST", "restore/fuzz/rows", " ".repeat(16 * 1024 * 1024 + 1))).status).toBe(413);
  });
});

it("makes a pack's tables first, and gives a column newer than the backup its default", async () => {
  const statements = ["CREATE TABLE memos (text TEXT, pinned INTEGER NOT NULL DEFAULT 7)"];
  const withPack = testGateway({
    packs: [marketplace(), definePack({ name: "memos", migrations: [{ name: "1", statements }] })],
  });
  await restore(withPack, {
    plan: { id: "older", tables: [{ name: "memos", columns: ["text"], rows: 1 }] },
    pages: [{ table: "memos", rows: [["hello"]] }],
  });
  expect(await query(withPack, "SELECT * FROM memos")).toEqual([["hello", 7]]);
});
