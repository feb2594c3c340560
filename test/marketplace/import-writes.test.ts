import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { businessRow, dealRow } from "../../src/marketplace/import-rows.ts";
import { rowsWritten } from "../../src/marketplace/importer/write-estimate.ts";
import { intercept, testGateway } from "../support/gateway.ts";

let written = 0;
const counted = intercept(env.DB, {
  async batch(real, statements) {
    const results = await real(statements);
    for (const { meta } of results) written += meta.rows_written;
    return results;
  },
});
const gateway = testGateway({ env: { DB: counted } });

const business = (n) => ({
  sector_id: "/food/restaurant",
  name: `Tansy ${n}`,
  city: "Calgary",
  address: `${n} Fable Ave`,
});
const KINDS = {
  "plain businesses": ["businesses", (n) => businessRow.parse({ ...business(n), category: "Restaurant" })],
  "businesses with much to search": [
    "businesses",
    (n) =>
      businessRow.parse({
        ...business(100 + n),
        category: "Sushi restaurant",
        description: `Fresh fish, rice and green tea, served at ${n} tables since last spring`,
        area: `Quarter ${n % 4}`,
        latitude: 51 + n / 1000,
        longitude: -114,
        attributes: { seats: n, patio: n % 2 === 0 },
      }),
  ],
  deals: [
    "deals",
    (n) =>
      dealRow.parse({
        business: `Tansy ${n}`,
        title: `Pizza for ${n}`,
        price_cents: 100 * n,
        attributes: { size: "large" },
      }),
  ],
};

test.each(Object.keys(KINDS))("the estimate for %s is within a quarter of what D1 counts", async (name) => {
  const [kind, make] = KINDS[name];
  const rows = Array.from({ length: 50 }, (_, n) => make(n + 1));
  written = 0;
  const { results } = (await gateway.admin("POST", `import/${kind}`, { rows })).body;
  const estimate = rowsWritten(rows.map((row, at) => ({ row, outcome: results[at].outcome })));
  expect(written).toBeGreaterThan(rows.length);
  expect(Math.abs(estimate / written - 1), `${estimate} estimated, ${written} written`).toBeLessThan(0.25);

  written = 0;
  await gateway.admin("POST", `import/${kind}`, { rows });
  expect(written).toBe(0);
});
