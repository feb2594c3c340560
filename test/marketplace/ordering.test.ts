// Every way of reading the index must give what filtering and sorting the whole list would.
import { env } from "cloudflare:workers";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { testGateway } from "../support/gateway.ts";
import { importBusinesses, importDeals } from "../support/listings.ts";
import { failure } from "../support/tools.ts";

const sector_id = "/retail/auto";
const gateway = testGateway();
const { key } = await gateway.issueKey({ rate_limit: { requests: 100_000, seconds: 1 } });

const CITIES = { Calgary: [51, -114], Taveuni: [-16.8, 179.96], Longyear: [78.2, 15.6] };
const MAKES = ["Ford", "Honda", "Ford", "Kia", "Ford"];
const businesses = Array.from({ length: 60 }, (_, n) => {
  const [city, [latitude, longitude]] = Object.entries(CITIES)[n % 3];
  const position = {
    latitude: latitude + ((n * 7) % 11) / 100,
    longitude: ((longitude + 180 + ((n * 5) % 13) / 100) % 360) - 180,
  };
  return { name: `Lot ${n}`, city, area: n % 2 ? "Downtown" : `${city} Heights`, ...(n % 10 !== 9 && position) };
});
await importBusinesses(gateway, businesses);
await importDeals(
  gateway,
  Array.from({ length: 120 }, (_, n) => ({
    business: `Lot ${n % 60}`,
    id: `d${n}`,
    title: `${MAKES[n % 5]} ${n % 17 ? "sedan" : "coupe"}`,
    price_cents: n % 7 ? ((n * 37) % 23) * 450 : undefined,
    attributes: { year: 2015 + (n % 9), offset: (n % 60) / 4 - 3, mileage: 900 + n * 7 },
  })),
);

async function everyPage(args, limit = 100) {
  const deals = [];
  let cursor = null;
  do {
    const result = await gateway.call(key, "fetch_deals", { sector_id, ...args, limit, cursor });
    if (result.isError) throw new Error(failure(result));
    deals.push(...result.structuredContent.deals);
    cursor = result.structuredContent.next_cursor;
  } while (cursor);
  return deals;
}

const near = fc.oneof(
  fc
    .tuple(fc.constantFrom(...Object.values(CITIES)), fc.nat(10))
    .map(([[latitude, longitude], step]) => ({ latitude: latitude + step / 100, longitude })),
  fc.record({ latitude: fc.integer({ min: -90, max: 90 }), longitude: fc.integer({ min: -180, max: 180 }) }),
);
const maybe = (...values) => fc.constantFrom(undefined, undefined, ...values);
const RANGES = [
  { year: { min: 2019 } },
  { year: { min: 2016, max: 2016.5 }, price_cents: { max: 4500 } },
  { price_cents: { min: 1350, max: 2250 } },
  { price_cents: { min: 450.5, max: 8999.5 } },
  { price_cents: { min: -5, max: 0 } },
  { price_cents: { min: 9900, max: 1e300 } },
  { price_cents: { max: -1 } },
  { offset: { min: -1.5, max: 0.25 } },
  { offset: { min: 9.5, max: 10.5 } },
  { mileage: { min: 1007, max: 1070 } },
  { mileage: { min: 990 } },
];
const searches = fc.record({
  near,
  sort: fc.constantFrom(undefined, "price_asc", "price_desc", "distance", "distance"),
  radius_km: maybe(undefined, 4.5, 9, 12_000),
  location: maybe(undefined, "Calgary", "Downtown", "Downtown, Taveuni", "Calgary Heights"),
  query: maybe("Ford", "kia sedan", "coupe"),
  attributes: maybe(undefined, { year: 2016 }, ...RANGES),
});

async function agreesWithTheWholeList(search, limit) {
  const { sort, radius_km, location, query, attributes } = search;
  const expected = (await everyPage({ near: search.near })).filter(
    ({ title, city, area, distance_km, price_cents, attributes: numbers }) =>
      (radius_km === undefined || distance_km <= radius_km) &&
      (!location || [city, area, `${area}, ${city}`].includes(location)) &&
      (query ?? "").split(" ").every((word) => title.toLowerCase().includes(word.toLowerCase())) &&
      Object.entries(attributes ?? {}).every(([name, wanted]) => {
        const value = { ...numbers, price_cents }[name];
        const { min = -Infinity, max = Infinity } = typeof wanted === "number" ? { min: wanted, max: wanted } : wanted;
        return min <= value && value <= max;
      }),
  );
  const found = await everyPage(search, limit);
  const ids = (deals) => deals.map(({ deal_id }) => deal_id);
  expect(sort ? ids(found).sort() : ids(found)).toEqual(ids(expected));
  if (!sort) return;
  const rank = ({ distance_km, price_cents }) =>
    (sort === "distance" ? distance_km : price_cents && price_cents * (sort === "price_asc" ? 1 : -1)) ?? 1e9;
  expect(found.map(rank)).toEqual(expected.map(rank).sort((a, b) => a - b));
}

test("paging through any mix of filters and orders gives each listing once, in order", async () => {
  await fc.assert(fc.asyncProperty(searches, fc.constantFrom(7, 25), agreesWithTheWholeList), {
    seed: 1,
    numRuns: 80,
    endOnFailure: true,
  });
}, 120_000);

