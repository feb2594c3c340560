import { expect, test } from "vitest";
import { testGateway } from "../support/gateway.ts";
import { addBusiness, importBusinesses, importDeals } from "../support/listings.ts";
import { failure } from "../support/tools.ts";

const gateway = testGateway();
const { key } = await gateway.issueKey();
const use = async (name, args) => (await gateway.call(key, name, args)).structuredContent;

/** A business with one deal, alone in its city. */
async function listedIn(city) {
  const row = { name: `Quillfeather of ${city}`, city };
  const profile_id = await addBusiness(gateway, row);
  await importDeals(gateway, [
    { business: profile_id, title: "Sedan", price_cents: 100, attributes: { make: "Ford", year: 2020 } },
  ]);
  const [{ deal_id }] = (await gateway.admin("GET", `deals?profile_id=${profile_id}`)).body.deals;
  return { row, profile_id, deal_id };
}
const dealsIn = async (location) => (await use("fetch_deals", { sector_id: "/retail/auto", location })).deals;

test("an edited business moves its deals with it, and the cache does not hold them back", async () => {
  const { profile_id } = await listedIn("Airdrie");
  expect([(await dealsIn("Airdrie")).length, (await dealsIn("Okotoks")).length]).toEqual([1, 0]);
  await gateway.admin("PATCH", `businesses/${profile_id}`, { city: "Okotoks", phone: "403-555-0100" });
  expect([(await dealsIn("Airdrie")).length, (await dealsIn("Okotoks")).length]).toEqual([0, 1]);
  expect((await use("match_buyer", { profile_id })).phone).toBe("403-555-0100");
});

test("a deal's fields and attributes are changed or removed one by one", async () => {
  const { deal_id } = await listedIn("Banff");
  await gateway.admin("PATCH", `deals/${deal_id}`, { price_cents: null, attributes: { Year: 2021, make: null } });
  expect(await dealsIn("Banff")).toEqual([
    {
      deal_id,
      title: "Sedan",
      description: "",
      city: "Banff",
      attributes: { year: 2021 },
      tags: [],
      contact: ["website"],
    },
  ]);
  await gateway.admin("PATCH", `deals/${deal_id}`, { retired: true });
  expect(await dealsIn("Banff")).toEqual([]);
});

test("a retired business cannot be found or matched, survives an import, and can come back", async () => {
  const { row, profile_id, deal_id } = await listedIn("Canmore");
  await gateway.admin("PATCH", `businesses/${profile_id}`, { retired: true });
  await importBusinesses(gateway, [{ ...row, phone: "403-555-0111" }]);
  expect(await use("resolve_sector_id", { intent: "car dealer in Canmore" })).toMatchObject({ deals: 0, profiles: 0 });
  for (const args of [{ profile_id }, { deal_id }])
    expect(failure(await gateway.call(key, "match_buyer", args))).toContain("withdrawn");
  await gateway.admin("PATCH", `businesses/${profile_id}`, { retired: false });
  expect(await dealsIn("Canmore")).toMatchObject([{ deal_id }]);
});

test("a bad edit names its cause", async () => {
  const [one, other] = [await listedIn("Didsbury"), await listedIn("Edson")];
  const edit = async (changes, id = one.profile_id) => {
    const { status, body } = await gateway.admin("PATCH", `businesses/${id}`, changes);
    return `${status} ${body.error}`;
  };
  expect(await edit({ telephone: "1" })).toMatch(/^400 .*telephone/);
  expect(await edit({ sector_id: "/no/such" })).toMatch(/^400 .*\/retail\/auto/);
  expect(await edit(other.row)).toMatch(new RegExp(`^409 ${other.profile_id}`));
  expect(await edit({ city: "Edson" }, "nope")).toMatch(/^404/);
});
