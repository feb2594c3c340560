// Fictional listings in bulk, written straight into the public tables, where the triggers index them as an import's are.

import { cellCentre, quadkey } from "../../src/marketplace/listings/cells.ts";
import { taggedEdition } from "../../src/marketplace/listings/tagged-edition.ts";
import type { Kind } from "../../src/marketplace/listings/terms.ts";
import { Tagger } from "../../src/marketplace/sectors/tagger.ts";

const MAKES = ["ford", "honda", "toyota", "mazda", "kia", "subaru", "volvo"];
const AREAS_PER_CITY = 3;
const CELLS_PER_AREA = 3;
const CELLS_PER_CITY = AREAS_PER_CITY * CELLS_PER_AREA;
const ROWS_PER_STATEMENT = 10_000;

/** Cities lie half a degree apart, twenty to a row. */
function cityCentre(city: number): { latitude: number; longitude: number } {
  return { latitude: 42 + Math.floor(city / 20) / 2, longitude: -110 + (city % 20) / 2 };
}

const ROWS = `
  WITH RECURSIVE numbers (n) AS (SELECT CAST(?1 AS INTEGER) UNION ALL SELECT n + 1 FROM numbers WHERE n + 1 < ?2),
  drawn AS (
    SELECT n, n % CAST(?3 AS INTEGER) AS city, n / CAST(?3 AS INTEGER) % ${CELLS_PER_CITY} AS spot FROM numbers
  ),
  placed AS (
    SELECT printf('%08x%012x', n * 2654435761 % 4294967296, n) AS id, city, latitude, longitude, quadkey,
      'n:city' || city || '/area' || (drawn.spot / ${CELLS_PER_AREA}) AS area, '${JSON.stringify(MAKES)}' ->> (n % 7) AS make,
      iif(n < 25, 1999, 2015 + n % 11) AS year, iif(n < 10000, 'Trim ' || (n / 25), 'Base') AS trim,
      1500000 + n % 977 * 2500 AS price
    FROM drawn CROSS JOIN generated_cells ON number = city * ${CELLS_PER_CITY} + drawn.spot
  ),
  generated AS (SELECT *, quadkey || '|' || area AS position FROM placed)
  INSERT INTO listings (id, shelf, card, terms, numbers, area, latitude, longitude)`;

const CARD = `'description', 'One owner, serviced on schedule, with winter tires included.', 'city', 'City ' || city,
  'attributes', json_object('make', make, 'year', year, 'trim', trim), 'tags', json_array(make), 'contact', json_array('phone')`;

const TERMS = `'*', 'c:city' || city, area, 't:' || make, 'a:make=' || make, 'a:year=' || year, 'a:trim=' || lower(trim),
  'w:winter', 'd:*|' || position, 'd:c:city' || city || '|' || position, 'd:t:' || make || '|' || position, 'v:' || ?4`;

/** Ids are scattered, as real ones are random. Each trim, and the year 1999, is on 25 of the first 10,000 and on no others. */
const FILL: Record<Kind, string> = {
  deals: `${ROWS}
    SELECT 'deal_' || id, 'deals:/retail/auto',
      json_object('deal_id', 'deal_' || id, 'title', year || ' ' || make || ' sedan', 'price_cents', price, ${CARD}),
      json_array(${TERMS}, 'a:price_cents=' || price, printf('p:*|%016d', price), printf('p:c:city%d|%016d', city, price),
        printf('p:t:%s|%016d', make, price), printf('p:g:%s|%016d', quadkey, price)),
      json_object('year', year, 'price_cents', price), area, latitude, longitude
    FROM generated ORDER BY id`,
  profiles: `${ROWS}
    SELECT 'prf_' || id, 'profiles:/retail/auto', json_object('profile_id', 'prf_' || id, 'category', 'Auto Dealership', ${CARD}),
      json_array(${TERMS}), json_object('year', year), area, latitude, longitude
    FROM generated ORDER BY id`,
};

