import { allOf, type Sql, selectRows, sql } from "../../library.ts";
import { EVERY_LISTING } from "./terms.ts";

export interface Range {
  name: string;
  min?: number;
  max?: number;
}

export interface Search {
  partition: string;
  /** A listing must have every one. */
  terms: readonly string[];
  ranges: readonly Range[];
}

export interface ListingRow {
  id: string;
  card: string;
  expires_at: string | null;
}

/**
 * Walks the index entries of the rarest term in id order, so a page costs about as many rows as it returns. Ids are
 * random, so their order says nothing about names or about the file that they came from.
 */
export function searchListings(
  db: D1Database,
  { partition, terms, ranges }: Search,
  afterId: string,
  limit: number,
): Promise<ListingRow[]> {
  const filters = allOf(
    ...(terms.length > 1 ? terms.map(hasTerm) : []),
    ...ranges.map(inRange),
    sql`l.expires_at IS NULL OR l.expires_at > ${new Date().toISOString()}`,
  );
  return selectRows<ListingRow>(
    db,
    sql`SELECT l.id, l.card, l.expires_at FROM listing_terms t CROSS JOIN listings l ON l.id = t.listing_id
      WHERE t.shelf = ${partition} AND t.term = ${rarest(partition, terms)} AND t.listing_id > ${afterId} AND ${filters}
      ORDER BY t.listing_id LIMIT ${limit}`,
  );
}

function rarest(partition: string, terms: readonly string[]): Sql | string {
  if (terms.length <= 1) return terms[0] ?? EVERY_LISTING;
  return sql`(SELECT wanted.value FROM json_each(${JSON.stringify(terms)}) wanted
    LEFT JOIN term_counts c ON c.shelf = ${partition} AND c.term = wanted.value ORDER BY coalesce(c.listings, 0) LIMIT 1)`;
}

function hasTerm(term: string): Sql {
  return sql`(SELECT 1 FROM listing_terms o WHERE o.shelf = t.shelf AND o.term = ${term} AND o.listing_id = t.listing_id)`;
}

function inRange({ name, min = -Number.MAX_VALUE, max = Number.MAX_VALUE }: Range): Sql {
  return sql`l.numbers ->> ${`$."${name}"`} BETWEEN ${min} AND ${max}`;
}
