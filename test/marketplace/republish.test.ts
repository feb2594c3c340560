import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { intercept, testGateway } from "../support/gateway.ts";
import { addBusiness, importBusinesses, importDeals } from "../support/listings.ts";

const HOME = "/services/home";
const gateway = testGateway();
const { key } = await gateway.issueKey();
const use = async (name, args, on = testGateway()) =>
  (await on.call(key, name, { sector_id: HOME, ...args })).structuredContent;
const rows = async (query) => (await env.DB.prepare(query).all()).results;
const finding = async (on) => (await on.admin("GET", "doctor")).body.checks.find(({ name }) => name === "Listings");

async function republish(on, limit = 200) {
  let step = {};
  do step = (await on.admin("POST", "republish", { limit, cursor: step.next_cursor })).body;
  while (step.next_cursor);
  return step.due;
}

/** Stores a business and its card as a Worker of 0.1.0 does. */
async function storeAsReleased(id, record, words) {
  const full = { sector_id: HOME, city: "Calgary", other_names: [], attributes: {}, private: {}, ...record };
  const card = {
    profile_id: id,
    category: "Home Services",
    city: "Calgary",
    description: record.description,
    attributes: {},
  };
  await env.DB.batch([
    env.DB.prepare("INSERT INTO businesses VALUES (NULL, ?1, ?1, ?2, '[]', NULL, '')").bind(id, JSON.stringify(full)),
    env.DB.prepare("INSERT INTO listings (id, shelf, card, terms, numbers) VALUES (?, ?, ?, ?, '{}')").bind(
      id,
      `profiles:${HOME}`,
      JSON.stringify(card),
      JSON.stringify(["*", "c:calgary", ...words.map((word) => `w:${word}`)]),
    ),
  ]);
}

async function expectExactIndex() {
  const terms = "SELECT shelf, value AS term, l.id AS listing_id FROM listings l, json_each(terms)";
  expect(await rows("SELECT * FROM listing_terms ORDER BY 1, 2, 3")).toEqual(
    await rows(`${terms} WHERE value NOT GLOB 'v:*' ORDER BY 1, 2, 3`),
  );
  expect(await rows("SELECT * FROM term_counts ORDER BY 1, 2")).toEqual(
    await rows(`SELECT shelf, term, count(*) AS listings FROM (${terms}) WHERE term NOT GLOB '[dp]:*' GROUP BY 1, 2`),
  );
}

test("listings of 0.1.0 work before they are republished, and gain tags and masking after", async () => {
  await storeAsReleased("prf_1", { name: "Marl Oake Roofing", description: "MOR has served" }, ["mor", "served"]);
  await storeAsReleased("prf_2", { name: "Thatchery", description: "A roofer", phone: "555-0170" }, ["roofer"]);
  await storeAsReleased("prf_3", { name: "Gone Roofing", private: { active: "N" } }, []);
  await importBusinesses(gateway, [{ name: "Newly Roofing", sector_id: HOME }]);
  expect(await finding(gateway)).toMatchObject({ status: "warning", detail: expect.stringContaining("3 listings") });
  expect((await use("fetch_profiles", { query: "roofer" })).profiles).toHaveLength(2);
  // As 0.1.0 wrote it for this search.
  const held = { location: "Calgary", query: "roofer", cursor: "prf_1.p9tb0g" };
  const afterFirst = async () => (await use("fetch_profiles", held)).profiles.map(({ profile_id }) => profile_id);
  expect(await afterFirst()).toContain("prf_2");

  // A run that is interrupted after one listing, and another that starts afresh.
  expect((await gateway.admin("POST", "republish", { limit: 1 })).body).toMatchObject({ republished: 1, due: 2 });
  expect(await republish(gateway, 1)).toBe(0);
  const { profiles } = await use("fetch_profiles", { query: "roofer" });
  expect(profiles).toHaveLength(3);
  expect(profiles.find(({ profile_id }) => profile_id === "prf_1")).toMatchObject({
    description: "[hidden] has served",
    tags: ["roofing"],
    contact: [],
  });
  expect([await afterFirst(), await use("fetch_profiles", { query: "MOR" })]).toMatchObject([
    expect.arrayContaining(["prf_2"]),
    { profiles: [] },
  ]);
  expect((await finding(gateway)).status).toBe("ok");
  await expectExactIndex();
});

test("deals of 0.1.0 take their place in the order of price", async () => {
  await importDeals(
    gateway,
    [900, 100].map((price_cents) => ({ business: "Newly Roofing", title: `At ${price_cents}`, price_cents })),
  );
  await env.DB.prepare(
    `INSERT INTO listings (id, shelf, card, terms, numbers) VALUES ('deal_1', 'deals:${HOME}', '{"price_cents":500}', '["*"]', '{}')`,
  ).run();
  const { deals } = await use("fetch_deals", { sort: "price_asc" });
  expect(deals.map(({ price_cents }) => price_cents)).toEqual([100, 500, 900]);
  await env.DB.prepare("DELETE FROM listings WHERE id = 'deal_1'").run();
});

test("it is due again when the cells change size", async () => {
  const near = { latitude: 51.001, longitude: -114.001 };
  await addBusiness(gateway, { name: "Placed Paving", sector_id: HOME, ...near });
  const coarse = testGateway({ env: { LOCATION_PRECISION_KM: "50" } });
  const distance = async () => (await use("fetch_profiles", { near, sort: "distance" })).profiles[0].distance_km;
  expect([(await finding(coarse)).status, await distance()]).toEqual(["warning", expect.toSatisfy((km) => km < 1.5)]);
  await republish(coarse);
  expect([(await finding(coarse)).status, await distance()]).toEqual(["ok", expect.toSatisfy((km) => km > 1.5)]);
  await expectExactIndex();
});

test.for([{ tags: { gazebos: ["summerhouse"] } }, { add: { terms: ["pergola builder"] } }])(
  "it is due again after the vocabulary is changed by %j",
  async (change) => {
    await importBusinesses(gateway, [{ name: "Shady Works", sector_id: HOME, description: "A summerhouse" }]);
    await republish(gateway);
    expect((await gateway.admin("PATCH", `sectors${HOME}`, change)).status).toBe(200);
    const found = async (query) => (await use("fetch_profiles", { query })).profiles;
    expect([(await finding(gateway)).status, (await found("summerhouse")).length]).toEqual(["warning", 1]);
    await republish(gateway);
    expect([(await finding(gateway)).status, await found("gazebos")]).toMatchObject(["ok", [{ tags: ["gazebos"] }]]);
  },
);

test("an edit or a retirement made while a batch is being prepared stands", async () => {
  await republish(testGateway({ env: { LOCATION_PRECISION_KM: "3" } }));
  let batches = 0;
  const DB = intercept(env.DB, {
    async batch(real, statements) {
      if (batches++ > 0) return real(statements);
      await gateway.admin("PATCH", "businesses/prf_1", { retired: true });
      await gateway.admin("PATCH", "businesses/prf_2", { description: "Edited" });
      return real(statements);
    },
  });
  expect(await republish(testGateway({ env: { DB } }))).toBe(0);
  expect(await rows("SELECT id, card ->> 'description' AS text FROM listings WHERE id IN ('prf_1', 'prf_2')")).toEqual([
    { id: "prf_2", text: "Edited" },
  ]);
  await expectExactIndex();
});
