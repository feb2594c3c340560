import { env } from "cloudflare:workers";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { advanceClock } from "../support/clock.ts";
import { testGateway } from "../support/gateway.ts";
import { importBusinesses, importDeals } from "../support/listings.ts";
import { failure } from "../support/tools.ts";

const AUTO = "/retail/auto";
const gateway = testGateway();
const { key } = await gateway.issueKey({ rate_limit: { requests: 100_000, seconds: 1 } });
const use = async (name, args) => (await gateway.call(key, name, args)).structuredContent;
const titles = async (args) =>
  (await use("fetch_deals", { sector_id: AUTO, ...args })).deals.map(({ title }) => title).sort();

await importBusinesses(gateway, [
  { name: "Quillfeather Motors" },
  { name: "Zanthe Auto", city: "Montréal", attributes: { "Service Bays": "4" } },
  ...Array.from({ length: 45 }, (_, index) => ({ name: `Eatery ${index}`, sector_id: "/food/restaurant" })),
]);
await importDeals(gateway, [
  {
    business: "Quillfeather Motors",
    title: "F-150 with winter tires",
    price_cents: 4_000_000,
    attributes: { make: "Ford", year: "2024" },
  },
  {
    business: "Quillfeather Motors",
    title: "Escape",
    price_cents: 2_000_000,
    attributes: { make: "Ford", year: 2019 },
  },
  { business: "Zanthe Auto", title: "Berlingo", attributes: { make: "Citroën", year: 2022 } },
  { business: "Zanthe Auto", title: "Gone", expires_at: "2020-01-01T00:00:00Z" },
]);
const [F150, ESCAPE, BERLINGO] = ["F-150 with winter tires", "Escape", "Berlingo"];

describe("resolve_sector_id", () => {
  test("gives the sector, the city, live counts and attribute names", async () => {
    expect(await use("resolve_sector_id", { intent: "auto dealer Calgary" })).toEqual({
      sector_id: AUTO,
      label: "Auto Dealership",
      location: "Calgary",
      deals: 2,
      profiles: 1,
      attributes: ["make", "price_cents", "service_bays", "year"],
    });
    expect(await use("resolve_sector_id", { intent: AUTO })).toMatchObject({ deals: 3, profiles: 2 });
  });
});

describe("fetch_deals", () => {
  test.for([
    [{}, [BERLINGO, ESCAPE, F150]],
    [{ location: "  MONTREAL " }, [BERLINGO]],
    [{ location: "Calgary, AB" }, [ESCAPE, F150]],
    [{ location: "calgary ab" }, [ESCAPE, F150]],
    [{ attributes: { Make: " citroen" } }, [BERLINGO]],
    [{ attributes: '{"make":"Ford"}', limit: "5", cursor: null }, [ESCAPE, F150]],
    [{ attributes: { make: "Ford", year: "2019" } }, [ESCAPE]],
    [{ attributes: { year: { min: 2022 } } }, [BERLINGO, F150]],
    [{ attributes: { year: { min: "2019", max: 2022 }, price_cents: { max: 3_000_000 } } }, [ESCAPE]],
    [{ query: "a Ford F150 tire" }, [F150]],
    [{ query: `"'; DROP TABLE listings; -- % *` }, []],
    [{ attributes: { 'x"].y': { min: 1 } } }, []],
  ])("%j finds %j", async ([args, expected]) => {
    expect(await titles(args)).toEqual(expected);
  });

  test("an empty result says what to try", async () => {
    const note = async (args) => (await use("fetch_deals", { sector_id: AUTO, ...args })).note;
    expect(await note({ attributes: { colour: "red" } })).toContain("make, price_cents, year");
    expect(await note({ query: "submarine" })).toContain("fetch_profiles");
    expect(await note({ location: "Nowhere" })).toContain("Calgary, Montréal");
  });

  test.for([
    [{ limit: 101 }, "limit"],
    [{ limit: 0 }, "limit"],
    [{ city: "Calgary" }, "location"],
    [{ attributes: { year: { min: 5, max: 1 } } }, "min is above max"],
    [{ cursor: "nonsense" }, "start again"],
  ])("%j is refused, naming %s", async ([args, cause]) => {
    expect(failure(await gateway.call(key, "fetch_deals", { sector_id: AUTO, ...args }))).toContain(cause);
  });

  test("a deal leaves results, counts and matching the moment it expires, cached or not", async () => {
    advanceClock(0);
    await importDeals(gateway, [
      { business: "Zanthe Auto", title: "Flash", expires_at: new Date(Date.now() + 3000).toISOString() },
    ]);
    advanceClock(1);
    const count = async () => (await use("resolve_sector_id", { intent: AUTO })).deals;
    const [{ deal_id }] = (await use("fetch_deals", { sector_id: AUTO, query: "flash" })).deals;
    expect(await count()).toBe(4);
    advanceClock(3000);
    expect([await titles({ query: "flash" }), await count()]).toEqual([[], 3]);
    expect(failure(await gateway.call(key, "match_buyer", { deal_id }))).toContain("Nothing was charged");
    await gateway.cron();
    expect(await env.DB.prepare("SELECT id FROM listings WHERE id = ?").bind(deal_id).first()).toBeNull();
  });
});

