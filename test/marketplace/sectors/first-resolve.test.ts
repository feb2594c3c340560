// A new isolate reads its counts in another way than a warm one, and the two must agree.
import { expect, test } from "vitest";
import { advanceClock } from "../../support/clock.ts";
import { testGateway } from "../../support/gateway.ts";
import { addBusiness, importBusinesses, importDeals } from "../../support/listings.ts";

const operator = testGateway();
const { key } = await operator.issueKey();
const business = await addBusiness(operator, { name: "Quillfeather Motors", attributes: { rating: 4 } });
const inArea = (city, area) =>
  ["Alder", "Birch", "Cedar", "Dogwood", "Elder"].map((tree) => ({ name: `${tree} ${area} Autos`, city, area }));
await importBusinesses(operator, [
  ...inArea("Calgary", "Beltline"),
  ...inArea("York", "North"),
  { name: "Larkspur Motors", city: "North York" },
  { name: "Thistle Motors", city: "Red Deer" },
  { name: "Pawprint Vets", sector_id: "/services/veterinary", city: "Québec", attributes: { species: "cats" } },
]);
await importDeals(operator, [
  { business, title: "Sedan", attributes: { make: "Ford", year: 2022 } },
  { business, title: "Coupe", expires_at: new Date(Date.now() + 60_000).toISOString() },
]);

const resolve = async (gateway, intent) => (await gateway.call(key, "resolve_sector_id", { intent })).structuredContent;

async function coldAndWarm(intent) {
  const warm = testGateway();
  await resolve(warm, "plumber");
  return [await resolve(testGateway(), intent), await resolve(warm, intent)];
}

test.for([
  ["auto dealer", { deals: 2, profiles: 13, attributes: expect.arrayContaining(["make", "rating", "year"]) }],
  ["auto dealer Calgary", { deals: 2, profiles: 6 }],
  ["auto dealer in Calgry", { location: "Calgary", profiles: 6 }],
  ["auto dealer in Beltline", { deals: 0, profiles: 5 }],
  ["auto dealer in Red Deer", { profiles: 1 }],
  ["auto dealer in North York", { profiles: 5 }],
  ["vet in quebec", { profiles: 1, attributes: ["species"] }],
  ["vet in Calgary", { profiles: 0, cities: ["Québec"] }],
  ["dentist", { profiles: 0, attributes: [] }],
  [
    "zzz",
    { sector_id: null, sectors: expect.arrayContaining([{ sector_id: "/retail/auto", label: "Auto Dealership" }]) },
  ],
])("%s", async ([intent, expected]) => {
  const [cold, warm] = await coldAndWarm(intent);
  expect(cold).toMatchObject(expected);
  expect(cold).toEqual(warm);
});

test("a deal that has expired and is not swept yet is not counted", async () => {
  advanceClock(61_000);
  expect(await coldAndWarm("auto dealer")).toMatchObject([{ deals: 1 }, { deals: 1 }]);
});
