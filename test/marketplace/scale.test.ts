import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { intercept, testGateway } from "../support/gateway.ts";
import { fillListings, searchesIn } from "../support/generated-listings.ts";
import { importBusinesses, importDeals } from "../support/listings.ts";

/** A fresh isolate, and the D1 rows that it has read and written. */
function metered() {
  const rows = { read: 0, written: 0 };
  const tally = (result) => {
    rows.read += result.meta.rows_read;
    rows.written += result.meta.rows_written;
    return result;
  };
  const counting = (statement) =>
    Object.assign(statement, {
      all: async () => tally(await Object.getPrototypeOf(statement).all.call(statement)),
      // Bare rows come with no count.
      raw: async () => (await statement.all()).results.map(Object.values),
    });
  const DB = intercept(env.DB, {
    prepare: (real, text) => intercept(real(text), { bind: (bind, ...values) => counting(bind(...values)) }),
    batch: async (real, statements) => (await real(statements)).map(tally),
  });
  return { gateway: testGateway({ env: { DB } }), rows };
}

test("a listing writes at most a quarter more rows than in 0.1.0", async () => {
  const { gateway, rows } = metered();
  const businesses = Array.from({ length: 200 }, (_, n) => ({
    name: `Eatery${n} Pizza`,
    sector_id: "/food/restaurant",
    category: "Restaurant",
    area: `Quarter ${n % 20}`,
    latitude: 51 + n / 1000,
    longitude: -114,
  }));
  await importBusinesses(gateway, businesses);
  // 0.1.0 wrote 5 rows for a business and 4 for a deal, and 2 for each term: any listing, the city, each word, the price.
  expect(rows.written / 200).toBeLessThanOrEqual((5 + 2 * 3) * 1.25);
  rows.written = 0;
  const deal = { title: "Family pizza night", description: "Large, with salad.", price_cents: 2500 };
  await importDeals(
    gateway,
    businesses.map(({ name }) => ({ business: name, ...deal })),
  );
  expect(rows.written / 200).toBeLessThanOrEqual((4 + 2 * 8) * 1.25);
});

/** At these sizes they are sorted whole, or pass over as many listings as chance has it. */
const UNSTEADY = /nearest_by_narrow_price|(cheap|dear)est_in_area_of_any_city/;

async function rowsReadByEachPage(key) {
  const read = {};
  for (const [name, search] of Object.entries(searchesIn(3)).filter(([name]) => !UNSTEADY.test(name))) {
    const { gateway, rows } = metered();
    const args = { sector_id: "/retail/auto", ...search, limit: 10 };
    const first = (await gateway.call(key, "fetch_deals", args)).structuredContent;
    read[name] = rows.read;
    const second = (await gateway.call(key, "fetch_deals", { ...args, cursor: first.next_cursor })).structuredContent;
    read[`${name}, page 2`] = rows.read - read[name];
    expect([name, first.deals.length, second.deals.length]).toEqual([name, 10, 10]);
  }
  return read;
}

test("by any indexed filter and in any order, a page reads about as many rows among 25,000 listings as among 2,500", async () => {
  const { key } = await testGateway().issueKey();
  await fillListings(env.DB, 0, 2500, 10);
  const small = await rowsReadByEachPage(key);
  await fillListings(env.DB, 2500, 25_000, 10);
  const large = await rowsReadByEachPage(key);
  expect(small.city).toBeLessThan(50);
  expect(Object.keys(large).filter((name) => !(large[name] < small[name] * 1.5))).toEqual([]);

  // With pages this short, the range has too many listings to sort whole. One in 75 is in it.
  const rowsFor = async (name) => {
    const { gateway, rows } = metered();
    await gateway.call(key, "fetch_deals", { sector_id: "/retail/auto", ...searchesIn(3)[name], limit: 3 });
    return rows.read;
  };
  expect(await rowsFor("nearest_by_narrow_price")).toBeLessThan(2 * (await rowsFor("nearest")));
}, 120_000);