test.for(RANGES)("the range %j gives the same listings in every order", async (attributes) => {
  for (const sort of [undefined, "price_asc", "price_desc", "distance"])
    await agreesWithTheWholeList({ near: { latitude: 51, longitude: -114 }, sort, attributes }, 25);
});

test("the ways of reading many listings agree too, and where some position terms name no area", async () => {
  const { results: stored } = await env.DB.prepare("SELECT id, terms FROM listings WHERE id < 'deal_8'").all();
  const setTerms = (rewrite) =>
    env.DB.batch(
      stored.map(({ id, terms }) =>
        env.DB.prepare("UPDATE listings SET terms = ? WHERE id = ?").bind(rewrite(terms), id),
      ),
    );
  await setTerms((terms) => terms.replaceAll(/(\|[0-3]{24})\|[^"]*/g, "$1"));
  await env.DB.exec("UPDATE term_counts SET listings = listings * 1000");
  try {
    await fc.assert(fc.asyncProperty(searches, fc.constantFrom(7, 25), agreesWithTheWholeList), {
      seed: 2,
      numRuns: 40,
      endOnFailure: true,
    });
    const near = { latitude: 51.05, longitude: -114 };
    for (const location of [undefined, "Calgary", "Downtown", "Calgary Heights"])
      for (const attributes of [undefined, { price_cents: { min: 1350, max: 2250 } }])
        for (const query of [undefined, "Ford"])
          await agreesWithTheWholeList({ near, sort: "distance", location, attributes, query }, 3);
  } finally {
    await env.DB.exec("UPDATE term_counts SET listings = listings / 1000");
    await setTerms((terms) => terms);
  }
}, 120_000);

test("distances are right across the date line and near the pole", async () => {
  for (const [city, [latitude, longitude]] of Object.entries(CITIES)) {
    const deals = await everyPage({ near: { latitude, longitude }, radius_km: 20, sort: "distance" });
    expect([deals.length, new Set(deals.map((deal) => deal.city))]).toEqual([36, new Set([city])]);
  }
  const [{ distance_km }] = await everyPage({ near: { latitude: 50, longitude: -114 }, sort: "distance" });
  expect(Math.abs(distance_km - 111.2)).toBeLessThan(2);
});

test("the longest search fits D1's limit on bound values, in every order", async () => {
  const query = `ford ${Array.from({ length: 19 }, (_, n) => n).join(" ")}`;
  const numbers = Object.fromEntries(Array.from({ length: 10 }, (_, n) => [`n${n}`, 1]));
  await importDeals(gateway, [{ business: "Lot 0", title: query, price_cents: 1, attributes: numbers }]);
  const attributes = Object.fromEntries(Object.keys(numbers).map((name) => [name, { min: 0 }]));
  const args = {
    query,
    attributes,
    location: "Calgary Heights",
    near: { latitude: 51, longitude: -114 },
    radius_km: 50,
  };
  // Enough of each term that the ordered reads are chosen.
  for (const listings of [1, 1000]) {
    await env.DB.prepare("UPDATE term_counts SET listings = ?").bind(listings).run();
    for (const sort of [undefined, "price_asc", "price_desc", "distance"])
      expect(await everyPage({ ...args, sort }, listings === 1 ? 5 : 6)).toHaveLength(1);
  }
  // A range of prices that is the rarest filter is read from each cell.
  await env.DB.exec("UPDATE term_counts SET listings = 100000 WHERE term != 'a:price_cents=1'");
  const { n0: _replaced, ...others } = attributes;
  const priced = { ...args, attributes: { ...others, price_cents: { min: 1, max: 1 } }, sort: "distance" };
  expect(await everyPage(priced, 7)).toHaveLength(1);
});

test.for([
  [{ sort: "distance" }, "needs near"],
  [{ radius_km: 5 }, "needs near"],
  [{ near: { latitude: 91, longitude: 0 } }, "latitude"],
  [{ near: { latitude: 0, longitude: 0 }, radius_km: 0 }, "radius_km"],
  [{ sort: "cheapest" }, "price_asc"],
])("%j is refused, naming %s", async ([args, cause]) => {
  expect(failure(await gateway.call(key, "fetch_deals", { sector_id, ...args }))).toContain(cause);
});

test("a cursor is refused in another order or from another point", async () => {
  const args = { sector_id, near: { latitude: 51, longitude: -114 }, sort: "distance" };
  const cursor = (await gateway.call(key, "fetch_deals", args)).structuredContent.next_cursor;
  for (const change of [{ sort: "price_asc" }, { near: { latitude: 52, longitude: -114 } }, { radius_km: 9 }])
    expect(failure(await gateway.call(key, "fetch_deals", { ...args, ...change, cursor }))).toContain("not from this");
});

test("profiles in order of price say that they have none", async () => {
  const { profiles, note } = (await gateway.call(key, "fetch_profiles", { sector_id, sort: "price_asc" }))
    .structuredContent;
  expect([profiles.length, note]).toEqual([20, expect.stringContaining("no price")]);
});
