import { describe, expect, test } from "vitest";
import { testGateway } from "../support/gateway.ts";
import { addBusiness, importBusinesses, importDeals } from "../support/listings.ts";

const gateway = testGateway();
const row = (name, fields) => ({ sector_id: "/retail/auto", city: "Calgary", name, ...fields });
const post = async (body) => (await gateway.admin("POST", "import/businesses", { rows: [], ...body })).body;
const stored = async (name) =>
  (await gateway.admin("GET", `businesses?search=${encodeURIComponent(name)}`)).body.businesses;
const outcomes = (results) => results.map(({ outcome }) => outcome);

describe("a second import keeps the profile_id", () => {
  test.each([
    ["an address from a private column", { private: { site: "12 Mill St" } }, { address: "12 Mill St" }],
    ["a new address column", { phone: "555-0170" }, { phone: "555-0170", address: "12 Mill St" }],
    ["another spelling", { address: "12 Mill Street" }, { address: "12 Mill St." }],
    [
      "no building's type",
      { address: "12 Mill St, retail" },
      { address: "12 Mill St", private: { building: "retail" } },
    ],
    ["a position", { private: { osm: "n1" } }, { latitude: 51, longitude: -114, private: { osm: "n1" } }],
    ["an id", { address: "12 Mill St", private: { key: "k7" } }, { address: "12 Mill St", id: "k7" }],
    [
      "the premises in place of the mailing address",
      { address: "PO Box 4", private: { site: "12 Mill St" } },
      { address: "12 Mill St", private: { mail: "PO Box 4" } },
    ],
    [
      "the city of its own column",
      { address: "12 Mill St", private: { place: "Olds" } },
      { address: "12 Mill St", city: "Olds" },
    ],
  ])("with %s", async (what, before, after) => {
    const name = `Quillon with ${what}`;
    const { ids } = await post({ rows: [row(name, before)] });
    expect(await post({ rows: [row(name, after)] })).toMatchObject({ results: [{ outcome: "updated" }], ids });
    expect(await post({ rows: [row(name, after)] })).toMatchObject({ results: [{ outcome: "unchanged" }], ids });
    expect(await stored(name)).toHaveLength(1);
  });

  test("under its trade name", async () => {
    const { ids } = await post({ rows: [row("Figment Holdings", { private: { sign: "Zorvex" } })] });
    expect((await post({ rows: [row("Zorvex", { other_names: ["Figment Holdings"] })] })).ids).toEqual(ids);
  });

  test("when its category had been read as its name", async () => {
    const before = row("Motor Trader", { other_names: ["Vexley Wheels"], address: "4 Kiln Rd" });
    const neighbour = row("Norrow Wheels", { category: "Motor Trader", address: "4 Kiln Rd" });
    const after = row("Vexley Wheels", { category: "Motor Trader", address: "4 Kiln Rd" });
    const { ids } = await post({ rows: [before] });
    const reply = await post({ rows: [neighbour, after] });
    expect([outcomes(reply.results), reply.ids[1]]).toEqual([["created", "updated"], ids[0]]);
  });

  test("for the one branch that it was, and adds the others", async () => {
    const { ids } = await post({ rows: [row("Brindle", { private: { site: "9 Oak Rd" } })] });
    const branches = ["1 Elm Rd", "9 Oak Rd"].map((address) => row("Brindle", { address }));
    const reply = await post({ rows: branches });
    expect([outcomes(reply.results), reply.ids[1]]).toEqual([["created", "updated"], ids[0]]);
  });
});

test.each([
  ["another address", { address: "1 Elm Rd", phone: "555-0170" }, { address: "9 Oak Rd", phone: "555-0170" }],
  ["its head office in a column", { address: "1 Elm Rd" }, { address: "9 Oak Rd", private: { mail: "1 Elm Rd" } }],
  ["another city", {}, { city: "Olds", address: "9 Oak Rd" }],
  ["another phone", { phone: "555-0170" }, { phone: "555-0199", address: "9 Oak Rd" }],
  ["another position", { latitude: 51, longitude: -114 }, { latitude: 51.1, longitude: -114 }],
  ["another id", { id: "one", address: "1 Elm Rd" }, { id: "two", address: "1 Elm Rd" }],
])("a namesake with %s is another business", async (what, first, second) => {
  await post({ rows: [row(`Yarrow with ${what}`, first)] });
  expect(outcomes((await post({ rows: [row(`Yarrow with ${what}`, second)] })).results)).toEqual(["created"]);
});

