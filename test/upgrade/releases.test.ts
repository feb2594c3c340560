// Data that a release stored must open in this version. The fixtures are never edited.

import { applyD1Migrations, runInDurableObject } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { KEY_SHAPE, MINUTE } from "../messaging/services.ts";
import { restore } from "../operations/support.ts";
import { advanceClock } from "../support/clock.ts";
import { emptyStores } from "../support/empty-stores.ts";
import { failure, textOf } from "../support/tools.ts";
import { isSignedIn } from "../surfaces/pages/account-client.ts";
import { visitor } from "../surfaces/pages/console-client.ts";
import { deployment, migrationDigests } from "./deployment.ts";
import first from "./fixtures/0.1.0.json";
import second from "./fixtures/0.2.0.json";

const WITH_SOURCES = [["0.2.0", second]];
const RELEASES = [["0.1.0", first], ...WITH_SOURCES];

const resume = ({ frozen_at }) => advanceClock(Date.parse(frozen_at) + 5 * MINUTE - Date.now());

async function upgraded(frozen, options) {
  const { d1, kv, meter, file, held } = frozen;
  await emptyStores();
  await env.EMPTY_DB.batch(d1.map((statement) => env.EMPTY_DB.prepare(statement)));
  await applyD1Migrations(env.EMPTY_DB, env.TEST_MIGRATIONS);
  for (const { namespace, name, value, metadata } of kv) await env[namespace].put(name, value, { metadata });
  await env.ASSET_BUCKET.put(file.key, file.text, file);
  await runInDurableObject(env.METER.getByName(meter.builder), (_meter, { storage }) =>
    storage.put(Object.fromEntries(meter.entries)),
  );
  resume(frozen);
  const services = await deployment(env.EMPTY_DB, options);
  Object.assign(services.stripe.lists, structuredClone(held.stripe));
  return services;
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

const UNMETERED = { isMetered: false };

function asPrepaid(gateway, { prepaid_key: key }) {
  return {
    use: (name, args = {}) => gateway.call(key, name, args),
    book: (seat) => gateway.call(key, "hall__book", { seat, idempotency_key: seat }),
    balance: async () =>
      (await gateway.send("GET", "/api/balance", undefined, { "X-API-Key": key })).body.balance_cents,
  };
}

test.for(WITH_SOURCES)("the sources and secrets of %s still reach their services", async ([, frozen]) => {
  const { gateway, api } = await upgraded(frozen, UNMETERED);
  const { use } = asPrepaid(gateway, frozen.held);
  expect(textOf(await use("notes__read"))).toBe("With both secrets.");
  expect(textOf(await use("crm__read"))).toBe("With the second token.");
  await expect(use("hall__prices")).rejects.toThrow("Unknown tool");
  await gateway.admin("POST", "sources/hall/accept", { change: frozen.held.source_change });
  await use("hall__prices");
  const headers = { "x-api-key": "operator-secret-0123456789", authorization: "Bearer builder-secret-0123456789" };
  expect(api.calls).toMatchObject([{ url: "https://api.example/prices", headers }]);
});

test.for(WITH_SOURCES)("the paid calls and credit of %s go on from where they were", async ([, frozen]) => {
  const { gateway, api, stripe } = await upgraded(frozen, UNMETERED);
  const { booking, charges_cursor } = frozen.held;
  const { book, balance } = asPrepaid(gateway, frozen.held);
  const charges = async (query) =>
    (await gateway.admin("GET", `charges?email=prepaid@example.com&${query}`)).body.charges;
  expect(await charges(`cursor=${charges_cursor}`)).toMatchObject([{ status: "in_doubt" }, { status: "charged" }]);
  expect(await book("done")).toEqual(booking);
  await gateway.cron();
  for (const seat of ["doubtful", "held"]) expect(failure(await book(seat))).toContain("in doubt");
  expect([api.calls, await balance()]).toEqual([[], 2200]);

  for (const { id } of await charges("status=in_doubt")) await gateway.admin("POST", `charges/${id}/confirm`);
  const grant = { amount_cents: 500, reason: "A trial", idempotency_key: "trial" };
  await gateway.admin("POST", "builders/prepaid@example.com/credit", grant);
  const [paid, open] = stripe.lists["checkout/sessions"];
  for (const event of [stripe.lists.events[0], stripe.pay(open), stripe.refund(paid, 40)])
    await gateway.fetch("/admin/stripe", await stripe.delivery(event));
  expect(await balance()).toBe(2200 - 2 * 300 + 1000 - 40);
});

test.for(WITH_SOURCES)("a search and an account session of %s go on", async ([, frozen]) => {
  const { gateway } = await upgraded(frozen, UNMETERED);
  const { use } = asPrepaid(gateway, frozen.held);
  const { profiles } = (await use("fetch_profiles", frozen.held.next_page)).structuredContent;
  expect(profiles).toMatchObject([
    { tags: expect.arrayContaining(["sushi"]), area: "Kitsilano", distance_km: expect.closeTo(11, -0.5) },
  ]);
  const { sector_id } = (await use("resolve_sector_id", { intent: "wagon monger" })).structuredContent;
  expect(sector_id).toBe("/retail/auto");
  const browser = visitor(gateway);
  for (const cookie of frozen.held.account_cookies) browser.cookies.set(...cookie);
  expect(await isSignedIn(browser)).toBe(true);
});

test.for(WITH_SOURCES)("a backup of %s restores to a new gateway", async ([, frozen]) => {
  await emptyStores();
  resume(frozen);
  const { gateway, api } = await deployment(env.DB, UNMETERED);
  await restore(gateway, JSON.parse(frozen.held.backup));
  const { use, book, balance } = asPrepaid(gateway, frozen.held);
  expect([await gateway.statusFor(frozen.held.revoked_key), await balance()]).toEqual([401, 2200]);
  expect(textOf(await use("notes__read"))).toBe("With both secrets.");
  expect((await use("fetch_profiles", frozen.held.next_page)).structuredContent.profiles).toHaveLength(1);
  // A backup holds no credentials.
  await gateway.admin("PUT", "builders/prepaid@example.com/credentials/hall", { value: "another-secret" });
  expect([await book("done"), api.calls]).toEqual([frozen.held.booking, []]);
});
