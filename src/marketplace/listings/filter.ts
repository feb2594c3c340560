// What a search asks for, and the SQL that every way of reading the index shares. `t` is an index entry, `l` its listing.
import { allOf, plannedOnce, type Sql, sql } from "../../library.ts";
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
  const rows = await plannedOnce(query)
    .on(db)
    .raw<[string, string, string | null, string | null, number | null, number?]>();
  return rows.map(([id, card, expires_at, area, metres, rank]) => ({ id, card, expires_at, area, metres, rank }));
}

/**
 * Joins each entry to its listing, if that meets the search. `terms` stand for the search's own, without any that
 * every entry has. They are tested in the key, or SQLite would first look the listing up, which costs far more.
 */
export function joinMatching(search: Search, terms: readonly (Sql | string)[] = search.terms): Sql {
  const { ranges, choices = [], near, radiusKm } = search;
  const tests = [...terms.map(hasTerm), ...choices.map(hasOneOf)];
  const id = tests.length === 0 ? sql`t.listing_id` : sql`iif(${allOf(...tests)}, t.listing_id, NULL)`;
  return sql`CROSS JOIN listings l ON l.id = ${id} AND ${allOf(
    ...ranges.map(inRange),
    near && radiusKm !== undefined && sql`${metresFrom(near)} <= ${metresWithin(radiusKm)}`,
    sql`l.expires_at IS NULL OR l.expires_at > ${new Date().toISOString()}`,
  )}`;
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
