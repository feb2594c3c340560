// Data that a release stored must open in this version. The fixtures are never edited.

import { applyD1Migrations, runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { KEY_SHAPE, MINUTE } from "../messaging/services.ts";
import { advanceClock } from "../support/clock.ts";
import { emptyStores } from "../support/empty-stores.ts";
import { failure } from "../support/tools.ts";
import { deployment, migrationDigests } from "./deployment.ts";
import first from "./fixtures/0.1.0.json";

const RELEASES = [["0.1.0", first]];

async function upgraded({ frozen_at, d1, kv, meter, file }) {
  await emptyStores();
  await env.EMPTY_DB.batch(d1.map((statement) => env.EMPTY_DB.prepare(statement)));
  await applyD1Migrations(env.EMPTY_DB, env.TEST_MIGRATIONS);
  for (const { namespace, name, value, metadata } of kv) await env[namespace].put(name, value, { metadata });
  await env.ASSET_BUCKET.put(file.key, file.text, file);
  await runInDurableObject(env.METER.getByName(meter.builder), (_meter, { storage }) =>
    storage.put(Object.fromEntries(meter.entries)),
  );
  advanceClock(Date.parse(frozen_at) + 5 * MINUTE - Date.now());
  return deployment(env.EMPTY_DB);
}

test.for(RELEASES)("the migrations of %s are unchanged", async ([, { migrations }]) => {
  expect(await migrationDigests()).toMatchObject(migrations);
});

test.for(RELEASES)("what %s stored and handed out still works", async ([, frozen]) => {
  const { gateway, postmark } = await upgraded(frozen);
  const { key, revoked_key, profile_id, match_id, session, oauth, approval_link, file_link } = frozen.held;
  const use = async (name, args) =>
    (await gateway.call(key, name, args, { "Mcp-Session-Id": session })).structuredContent;

  expect([await gateway.statusFor(revoked_key), await gateway.statusFor(oauth.access_token)]).toEqual([401, 200]);
  expect((await gateway.refresh(oauth)).status).toBe(200);

  expect(await use("resolve_sector_id", { intent: "car dealer in Calgary" })).toMatchObject({ deals: 1, profiles: 1 });
  const filters = { location: "calgary", query: "sedan", attributes: { make: "ford", year: { min: 2020 } } };
  expect((await use("fetch_deals", { sector_id: "/retail/auto", ...filters })).deals).toMatchObject([
    { title: "Two sedans at [hidden]" },
  ]);
  const rows = [{ name: "Quillfeather Motors", phone: "403-555-0142", sector_id: "/retail/auto", city: "Calgary" }];
  expect((await gateway.admin("POST", "import/businesses", { rows })).body.results).toMatchObject([
    { outcome: "unchanged" },
  ]);

  expect(await use("match_buyer", { profile_id })).toMatchObject({ match_id, fee_cents: 0, phone: "403-555-0142" });
  expect(failure(await gateway.call(key, "match_buyer", { profile_id, buyer_ref: "new" }))).toContain(
    "$100.00 of the monthly budget of $150.00",
  );
  const calls = await runInDurableObject(env.METER.getByName(frozen.meter.builder), (meter) =>
    meter.settle(
      { id: "probe", rule: { requests: 1, seconds: 1 } },
      { requests: 0, usage: [], month: frozen.frozen_at.slice(0, 7) },
    ),
  );
  expect(calls.monthCalls).toBe(5);

  expect((await gateway.send("GET", file_link)).text).toBe("A guide.");
  expect((await gateway.send("GET", approval_link)).text).toContain("pending@example.com");
  await gateway.cron();
  const [waitingKey] = KEY_SHAPE.exec(postmark.emailsTo("approved@example.com")[0].TextBody);
  expect(await gateway.statusFor(waitingKey)).toBe(200);
});