test("a business that an earlier request matched is not taken over", async () => {
  const { ids } = await post({ rows: [row("Sorrel")] });
  expect(outcomes((await post({ rows: [row("Sorrel", { address: "1 Elm Rd" })], taken: ids })).results)).toEqual([
    "created",
  ]);
});

test("an import leaves the lead address that an edit set", async () => {
  const id = await addBusiness(gateway, { name: "Tamarack" });
  await gateway.admin("PATCH", `businesses/${id}`, { lead_email: "leads@tamarack.example" });
  expect(outcomes(await importBusinesses(gateway, [{ name: "Tamarack" }]))).toEqual(["unchanged"]);
  await importBusinesses(gateway, [{ name: "Tamarack", phone: "555-0170" }]);
  expect(await stored("Tamarack")).toMatchObject([{ lead_email: "leads@tamarack.example", phone: "555-0170" }]);
});

test("a business that has closed is retired until it reopens, and the operator has the last word", async () => {
  const marrow = row("Marrow", { address: "1 Elm Rd" });
  const isRetired = async () => (await stored("Marrow"))[0].retired;
  const [id] = (await post({ rows: [marrow] })).ids;
  expect([(await post({ closed: [marrow], dry_run: true })).retired, await isRetired()]).toEqual([1, false]);
  expect([(await post({ closed: [{ ...marrow, address: "9 Oak Rd" }] })).retired, await isRetired()]).toEqual([
    0,
    false,
  ]);
  expect([(await post({ closed: [marrow] })).retired, await isRetired()]).toEqual([1, true]);
  await post({ rows: [marrow] });
  expect(await isRetired()).toBe(false);

  await post({ closed: [marrow] });
  await gateway.admin("PATCH", `businesses/${id}`, { retired: false });
  expect([(await post({ closed: [marrow] })).retired, await isRetired()]).toEqual([0, false]);
});

describe("deals of one title", () => {
  async function dealer(name) {
    const business = await addBusiness(gateway, { name });
    return {
      load: async (...rows) =>
        outcomes(
          await importDeals(
            gateway,
            rows.map((fields) => ({ business, title: "Van", ...fields })),
          ),
        ),
      async byPrice() {
        const { deals } = (await gateway.admin("GET", `deals?profile_id=${business}`)).body;
        return Object.fromEntries(deals.map(({ price_cents, deal_id }) => [price_cents, deal_id]));
      },
    };
  }
  const van = (price_cents, km) => ({ price_cents, private: { km } });

  test("keep their ids when they are reordered, repriced or joined by another", async () => {
    const { load, byPrice } = await dealer("Vans of Fable");
    await load(van(200, "9"));
    const first = await byPrice();
    expect(await load(van(100, "5"), van(200, "9"))).toEqual(["created", "unchanged"]);
    const second = await byPrice();
    expect(await load(van(100, "9"), van(300, "1"), van(90, "5"))).toEqual(["updated", "created", "updated"]);
    expect(await byPrice()).toEqual({ 100: first[200], 90: second[100], 300: expect.any(String) });
  });

  test("keep the id of one that was stored by its title, once the VIN identifies it", async () => {
    const { load, byPrice } = await dealer("Vans of Figment");
    await load({ price_cents: 200, private: { vin: "VIN2" } });
    const before = await byPrice();
    const withVin = (id, price_cents) => ({ id, price_cents, private: { vin: id } });
    expect(await load(withVin("VIN1", 200))).toEqual(["created"]);
    expect(await load(withVin("VIN2", 150))).toEqual(["updated"]);
    expect(await load({ ...withVin("VIN2", 150), title: "Van, reduced" })).toEqual(["updated"]);
    expect((await byPrice())[150]).toBe(before[200]);
  });
});
