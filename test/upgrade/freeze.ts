// Freezes what this version stores, for releases.test.ts to open ever after. CONTRIBUTING.md says when to run it.
import { runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { version } from "../../package.json";
import { ADMIN, putRequest } from "../assets/support.ts";
import { backUp } from "../operations/support.ts";
import { addBusiness, importDeals } from "../support/listings.ts";
import { deployment, KV_NAMESPACES, migrationDigests } from "./deployment.ts";
import { addSources, placeListings, spendCredit } from "./paid-service.ts";

async function useEverything() {
  // One short stored vocabulary keeps the file small.
  await env.DB.exec("DELETE FROM sectors");
  const services = await deployment(env.DB);
  const { gateway, postmark, telegram } = services;
  await gateway.admin("PUT", "sectors/retail/auto", { add: { terms: ["car dealer", "wagon monger"] } });
  const profile_id = await addBusiness(gateway, {
    name: "Quillfeather Motors",
    phone: "403-555-0142",
    website: undefined,
  });
  await importDeals(gateway, [
    { business: profile_id, title: "Two sedans at Quillfeather", attributes: { make: "Ford", year: 2024 } },
  ]);
  await gateway.fetch(
    "/admin/api/assets/guide.txt",
    putRequest("A guide.", { ...ADMIN, "Content-Type": "text/plain" }),
  );

  const email = "builder@example.com";
  const revoked = await gateway.issueKey({ email });
  const { key } = (await gateway.admin("POST", `keys/${revoked.id}/rotate`, { grace_seconds: 0 })).body;
  await gateway.admin("PATCH", `builders/${email}`, { monthly_budget_cents: 15_000, monthly_calls: 1000 });
  const { match_id } = (await gateway.call(key, "match_buyer", { profile_id })).structuredContent;
  const initialize = { protocolVersion: "2025-11-25", capabilities: {}, clientInfo: { name: "test", version: "1" } };
  const session = (await gateway.rpc(key, "initialize", initialize)).headers.get("Mcp-Session-Id");

  postmark.fail({ with: { status: 503 } });
  for (const applicant of ["approved@example.com", "pending@example.com"])
    await gateway.send("POST", "/admin/request", { email: applicant });
  const [, approved] = (await gateway.admin("GET", "requests")).body.requests;
  await gateway.admin("POST", `requests/${approved.id}/approve`);

  const sources = await addSources(services);
  const credit = await spendCredit(services);
  return {
    ...sources,
    ...credit,
    ...(await placeListings(services, credit.prepaid_key)),
    key,
    revoked_key: revoked.key,
    profile_id,
    match_id,
    session,
    oauth: await gateway.connect(key),
    approval_link: telegram.messages.findLast(({ links }) => links.length > 0).links[0],
    file_link: (await gateway.admin("POST", "asset-links", { path: "guide.txt", expires_in: 3600 })).body.url,
    backup: JSON.stringify(await backUp(gateway)),
  };
}

/** Triggers come after the rows, which already hold their effects. */
async function dumpDatabase() {
  const { results: objects } = await env.DB.prepare(
    "SELECT type, name, sql FROM sqlite_master WHERE sql IS NOT NULL AND name NOT GLOB '_cf_*' AND name NOT GLOB 'sqlite_*'",
  ).all();
  const statements = [];
  for (const { name, sql } of objects.filter(({ type }) => type === "table")) {
    const [columns] = await env.DB.prepare(`SELECT * FROM "${name}"`).raw({ columnNames: true });
    const values = columns.map((column) => `quote("${column}")`).join(" || ',' || ");
    const rows = await env.DB.prepare(`SELECT ${values} FROM "${name}"`).raw();
    statements.push(sql, ...rows.map(([row]) => `INSERT INTO "${name}" VALUES (${row})`));
  }
  return [...statements, ...objects.filter(({ type }) => type !== "table").map(({ sql }) => sql)];
}

async function dumpKv(namespace) {
  const { keys } = await env[namespace].list();
  return Promise.all(
    keys.map(async ({ name, metadata }) => ({ namespace, name, metadata, value: await env[namespace].get(name) })),
  );
}

test("freezes this version's data", async () => {
  const held = await useEverything();
  const builder = await env.DB.prepare("SELECT id FROM builders WHERE email = 'builder@example.com'").first("id");
  const file = await env.ASSET_BUCKET.get("guide.txt");
  const frozen = {
    frozen_at: new Date().toISOString(),
    migrations: await migrationDigests(),
    held,
    d1: await dumpDatabase(),
    kv: (await Promise.all(KV_NAMESPACES.map(dumpKv))).flat(),
    meter: {
      builder,
      entries: await runInDurableObject(env.METER.getByName(builder), (_meter, { storage }) => [...storage.kv.list()]),
    },
    file: {
      key: file.key,
      text: await file.text(),
      httpMetadata: file.httpMetadata,
      customMetadata: file.customMetadata,
    },
  };
  await expect(`${JSON.stringify(frozen, null, 1)}\n`).toMatchFileSnapshot(`fixtures/${version}.json`);
});