/** Each city's cells, and its areas. The listings have no edition of their own, so that a trigger counts them. */
const PREPARE = [
  "CREATE TABLE generated_cells (number INTEGER PRIMARY KEY, latitude REAL, longitude REAL, quadkey TEXT)",
  "INSERT INTO generated_cells SELECT key, value ->> 0, value ->> 1, value ->> 2 FROM json_each(?1)",
  `INSERT OR IGNORE INTO cities SELECT 'city' || (number / ${CELLS_PER_CITY}), 'City ' || (number / ${CELLS_PER_CITY}) FROM generated_cells`,
  `INSERT OR IGNORE INTO areas SELECT 'n:city' || city || '/area' || area, 'area' || area, 'Area ' || area, 'city' || city
    FROM (SELECT number / ${CELLS_PER_CITY} AS city, number % ${AREAS_PER_CITY} AS area FROM generated_cells)`,
];

interface Database {
  prepare(sql: string): { bind(...values: (number | string)[]): { run(): Promise<unknown> } };
}

export async function fillListings(
  db: Database,
  from: number,
  to: number,
  cities: number,
  kind: Kind = "deals",
): Promise<void> {
  const run = (sql: string, ...values: (number | string)[]): Promise<unknown> =>
    db
      .prepare(sql)
      .bind(...values)
      .run();
  const cells = Array.from({ length: cities * CELLS_PER_CITY }, (_, number) => {
    const { latitude, longitude } = cityCentre(Math.floor(number / CELLS_PER_CITY));
    const [row, column] = [Math.floor(number / CELLS_PER_AREA) % AREAS_PER_CITY, number % CELLS_PER_AREA];
    const cell = cellCentre({ latitude: latitude + (row - 1) * 0.02, longitude: longitude + (column - 1) * 0.03 }, 2);
    return [cell.latitude, cell.longitude, quadkey(cell)];
  });
  for (const sql of PREPARE) await run(sql, ...(sql.includes("?1") ? [JSON.stringify(cells)] : []));
  const edition = taggedEdition(new Tagger());
  for (let start = from; start < to; start += ROWS_PER_STATEMENT)
    await run(FILL[kind], start, Math.min(to, start + ROWS_PER_STATEMENT), cities, edition);
  await run("DROP TABLE generated_cells");
}

/** Every filter in every order, for one city. Each finds a full page in a city of 200 listings. */
export function searchesIn(city: number, kind: Kind = "deals"): Record<string, object> {
  const location = `City ${city}`;
  const near = cityCentre(city);
  const make = MAKES[city % MAKES.length];
  const filters = {
    "": {},
    in_city: { location },
    in_next_city: { location, near: cityCentre(city + 1) },
    in_area: { location: `Area 1, ${location}` },
    in_outer_area: { location: `Area 0, ${location}` },
    in_area_of_any_city: { location: "Area 1" },
    in_radius: { near, radius_km: 8 },
    by_tag: { query: make },
    by_tag_in_city: { query: make, location },
    by_tag_in_radius: { query: make, near, radius_km: 8 },
    by_word: { query: "winter" },
    by_attribute: { location, attributes: { make } },
    by_attribute_alone: { attributes: { make } },
    by_rare: { attributes: { trim: `Trim ${city}` } },
    by_range: { location, attributes: { year: { min: 2020 } } },
    by_range_alone: { attributes: { year: { min: 2020 } } },
    by_rare_range: { attributes: { year: { max: 2000 } } },
    ...(kind === "deals" && {
      by_price: { location, attributes: { price_cents: { min: 2_000_000, max: 3_500_000 } } },
      by_narrow_price: { attributes: { price_cents: { min: 3_000_000, max: 3_030_000 } } },
    }),
  };
  const orders = { "": undefined, cheapest: "price_asc", dearest: "price_desc", nearest: "distance" };
  return Object.fromEntries(
    Object.entries(filters).flatMap(([filterName, filter]) =>
      Object.entries(orders).map(([orderName, sort]) => [
        orderName ? [orderName, filterName].filter(Boolean).join("_") : filterName.slice("by_".length) || "all",
        { ...(sort === "distance" && { near }), ...filter, sort },
      ]),
    ),
  );
}
