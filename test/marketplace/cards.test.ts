import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { cellCentre } from "../../src/marketplace/listings/cells.ts";
import { testGateway } from "../support/gateway.ts";
import { addBusiness, importBusinesses, importDeals } from "../support/listings.ts";

const [FOOD, HOME, AUTO] = ["/food/restaurant", "/services/home", "/retail/auto"];
const gateway = testGateway();
const { key } = await gateway.issueKey({ rate_limit: { requests: 100_000, seconds: 1 } });
const use = async (name, args) => (await gateway.call(key, name, args)).structuredContent;
const profiles = async (sector_id, args) => (await use("fetch_profiles", { sector_id, ...args })).profiles;
const edit = (id, changes) => gateway.admin("PATCH", `businesses/${id}`, changes);

describe("tags", async () => {
  await importBusinesses(gateway, [
    { name: "Oodlezoo Sushi", sector_id: FOOD },
    { name: "Nomblewick Pizza", sector_id: FOOD, phone: "403-555-0101", website: undefined },
    { name: "Drizzlesnap", sector_id: HOME, category: "Plumbing, Heating and Air-Conditioning C" },
    { name: "Zappadoo Electric", sector_id: HOME },
    { name: "Snorkelberg Honda" },
    { name: "Zorblatt Ford" },
  ]);

  test.for([
    [FOOD, "sushi", "sushi"],
    [AUTO, "Honda dealer", "honda"],
    [HOME, "a plumber", "plumbing"],
    [HOME, "an electrician", "electrical"],
  ])("in %s, %j finds just the business tagged %s", async ([sector, query, tag]) => {
    expect(await profiles(sector, { query })).toMatchObject([{ tags: expect.arrayContaining([tag]) }]);
  });

  test("a card has its tags and ways of contact, and no other word of the name finds it", async () => {
    expect(await profiles(FOOD, { query: "pizza" })).toMatchObject([{ tags: ["pizza"], contact: ["phone"] }]);
    expect(await profiles(FOOD, { query: "Nomblewick pizza" })).toEqual([]);
  });

  test("a deal has its own make, and its business's tags only when it has none", async () => {
    await importDeals(gateway, [
      { business: "Zorblatt Ford", title: "Civic", description: "At Zorblatt Ford", attributes: { make: "Honda" } },
      { business: "Oodlezoo Sushi", title: "Two for one at lunch" },
    ]);
    const deals = async (sector_id, query) => (await use("fetch_deals", { sector_id, query })).deals;
    expect([await deals(AUTO, "ford"), await deals(AUTO, "honda")]).toMatchObject([[], [{ tags: ["honda"] }]]);
    expect(await deals(FOOD, "sushi lunch")).toHaveLength(1);
  });

  test("a text is found by each tag that it mentions, though a card shows only the first few", async () => {
    const description = "Thai, Korean, Greek, Mexican, Vietnamese, Lebanese, Ethiopian and Portuguese.";
    await importBusinesses(gateway, [{ name: "Worldwumple", sector_id: FOOD, description }]);
    expect(await profiles(FOOD, { query: "portuguese" })).toHaveLength(1);
  });
});

describe("areas", () => {
  const inArea = (name, more = {}) => ({ name, sector_id: FOOD, city: "Fernwick", area: "Old Quay", ...more });
  const shown = async () => [
    (await profiles(FOOD, { location: "Fernwick" })).filter(({ area }) => area === "Old Quay").length,
    (await profiles(FOOD, { location: "old quay" })).length,
    (await use("fetch_deals", { sector_id: FOOD, location: "Fernwick" })).deals[0].area,
  ];

  test("one is shown and found only while five businesses share it, whatever their sectors", async () => {
    const twin = inArea("Cook 0", { id: "twin" });
    await importBusinesses(
      gateway,
      [0, 1, 2, 3].map((n) => inArea(`Cook ${n}`, { id: `c${n}` })),
    );
    await importBusinesses(gateway, [twin, inArea("Elsewhere", { city: "Calgary" })]);
    await importDeals(gateway, [{ business: "c1", title: "Soup" }]);
    expect(await shown()).toEqual([0, 0, undefined]);
    const search = (location) => use("fetch_profiles", { sector_id: FOOD, location });
    expect(await search("Old Quay")).toEqual(await search("New Quay"));

    const fifth = await addBusiness(gateway, inArea("Fifth Plumbing", { sector_id: HOME }));
    expect(await shown()).toEqual([5, 5, "Old Quay"]);
    for (const [away, back] of [
      [{ retired: true }, { retired: false }],
      [{ area: "Uplands" }, { area: "Old Quay" }],
    ]) {
      await edit(fifth, away);
      expect(await shown()).toEqual([0, 0, undefined]);
      await edit(fifth, back);
      expect(await shown()).toEqual([5, 5, "Old Quay"]);
    }
  });

  test("a city comes before an area of its name, which its own city then singles out", async () => {
    await importBusinesses(gateway, [
      ...[0, 1, 2, 3, 4].map((n) => inArea(`Diner ${n}`, { city: "Larkport", area: "Wexmoor" })),
      inArea("Diner 9", { city: "Wexmoor", area: undefined }),
    ]);
    const count = async (location) => (await profiles(FOOD, { location })).length;
    const locations = ["Wexmoor", "Wexmoor, Larkport", "wexmoor larkport, BC", "Old Quay, Larkport"];
    expect(await Promise.all(locations.map(count))).toEqual([1, 5, 5, 0]);
  });

  test("an area is found without its planner's codes, and alone by its full name", async () => {
    const areas = ["Mill End NHD (East)", "DT Mill End", "Mill Ender"];
    const rows = Array.from({ length: 15 }, (_, n) => inArea(`Bistro ${n}`, { city: "Tarnby", area: areas[n % 3] }));
    await importBusinesses(gateway, rows);
    const count = async (location) => (await profiles(FOOD, { location })).length;
    const locations = [
      "Mill End",
      "mill end, Tarnby",
      "dt mill end",
      "Mill End NHD (East), Tarnby",
      "Mill",
      "Old Mill End",
    ];
    expect(await Promise.all(locations.map(count))).toEqual([10, 10, 5, 5, 0, 0]);
    expect(await use("resolve_sector_id", { intent: "a restaurant in Mill End" })).toMatchObject({ profiles: 10 });
  });

  test.for(["Upper Fen (UF) 1", "QZ Arcade, QZ Phase 4", "Kiln Hub, QZ Kiln City", "The OLD Mill at ZX Bay Way"])(
    "the area %s is found as its cards show it, in any case",
    async (area) => {
      await importBusinesses(
        gateway,
        [0, 1, 2, 3, 4].map((n) => inArea(`Canteen ${n} ${area.length}`, { city: "Orlby", area })),
      );
      for (const location of [area, `${area}, Orlby`, area.toLowerCase(), `${area} Orlby`.toUpperCase()])
        expect((await profiles(FOOD, { location })).map((card) => card.area)).toEqual(Array(5).fill(area));
    },
  );

  test("a place with no listings is answered with the cities that have some", async () => {
    const { note } = await use("fetch_profiles", { sector_id: HOME, location: "Toronto" });
    expect(note).toContain("Calgary, Fernwick");
    const resolved = await use("resolve_sector_id", { intent: "a plumber in Toronto" });
    expect(resolved).toMatchObject({ profiles: 0, cities: ["Calgary", "Fernwick"] });
  });
});

