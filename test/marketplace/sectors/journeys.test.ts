import { expect, test } from "vitest";
import { testGateway } from "../../support/gateway.ts";
import { importBusinesses } from "../../support/listings.ts";
import { AUTO, HOME, RESTAURANT } from "./stored-sectors.ts";

const gateway = testGateway();
const { key } = await gateway.issueKey({ rate_limit: { requests: 100_000, seconds: 1 } });
const use = async (name, args) => (await gateway.call(key, name, args)).structuredContent;

const rows = [
  [RESTAURANT, "Quillon Shawarma", "Streetsville"],
  [RESTAURANT, "Quillon Pizza", "Streetsville"],
  [RESTAURANT, "Marl Sushi", "Streetsville"],
  [RESTAURANT, "Marl Kebab", "Streetsville"],
  [RESTAURANT, "Oake Diner", "Streetsville"],
  [RESTAURANT, "Larkfield Pizzeria", "Malton"],
  [HOME, "Marl Oake Roofing"],
  [HOME, "Larkfield Plumbing"],
  [AUTO, "Larkfield Honda"],
  [AUTO, "Larkfield Toyota"],
];
await importBusinesses(gateway, [
  ...rows.map(([sector_id, name, area], index) => ({
    sector_id,
    name,
    area,
    city: "Mississauga",
    phone: `905-555-01${10 + index}`,
  })),
  { sector_id: RESTAURANT, name: "Oake Shawarma", city: "Guelph", phone: "519-555-0100" },
]);

test.for([
  ["shawarma in Mississauga", "Quillon Shawarma"],
  ["a roofer", "Marl Oake Roofing"],
  ["my roof is leaking", "Marl Oake Roofing"],
  ["Honda dealer", "Larkfield Honda"],
  ["pizza in Streetsville", "Quillon Pizza"],
  ["pizza in streetsville, mississauga", "Quillon Pizza"],
  ["Streetsville pizza", "Quillon Pizza"],
  // An area that only another city has.
  ["shawarma in Streetsville, Guelph", "Oake Shawarma"],
])("%j takes three calls, and finds just %s", async ([intent, name]) => {
  const { sector_id, location, query } = await use("resolve_sector_id", { intent });
  const { profiles } = await use("fetch_profiles", { sector_id, location, query });
  expect(profiles).toHaveLength(1);
  expect((await use("match_buyer", { profile_id: profiles[0].profile_id })).business_name).toBe(name);
});

test("a city with no listings is answered with those that have some", async () => {
  expect(await use("resolve_sector_id", { intent: "sushi in Halifax" })).toMatchObject({
    location: "Halifax",
    query: "sushi",
    profiles: 0,
    cities: ["Mississauga", "Guelph"],
  });
  expect(await use("resolve_sector_id", { intent: "sushi in Guelph" })).not.toHaveProperty("cities");
});

test("with no clear match, the sectors that have listings come first", async () => {
  const { sectors } = await use("resolve_sector_id", { intent: "good morning" });
  expect(sectors[0]).toEqual({ sector_id: RESTAURANT, label: "Restaurant" });
});
