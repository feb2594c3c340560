// Nearest first, by a best-first walk of the quadtree that the position terms spell. A recursive query with an ORDER BY
// is a priority queue, and it stops as soon as the page is full, so the cost follows the page and not the listings.
import { limitTo, type Sql, sql } from "../../library.ts";
import type { Position } from "./cells.ts";
import { metresFrom, metresWithin } from "./distance.ts";
import { type Bookmark, filterOf, listingColumns, type Search } from "./filter.ts";
import { positionPrefix } from "./terms.ts";

type Nearby = Search & { near: Position };

/** No point of a square is further from its centre than this many metres for each degree of its side. */
const REACH = sql`78700`;

/**
 * The queue `t` holds three kinds of row, each with the least distance that anything in it can have:
 * a square, which has a `size`, and a `cell` too if only one is in it; a cell, whose `listing_id` is ''; and a listing.
 */
function walk({ partition, near, radiusKm }: Nearby, facet: string, fromMetres: number, intoListings: Sql): Sql {
  const half = sql`t.size / 2`;
  const [south, west] = [sql`t.south + digit / 2 * ${half}`, sql`t.west + digit % 2 * ${half}`];
  const inQuarter = sql`FROM listing_terms e WHERE e.shelf = t.shelf AND e.term >= t.prefix || digit AND e.term < t.prefix || (digit + 1)`;
  const isInReach = sql`t.metres <= ${radiusKm === undefined ? Number.MAX_SAFE_INTEGER : metresWithin(radiusKm)}
    AND t.metres + 2 * ${REACH} * t.size >= ${fromMetres}`;
  return sql`WITH RECURSIVE quarter (digit) AS (VALUES (0), (1), (2), (3)),
    t (metres, listing_id, shelf, cell, size, prefix, south, west) AS (
      SELECT 0, '', ${partition}, NULL, 360.0, ${positionPrefix(facet)}, -180, -180
      UNION ALL
      SELECT ${metresFrom(near, sql`(${south} + t.size / 4)`, sql`(${west} + t.size / 4)`)} - ${REACH} * ${half} - 1, '', t.shelf,
        (SELECT term FROM (SELECT min(e.term) AS term ${inQuarter}) WHERE term = (SELECT max(e.term) ${inQuarter})),
        ${half}, t.prefix || digit, ${south}, ${west}
      FROM t CROSS JOIN quarter WHERE t.cell IS NULL AND ${isInReach} AND EXISTS (SELECT 1 ${inQuarter})
      UNION ALL
      SELECT ${metresFrom(near)}, '', t.shelf, t.cell, 0, NULL, NULL, NULL
      FROM t CROSS JOIN listings l ON l.id = (SELECT min(listing_id) FROM listing_terms WHERE shelf = t.shelf AND term = t.cell)
      WHERE t.size > 0 AND t.cell IS NOT NULL
      ${intoListings}
      ORDER BY 1, 2)`;
}

export function nearestFirst(search: Nearby, facet: string, after: Bookmark | undefined, limit: number): Sql {
  const { rank = 0, id = "" } = after ?? {};
  const reach = search.radiusKm === undefined ? Number.MAX_SAFE_INTEGER : metresWithin(search.radiusKm);
  const intoListings = sql`UNION ALL
    SELECT t.metres, (SELECT min(listing_id) FROM listing_terms WHERE shelf = t.shelf AND term = t.cell
        AND listing_id > max(t.listing_id, iif(t.metres = ${rank}, ${id}, ''))), t.shelf, t.cell, 0, NULL, NULL, NULL
    FROM t WHERE t.size = 0 AND t.listing_id IS NOT NULL AND t.metres BETWEEN ${rank} AND ${reach}`;
  return sql`${walk(search, facet, rank, intoListings)}
    SELECT ${listingColumns(search)}, t.metres AS rank FROM t CROSS JOIN listings l ON l.id = t.listing_id
    WHERE t.listing_id > '' AND ${filterOf(search, facet)} ${limitTo(limit)}`;
}

/** The position terms of the cells within the radius that have listings. */
export function cellsInRadius(search: Nearby & { radiusKm: number }, facet: string, limit: number): Sql {
  return sql`${walk(search, facet, 0, sql``)}
    SELECT cell FROM t WHERE size = 0 AND metres <= ${metresWithin(search.radiusKm)} ${limitTo(limit)}`;
}
