import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { testGateway } from "../support/gateway.ts";
import { addBusiness } from "../support/listings.ts";
import { failure } from "../support/tools.ts";

const gateway = testGateway();
const bakery = { name: "Quillon Bakes", address: "12 Mill Street", phone: "555-0170" };

async function buyer(on = gateway) {
  const { key } = await gateway.issueKey();
  const call = (profile_id) => on.call(key, "match_buyer", { profile_id });
  return { key, call, match: async (id) => (await call(id)).structuredContent };
}

/** Rows with ids of their own are stored apart, as 0.1.0 stored any two spellings. */
const stored = (rows) => Array.fromAsync(rows, (row) => addBusiness(gateway, { id: crypto.randomUUID(), ...row }));

test("twins are one fee, whichever is matched first, and a branch is another", async () => {
  const [first, twin, branch] = await stored([
    bakery,
    { name: "The Quillon Bakes Ltd.", address: "12 Mill St.", phone: "555 0170" },
    { ...bakery, address: "90 Weir Road" },
  ]);
  expect(new Set([first, twin, branch]).size).toBe(3);
  for (const [one, other] of [
    [first, twin],
    [twin, first],
  ]) {
    const { match } = await buyer();
    const { match_id, fee_cents } = await match(one);
    expect([fee_cents, await match(other)]).toMatchObject([10_000, { match_id, fee_cents: 0 }]);
    expect((await match(branch)).fee_cents).toBe(10_000);
  }
  const { match } = await buyer();
  const atOnce = await Promise.all([first, twin, first, twin].map(match));
  expect(atOnce.filter(({ fee_cents }) => fee_cents > 0)).toHaveLength(1);
});

test.for([
  [undefined, 0],
  ["750", 750],
] as const)("with NO_CONTACT_FEE_CENTS %s, placeholders cost %i, as the card said", async ([fee, cents]) => {
  const priced = testGateway({ env: { NO_CONTACT_FEE_CENTS: fee } });
  const id = await addBusiness(gateway, { name: "Mute Motors", city: "Hush", phone: "not available", website: "n/d" });
  const { key, match } = await buyer(priced);
  const page = await priced.call(key, "fetch_profiles", { sector_id: "/retail/auto", location: "Hush" });
  expect(page.structuredContent.profiles).toMatchObject([{ contact: [], match_fee_cents: cents }]);
  const matched = await match(id);
  expect([matched.fee_cents, matched.phone, matched.website]).toEqual([cents, undefined, undefined]);
});

test("a free match does not pay for the twin that has a phone", async () => {
  const place = { name: "Tandem Tyres", address: "3 Spoke Lane", website: undefined };
  const [silent, reachable] = await stored([place, { ...place, phone: "555-0171" }]);
  const { match } = await buyer();
  expect([(await match(silent)).fee_cents, (await match(reachable)).fee_cents]).toEqual([0, 10_000]);
});

test("a business that was stored and listed although closed is not sold", async () => {
  const id = await addBusiness(gateway, { name: "Shuttered Cars" });
  await env.DB.prepare(
    "UPDATE businesses SET record = json_set(record, '$.private.permanently_closed', 'true') WHERE id = ?",
  )
    .bind(id)
    .run();
  expect(failure(await (await buyer()).call(id))).toContain("Nothing was charged");
});
