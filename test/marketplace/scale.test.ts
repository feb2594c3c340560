import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { intercept, testGateway } from "../support/gateway.ts";
import { fillListings } from "../support/generated-listings.ts";

const SEARCHES = [
  { location: "City 7" },
  { location: "City 7", attributes: { make: "Make 3" } },
  { attributes: { trim: "Trim 5" } },
  { location: "City 7", attributes: { year: { min: 2020 } } },
];

async function rowsReadByEachSearch(key) {
  const counts = [];
  const counting = (statement) =>
    intercept(statement, {
      bind: (real, ...values) => counting(real(...values)),
      async all(real) {
        const result = await real();
        counts.push(result.meta.rows_read);
        return result;
      },
    });
  const gateway = testGateway({ env: { DB: intercept(env.DB, { prepare: (real, text) => counting(real(text)) }) } });
  for (const search of SEARCHES) {
    const page = await gateway.call(key, "fetch_deals", { sector_id: "/retail/auto", ...search });
    expect(page.structuredContent.deals).toHaveLength(20);
  }
  return counts;
}

test("a page reads about as many rows among 100,000 listings as among 10,000", async () => {
  const { key } = await testGateway().issueKey();
  await fillListings(env.DB, 0, 10_000, 20);
  const small = await rowsReadByEachSearch(key);
  await fillListings(env.DB, 10_000, 100_000, 20);
  const large = await rowsReadByEachSearch(key);
  expect(small).toHaveLength(SEARCHES.length);
  expect(small[0]).toBeLessThan(50);
  for (const [index, rows] of large.entries()) expect(rows).toBeLessThan(small[index] * 1.5);
});
