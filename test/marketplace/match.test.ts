import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { sha256Hex } from "../../src/platform/digest.ts";
import { advanceClock } from "../support/clock.ts";
import { intercept, testGateway } from "../support/gateway.ts";
import { addBusiness, importDeals } from "../support/listings.ts";
import { failure } from "../support/tools.ts";

const DAY = 86_400_000;
const gateway = testGateway();
const business = { name: "Quillfeather Motors", address: "12 Larkspur Way", phone: "403-555-0142" };
const profile_id = await addBusiness(gateway, business);

async function builder(on = gateway) {
  const issued = await gateway.issueKey();
  return {
    ...issued,
    match: (args = {}, isolate = on) => isolate.call(issued.key, "match_buyer", { profile_id, ...args }),
    charges: async () => (await gateway.admin("GET", `charges?email=${issued.email}`)).body.charges,
    change: (changes) => gateway.admin("PATCH", `builders/${issued.email}`, changes),
  };
}

function refusal(result) {
  expect(JSON.stringify(result)).not.toMatch(/Quillfeather|Larkspur|555/);
  return failure(result);
}

test("a match reveals the business and writes one charge", async () => {
  const { match, charges, email } = await builder();
  const { structuredContent: matched, content } = await match({ buyer_context: "A used pickup" });
  expect(matched).toMatchObject({
    status: "matched",
    business_name: business.name,
    phone: business.phone,
    fee_cents: 10_000,
  });
  expect(JSON.parse(content[0].text)).toEqual(matched);
  expect(await charges()).toMatchObject([
    {
      id: matched.match_id,
      email,
      amount_cents: 10_000,
      subject_name: business.name,
      details: { buyer_context: "A used pickup" },
    },
  ]);
});

test("a business and buyer are paid for once in 30 days, through any of its deals or the builder's keys", async () => {
  await importDeals(gateway, [{ business: business.name, title: "Winter tires" }]);
  const [{ deal_id }] = (await gateway.admin("GET", "deals")).body.deals;
  const { match, email } = await builder();
  const { match_id } = (await match()).structuredContent;
  const second = await gateway.issueKey({ email });
  advanceClock(29 * DAY);
  expect((await gateway.call(second.key, "match_buyer", { deal_id })).structuredContent).toMatchObject({
    match_id,
    fee_cents: 0,
  });
  expect((await match({ buyer_ref: "another" })).structuredContent.fee_cents).toBe(10_000);
  expect((await (await builder()).match()).structuredContent.fee_cents).toBe(10_000);
  advanceClock(2 * DAY);
  expect((await match()).structuredContent.fee_cents).toBe(10_000);
});

test("fifty at once on several isolates make one charge", async () => {
  const { match, charges } = await builder();
  const isolates = [gateway, testGateway(), testGateway()];
  const results = await Promise.all(Array.from({ length: 50 }, (_, index) => match({}, isolates[index % 3])));
  const matches = results.map(({ structuredContent }) => structuredContent);
  expect(new Set(matches.map(({ match_id }) => match_id)).size).toBe(1);
  expect(matches.filter(({ fee_cents }) => fee_cents > 0)).toHaveLength(1);
  expect(await charges()).toHaveLength(1);
});

test("fifty different ones at once stop at the budget", async () => {
  const { match, charges, change } = await builder();
  await change({ monthly_budget_cents: 75_000 });
  const results = await Promise.all(Array.from({ length: 50 }, (_, index) => match({ buyer_ref: `buyer-${index}` })));
  const refused = results.filter(({ isError }) => isError);
  expect([refused.length, (await charges()).length]).toEqual([43, 7]);
  for (const result of refused) expect(refusal(result)).toContain("budget of $750.00");
});

test("at the budget a repeat is still free, a void frees its share, and a new month starts afresh", async () => {
  const { match, change } = await builder();
  await change({ monthly_budget_cents: 10_000 });
  const { match_id } = (await match()).structuredContent;
  expect((await match()).structuredContent.fee_cents).toBe(0);
  expect(refusal(await match({ buyer_ref: "b" }))).toContain("budget");
  for (let times = 0; times < 2; times += 1)
    await gateway.admin("POST", `charges/${match_id}/void`, { reason: "Disputed" });
  expect((await match({ buyer_ref: "b" })).structuredContent.fee_cents).toBe(10_000);
  expect(refusal(await match({ buyer_ref: "c" }))).toContain("budget");
  advanceClock(31 * DAY);
  expect((await match({ buyer_ref: "c" })).structuredContent.fee_cents).toBe(10_000);
});

test.for([
  ["revoked", ({ id }) => gateway.admin("POST", `keys/${id}/revoke`)],
  ["deleted", ({ id }) => gateway.admin("DELETE", `keys/${id}`)],
  ["suspended", ({ change }) => change({ suspended: true })],
])("a %s key that an isolate still trusts gets no reveal and no charge", async ([, end]) => {
  const buyer = await builder(testGateway());
  advanceClock(0);
  await buyer.match();
  await end(buyer);
  for (const args of [{}, { buyer_ref: "new" }])
    expect(refusal(await buyer.match(args))).toContain("nothing was charged");
  expect(await buyer.charges()).toHaveLength(1);
});

test("a key that was seeded only in KV is billed like any other", async () => {
  const template = JSON.parse(await env.API_KEYS.get(`key:${await sha256Hex((await gateway.issueKey()).key)}`));
  const key = `pk_live_${"5".repeat(32)}`;
  const hash = await sha256Hex(key);
  const record = { ...template, hash, id: "key_seeded", builder_id: "bld_seeded", email: "seeded@example.com" };
  await env.API_KEYS.put(`key:${hash}`, JSON.stringify(record));
  await gateway.call(key, "match_buyer", { profile_id });
  expect((await gateway.admin("GET", "charges?email=seeded@example.com")).body.charges).toHaveLength(1);
});

test.for(["before", "after"])(
  "when D1 fails %s committing, nothing is revealed and nothing stays charged",
  async (when) => {
    let failures = 1;
    const DB = intercept(env.DB, {
      async batch(real, statements) {
        if (failures-- <= 0) return real(statements);
        if (when === "after") await real(statements);
        throw new Error("D1_ERROR: Network connection lost.");
      },
    });
    const { match, charges } = await builder(testGateway({ env: { DB } }));
    expect(refusal(await match())).toContain("unavailable");
    expect((await charges()).filter(({ status }) => status === "charged")).toEqual([]);
    expect((await match()).structuredContent.fee_cents).toBe(10_000);
  },
);

test.for([
  [{ profile_id: undefined }, "exactly one"],
  [{ deal_id: "deal_1" }, "exactly one"],
  [{ profile_id: "nope" }, "fetch_profiles"],
  [{ profile_id: undefined, deal_id: profile_id }, "fetch_deals"],
])("%j is refused without a charge", async ([args, remedy]) => {
  const { match, charges } = await builder();
  expect(refusal(await match(args))).toContain(remedy);
  expect(await charges()).toEqual([]);
});
