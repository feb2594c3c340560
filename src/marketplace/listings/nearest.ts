// Nearest first, by a best-first walk of the quadtree that the position terms spell. A recursive query with an ORDER BY
// is a priority queue, and it stops as soon as the page is full, so the cost follows the page and not the listings.
import { anyOf, type Sql, sql } from "../../library.ts";
import { type Position, QUADKEY_DIGITS } from "./cells.ts";
import { metresFrom, metresWithin } from "./distance.ts";
import { type Bookmark, joinMatching, listingColumns, type Search } from "./filter.ts";
import { priceBounds } from "./reads.ts";
import { areaSuffix, cellFacet, isAreaTerm, positionPrefix, pricePrefix } from "./terms.ts";

type Nearby = Search & { near: Position };

/** Which of a cell's terms lead to its listings. */
interface CellTerms {
  /** The least of them, and a text above them all, where `t.term` is the position prefix and the cell's quadkey. */
  bounds: [Sql, Sql];
  /** Whether `t.term`, which is between those, is one. */
  isWanted: Sql;
}

/** No point of a square is further from its centre than this many metres for each degree of its side. */
const REACH = sql`78700`;

/** Those of the facet, in the search's areas if it names any. */
function positionTerms({ terms, choices = [] }: Search, facet: string): CellTerms {
  const areas = [...terms.map((term) => [term]), ...choices.map((some) => some.map(([first = ""]) => first))].find(
    (some) => some.every(isAreaTerm),
  );
  const suffix = sql`substr(t.term, length(${positionPrefix(facet)}) + ${QUADKEY_DIGITS + 1})`;
  return {
    bounds: [sql`t.term`, sql`t.term || '~'`],
    // A term of an earlier edition has no suffix, and may be of any area.
    isWanted: areas ? sql`${suffix} IN ${anyOf(["", ...areas.map(areaSuffix)])}` : sql`1`,
  };
}

/** Those of the prices in the search's range, whatever the facet. */
function priceTerms(search: Search): CellTerms {
  const [before = "", after] = pricePrefix(cellFacet("?")).split("?");
  const termOf = (digits: string): Sql => sql`${before} || substr(t.term, ${-QUADKEY_DIGITS}) || ${after + digits}`;
  const [lowest, tooHigh] = priceBounds(search);
  return { bounds: [termOf(lowest), termOf(tooHigh)], isWanted: sql`1` };
}

function reachOf({ radiusKm }: Search): number {
  return radiusKm === undefined ? Number.MAX_SAFE_INTEGER : metresWithin(radiusKm);
}

/**
 * The queue `t` holds three kinds of row, each with the least distance that anything in it can have: a square, which
 * has a `size`, and a `term` too if only one cell is in it; one of a cell's terms, whose `listing_id` is ''; and a listing.
 */
function walk(search: Nearby, facet: string, { bounds }: CellTerms, fromMetres: number, intoListings: Sql): Sql {
  const { partition, near } = search;
  const half = sql`t.size / 2`;
  const [south, west] = [sql`t.south + digit / 2 * ${half}`, sql`t.west + digit % 2 * ${half}`];
  const entries = sql`FROM listing_terms e WHERE e.shelf = t.shelf`;
  const inQuarter = sql`${entries} AND e.term >= t.prefix || digit AND e.term < t.prefix || (digit + 1)`;
  const [first, above] = bounds;
  return sql`WITH RECURSIVE quarter (digit) AS (VALUES (0), (1), (2), (3)),
    t (metres, listing_id, shelf, term, size, prefix, south, west, above) AS (
      SELECT 0, '', ${partition}, NULL, 360.0, ${positionPrefix(facet)}, -180, -180, NULL
      UNION ALL
      SELECT ${metresFrom(near, sql`(${south} + t.size / 4)`, sql`(${west} + t.size / 4)`)} - ${REACH} * ${half} - 1, '', t.shelf,
        (SELECT cell FROM (SELECT substr(min(e.term), 1, length(${positionPrefix(facet)}) + ${QUADKEY_DIGITS}) AS cell ${inQuarter})
          WHERE cell || '~' > (SELECT max(e.term) ${inQuarter})),
        ${half}, t.prefix || digit, ${south}, ${west}, NULL
      FROM t CROSS JOIN quarter WHERE t.size > 0 AND t.term IS NULL AND t.metres <= ${reachOf(search)}
        AND t.metres + 2 * ${REACH} * t.size >= ${fromMetres} AND EXISTS (SELECT 1 ${inQuarter})
      UNION ALL
      SELECT ${metresFrom(near)}, '', t.shelf, (SELECT min(e.term) ${entries} AND e.term >= ${first} AND e.term < ${above}),
        0, NULL, NULL, NULL, ${above}
      FROM t CROSS JOIN listings l ON l.id = (SELECT e.listing_id ${entries} AND e.term >= t.term ORDER BY e.term LIMIT 1)
      WHERE t.size > 0 AND t.term IS NOT NULL
      UNION ALL
      SELECT t.metres, '', t.shelf, (SELECT min(e.term) ${entries} AND e.term > t.term AND e.term < t.above), 0, NULL, NULL, NULL, t.above
      FROM t WHERE t.above IS NOT NULL AND t.term IS NOT NULL AND t.metres BETWEEN ${fromMetres} AND ${reachOf(search)}
      ${intoListings}
      ORDER BY 1, 2)`;
}

/** `byPrice` reads only the prices in the search's range from each cell, which is the cheaper way when few listings have them. */
export function nearestFirst(
  search: Nearby,
  { facet, byPrice }: { facet: string; byPrice: boolean },
  after: Bookmark | undefined,
  limit: number,
): Sql {
  const { rank = 0, id = "" } = after ?? {};
  const terms = byPrice ? priceTerms(search) : positionTerms(search, facet);
  const intoListings = sql`UNION ALL
    SELECT t.metres, (SELECT min(listing_id) FROM listing_terms WHERE shelf = t.shelf AND term = t.term
        AND listing_id > max(t.listing_id, iif(t.metres = ${rank}, ${id}, ''))), t.shelf, t.term, 0, NULL, NULL, NULL, NULL
    FROM t WHERE t.size = 0 AND t.term IS NOT NULL AND t.listing_id IS NOT NULL
      AND t.metres BETWEEN ${rank} AND ${reachOf(search)} AND (t.listing_id > '' OR ${terms.isWanted})`;
  const untested = search.terms.filter((term) => byPrice || term !== facet);
  return sql`${walk(search, facet, terms, rank, intoListings)}
    SELECT ${listingColumns(search)}, t.metres AS rank FROM t ${joinMatching(search, untested)}
    WHERE t.listing_id > '' LIMIT ${limit}`;
}

/** The position terms within the radius that have listings. */
export function termsInRadius(search: Nearby & { radiusKm: number }, facet: string, limit: number): Sql {
  const terms = positionTerms(search, facet);
  return sql`${walk(search, facet, terms, 0, sql``)}
    SELECT term FROM t WHERE size = 0 AND term IS NOT NULL AND metres <= ${reachOf(search)} AND ${terms.isWanted} LIMIT ${limit}`;
}