describe("paging", () => {
  const search = { sector_id: "/food/restaurant", location: "Calgary" };

  test("gives every listing once, twenty at a time", async () => {
    const pages = [];
    for (let cursor = null; pages.length === 0 || cursor; ) {
      const page = await use("fetch_profiles", { ...search, cursor });
      pages.push(page.profiles.map(({ profile_id }) => profile_id));
      cursor = page.next_cursor;
    }
    expect([pages.map(({ length }) => length), new Set(pages.flat()).size]).toEqual([[20, 20, 5], 45]);
  });

  test("refuses another search's cursor, and any damaged one", async () => {
    const { next_cursor: cursor } = await use("fetch_profiles", search);
    expect(failure(await gateway.call(key, "fetch_profiles", { sector_id: AUTO, cursor }))).toContain(
      "not from this search",
    );
    const damaged = fc
      .tuple(fc.nat(cursor.length), fc.string({ unit: "binary", minLength: 1, maxLength: 5 }))
      .map(([at, noise]) => cursor.slice(0, at) + noise + cursor.slice(at));
    await fc.assert(
      fc.asyncProperty(damaged, async (bad) => {
        expect(failure(await gateway.call(key, "fetch_profiles", { ...search, cursor: bad }))).toContain("cursor");
      }),
      { seed: 1, numRuns: 50 },
    );
  });

  test("cuts a page of long listings short, and loses none", async () => {
    const rows = Array.from({ length: 30 }, (_, index) => ({
      name: `Clinic ${index}`,
      sector_id: "/services/veterinary",
      description: "care ".repeat(790),
    }));
    await importBusinesses(gateway, rows);
    const first = await use("fetch_profiles", { sector_id: "/services/veterinary", limit: 100 });
    const rest = await use("fetch_profiles", {
      sector_id: "/services/veterinary",
      limit: 100,
      cursor: first.next_cursor,
    });
    expect([first.note, first.profiles.length + rest.profiles.length]).toEqual([
      expect.stringContaining("next_cursor"),
      30,
    ]);
  });
});

test("no arguments cause a fault of ours", async () => {
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.string({ unit: "binary" }),
    fc.dictionary(fc.string(), fc.jsonValue({ maxDepth: 1 })),
  );
  const given = fc.dictionary(fc.constantFrom("location", "attributes", "query", "limit", "cursor"), value, {
    maxKeys: 2,
  });
  await fc.assert(
    fc.asyncProperty(given, async (args) => {
      const { isError, content } = await gateway.call(key, "fetch_deals", { sector_id: AUTO, ...args });
      expect(isError ? content[0].text : "").not.toMatch(/Internal error|database/);
    }),
    { seed: 2, numRuns: 200 },
  );
});

test("the sectors resource and the find-a-business prompt follow the data", async () => {
  const { contents } = (await gateway.rpc(key, "resources/read", { uri: "marketplace://sectors" })).body.result;
  expect(JSON.parse(contents[0].text).sectors).toContainEqual({
    sector_id: AUTO,
    label: "Auto Dealership",
    deals: 3,
    profiles: 2,
  });
  const prompt = await gateway.rpc(key, "prompts/get", {
    name: "find_a_business",
    arguments: { need: "a van", city: "Calgary" },
  });
  expect(prompt.body.result.messages[0].content.text).toMatch(/a van, in Calgary.*\$100\.00/s);
  const ref = { type: "ref/prompt", name: "find_a_business" };
  const completed = await gateway.rpc(key, "completion/complete", { ref, argument: { name: "city", value: "montre" } });
  expect(completed.body.result.completion.values).toEqual(["Montréal"]);
});
