// What a search asks for, and the SQL that every way of reading the index shares. `t` is an index entry, `l` its listing.
import { allOf, type Sql, sql } from "../../library.ts";
import type { Position } from "./cells.ts";
import { metresFrom, metresWithin } from "./distance.ts";

export const SORTS = ["price_asc", "price_desc", "distance"] as const;
type Sort = (typeof SORTS)[number];

export interface Range {
  name: string;
  min?: number;
  max?: number;
}

/** A listing must have all the terms of at least one of the lists. */
export type Alternatives = readonly (readonly string[])[];

export interface Search {
  partition: string;
  /** A listing must have every one. */
  terms: readonly string[];
  ranges: readonly Range[];
  choices?: readonly Alternatives[];
  near?: Position;
  radiusKm?: number;
  sort?: Sort;
}

/** Where a page ended. `rank` is the price or the metres of a sorted search, and is absent once those have run out. */
export interface Bookmark {
  id: string;
  rank?: number;
}

export interface ListingRow {
  id: string;
  card: string;
  expires_at: string | null;
  area: string | null;
  metres: number | null;
  rank?: number;
}

export function listingColumns({ near }: Search): Sql {
  return sql`l.id, l.card, l.expires_at, (SELECT name FROM areas WHERE term = l.area) AS area,
    ${near ? metresFrom(near) : null} AS metres`;
}

/** As arrays, which D1 hands over with less work than objects. A sorted read has its rank after `listingColumns`. */
export async function selectListings(db: D1Database, query: Sql): Promise<ListingRow[]> {
  const rows = await query.on(db).raw<[string, string, string | null, string | null, number | null, number?]>();
  return rows.map(([id, card, expires_at, area, metres, rank]) => ({ id, card, expires_at, area, metres, rank }));
}

/** `implied` is a term that every entry being read is known to have. */
export function filterOf({ terms, ranges, choices = [], near, radiusKm }: Search, implied?: string): Sql {
  return allOf(
    ...terms.filter((term) => term !== implied).map(hasTerm),
    ...choices.map(hasOneOf),
    ...ranges.map(inRange),
    near && radiusKm !== undefined && sql`${metresFrom(near)} <= ${metresWithin(radiusKm)}`,
    sql`l.expires_at IS NULL OR l.expires_at > ${new Date().toISOString()}`,
  );
}

function hasTerm(term: Sql | string): Sql {
  return sql`EXISTS (SELECT 1 FROM listing_terms o WHERE o.shelf = t.shelf AND o.term = ${term} AND o.listing_id = t.listing_id)`;
}

/** One bound value however many terms, as D1 takes only 100. */
function hasOneOf(alternatives: Alternatives): Sql {
  return sql`EXISTS (SELECT 1 FROM json_each(${JSON.stringify(alternatives)}) alternative
    WHERE NOT EXISTS (SELECT 1 FROM json_each(alternative.value) wanted WHERE NOT ${hasTerm(sql`wanted.value`)}))`;
}

function inRange({ name, min = -Number.MAX_VALUE, max = Number.MAX_VALUE }: Range): Sql {
  return sql`l.numbers ->> ${`$."${name}"`} BETWEEN ${min} AND ${max}`;
}