describe("positions", () => {
  const degrees = (limit) => fc.integer({ min: -limit * 1e5, max: limit * 1e5 }).map((steps) => steps / 1e5);
  const position = fc.record({ latitude: degrees(90), longitude: degrees(180) });
  const offset = fc.record({ latitude: degrees(0.05), longitude: degrees(0.05) });
  const moved = ({ latitude, longitude }, by, share = 1) => ({
    latitude: Math.max(-90, Math.min(90, latitude + by.latitude * share)),
    longitude: Math.max(-180, Math.min(180, longitude + by.longitude * share)),
  });

  test("a cell is at least as wide and as tall as the setting, at any latitude", async () => {
    const inland = fc.record({ latitude: degrees(85), longitude: degrees(170) });
    await fc.assert(
      fc.property(inland, fc.constantFrom(0.1, 2, 25), (point, km) => {
        const centre = cellCentre(point, km);
        const half = (0.49 * km) / 111.195;
        const toCorner = { latitude: half, longitude: half / Math.cos((centre.latitude * Math.PI) / 180) };
        for (const side of [1, -1]) expect(cellCentre(moved(centre, toCorner, side), km)).toEqual(centre);
        expect(Math.abs(centre.latitude - point.latitude) * 111.195).toBeLessThan(km * 0.51);
      }),
      { seed: 1, numRuns: 300 },
    );
  });

  test("no run of queries tells two places in one cell apart", async () => {
    const sector_id = "/services/veterinary";
    const [id, neighbour] = [
      await addBusiness(gateway, { name: "Blorple Vets", sector_id }),
      await addBusiness(gateway, { name: "Gribble Vets", sector_id }),
    ];
    await importDeals(
      gateway,
      [id, neighbour].map((business) => ({ business, title: "Check-up", price_cents: 900 })),
    );
    const query = fc.record({
      tool: fc.constantFrom("fetch_profiles", "fetch_deals"),
      by: offset,
      radius_km: fc.option(
        fc.integer({ min: 1, max: 8000 }).map((metres) => metres / 1000),
        { nil: undefined },
      ),
      sort: fc.constantFrom(undefined, "distance", "price_asc"),
      limit: fc.constantFrom(1, 20),
    });
    await fc.assert(
      fc.asyncProperty(position, offset, fc.array(query, { minLength: 6, maxLength: 6 }), async (here, by, queries) => {
        const answersAt = async (place) => {
          await edit(id, place);
          const ask = ({ tool, by, ...args }) => use(tool, { sector_id, near: moved(here, by), ...args });
          return Promise.all([...queries, { tool: "fetch_profiles", by }].map(ask));
        };
        // Across the cell's centre from the first place.
        const centre = cellCentre(here, 2);
        const there = moved(
          centre,
          { latitude: centre.latitude - here.latitude, longitude: centre.longitude - here.longitude },
          0.9,
        );
        await edit(neighbour, moved(here, by, 0.2));
        const answers = await answersAt(here);
        expect(await answersAt(there)).toEqual(answers);
        // The same queries do tell another cell apart.
        const elsewhere = { ...here, latitude: here.latitude + (here.latitude > 0 ? -0.3 : 0.3) };
        expect(await answersAt(elsewhere)).not.toEqual(answers);
      }),
      { seed: 4, numRuns: 15 },
    );
  }, 120_000);
});
