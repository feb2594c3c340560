// The ways to read one page from the index, other than nearest first. search.ts picks among them.
import { anyOf, type Sql, sql } from "../../library.ts";
import { metresFrom } from "./distance.ts";
import { type Bookmark, joinMatching, listingColumns, type Search } from "./filter.ts";
import { EVERY_LISTING, isFacet, PRICE_DIGITS, priceDigits, pricePrefix } from "./terms.ts";

/** What a sorted search is ordered by. NULL for a listing with no price, or no position. */
export function rankOf({ sort, near }: Search): Sql {
  return sort === "distance" && near ? metresFrom(near) : sql`(l.card ->> 'price_cents')`;
}

/**
 * Walks the index entries of the rarest term in id order, so a page costs about as many rows as it returns. Ids are
 * random, so their order says nothing about names or about the file that they came from.
 */
export function byRarestTerm(search: Search, afterId: string, limit: number, also: Sql = sql`1`): Sql {
  const { partition, terms } = search;
  const only = terms.length <= 1 ? (terms[0] ?? EVERY_LISTING) : undefined;
  const rarest = sql`(SELECT wanted.value FROM json_each(${JSON.stringify(terms)}) wanted
    LEFT JOIN term_counts c ON c.shelf = ${partition} AND c.term = wanted.value ORDER BY coalesce(c.listings, 0) LIMIT 1)`;
  return sql`SELECT ${listingColumns(search)} FROM listing_terms t ${joinMatching(search, only ? [] : terms)}
    WHERE t.shelf = ${partition} AND t.term = ${only ?? rarest} AND t.listing_id > ${afterId} AND ${also}
    ORDER BY t.listing_id LIMIT ${limit}`;
}

/**
 * Merges the entries of several terms in id order. A recursive query with an ORDER BY is a priority queue: it holds the
 * next entry of each term, and stops when the page is full.
 */
export function mergedById(search: Search, terms: readonly string[], afterId: string, limit: number, also: Sql): Sql {
  const next = (shelf: Sql | string, term: Sql, after: Sql | string): Sql =>
    sql`(SELECT min(e.listing_id) FROM listing_terms e WHERE e.shelf = ${shelf} AND e.term = ${term} AND e.listing_id > ${after})`;
  return sql`WITH RECURSIVE t (listing_id, shelf, term) AS (
      SELECT ${next(search.partition, sql`s.value`, afterId)}, ${search.partition}, s.value FROM json_each(${JSON.stringify(terms)}) s
      UNION ALL
      SELECT ${next(sql`t.shelf`, sql`t.term`, sql`t.listing_id`)}, t.shelf, t.term FROM t WHERE t.listing_id IS NOT NULL
      ORDER BY 1)
    SELECT DISTINCT ${listingColumns(search)} FROM t ${joinMatching(search)} WHERE ${also} LIMIT ${limit}`;
}

/** The digits of the lowest price that the search allows, and of the first above those that it allows. */
export function priceBounds({ ranges }: Search): [string, string] {
  const { min = 0, max = Number.POSITIVE_INFINITY } = ranges.find(({ name }) => name === "price_cents") ?? {};
  const digits = (cents: number): string => priceDigits(Math.min(Math.max(cents, 0), Number.MAX_SAFE_INTEGER + 1));
  return [digits(Math.ceil(min)), digits(Math.floor(max) + 1)];
}

/** As `mergedById`, for the price terms under each prefix. An entry is its price's digits and then its id. */
export function mergedByPrice(
  search: Search,
  prefixes: readonly string[],
  after: Bookmark | undefined,
  limit: number,
): Sql {
  const isRising = search.sort === "price_asc";
  const [beyond, direction] = isRising ? [sql`>`, sql`ASC`] : [sql`<`, sql`DESC`];
  const [lowest, tooHigh] = priceBounds(search);
  const start = after ? priceDigits(after.rank ?? 0) + after.id : isRising ? lowest : tooHigh;
  const idOf = (entry: Sql | string): Sql => sql`substr(${entry}, ${PRICE_DIGITS + 1})`;
  const next = (shelf: Sql | string, prefix: Sql, entry: Sql | string): Sql =>
    sql`(SELECT substr(e.term, length(${prefix}) + 1) || e.listing_id FROM listing_terms e WHERE e.shelf = ${shelf}
      AND (e.term, e.listing_id) ${beyond} (${prefix} || substr(${entry}, 1, ${PRICE_DIGITS}), ${idOf(entry)})
      AND ${isRising ? sql`e.term < ${prefix} || ${tooHigh}` : sql`e.term >= ${prefix} || ${lowest}`}
      ORDER BY e.term ${direction}, e.listing_id ${direction} LIMIT 1)`;
  // A facet's price terms are in the walk's own order, so testing those keeps to a few pages of the index.
  const terms = search.terms
    .filter((term) => prefixes[0] !== pricePrefix(term))
    .map((term) => (isFacet(term) ? sql`${pricePrefix(term)} || t.digits` : term));
  return sql`WITH RECURSIVE head (entry, shelf, prefix) AS (
      SELECT ${next(search.partition, sql`s.value`, start)}, ${search.partition}, s.value FROM json_each(${JSON.stringify(prefixes)}) s
      UNION ALL
      SELECT ${next(sql`head.shelf`, sql`head.prefix`, sql`head.entry`)}, head.shelf, head.prefix FROM head WHERE head.entry IS NOT NULL
      ORDER BY 1 ${direction})
    SELECT ${listingColumns(search)}, ${rankOf(search)} AS rank
    FROM (SELECT shelf, ${idOf(sql`entry`)} AS listing_id, substr(entry, 1, ${PRICE_DIGITS}) AS digits FROM head) t
    ${joinMatching(search, terms)} LIMIT ${limit}`;
}

/** Reads every listing of these terms and sorts them, which is the cheaper way when they are few. */
export function sortedInFull(
  search: Search,
  terms: readonly string[],
  after: Bookmark | undefined,
  limit: number,
): Sql {
  const [beyond, direction] = search.sort === "price_desc" ? [sql`<`, sql`DESC`] : [sql`>`, sql`ASC`];
  return sql`SELECT DISTINCT * FROM (
      SELECT ${listingColumns(search)}, ${rankOf(search)} AS rank FROM listing_terms t ${joinMatching(search)}
      WHERE t.shelf = ${search.partition} AND t.term IN ${anyOf(terms)})
    WHERE ${after ? sql`(rank, id) ${beyond} (${after.rank}, ${after.id})` : sql`rank IS NOT NULL`}
    ORDER BY rank ${direction}, id ${direction} LIMIT ${limit}`;
}
