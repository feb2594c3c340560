// Picks the way to read a page whose cost does not grow with the listings.
import { anyOf, plannedOnce, type Sql, selectRows, sql } from "../../library.ts";
import { QUADKEY_DIGITS } from "./cells.ts";
import { type Bookmark, type ListingRow, type Search, selectListings } from "./filter.ts";
import { nearestFirst, termsInRadius } from "./nearest.ts";
import { type Cover, coverOfRange } from "./ranges.ts";
import { byRarestTerm, mergedById, mergedByPrice, rankOf, sortedInFull } from "./reads.ts";
import { cellFacet, EDITION_PREFIX, EVERY_LISTING, isFacet, positionPrefix, pricePrefix } from "./terms.ts";

/** A radius with more cells than this, counting one again for each of its areas, is tested listing by listing. */
const MAX_CELLS = 500;

/** How many of a partition's listings have each term. */
export type Counts = ReadonlyMap<string, number>;

interface Plan {
  search: Search;
  counts: Counts;
  cover: Cover;
  /** The narrowest term of the search that has entries in order of position and price. */
  facet: string;
  /** The position terms of the cells in the radius, if there is one and they are few enough. */
  cells?: string[];
}

/** Includes `EVERY_LISTING` and each edition. */
export async function countTerms(db: D1Database, partition: string, terms: readonly string[]): Promise<Counts> {
  const rows = await selectRows<{ term: string; listings: number }>(
    db,
    plannedOnce(sql`SELECT term, listings FROM term_counts WHERE shelf = ${partition} AND term IN ${anyOf([EVERY_LISTING, ...terms])}
      UNION ALL SELECT term, listings FROM term_counts WHERE shelf = ${partition} AND term > ${EDITION_PREFIX} AND term < 'v;'`),
  );
  return new Map(rows.map(({ term, listings }) => [term, listings]));
}

/** Whether every listing has an edition that starts like this. */
export function areAllOfEdition(counts: Counts, start: string): boolean {
  const editions = [...counts].filter(([term]) => term.startsWith(EDITION_PREFIX + start));
  return editions.reduce((sum, [, listings]) => sum + listings, 0) === counts.get(EVERY_LISTING);
}

/** A sorted search gives the listings that have no price, or no position, after the others. */
export async function searchListings(
  db: D1Database,
  search: Search,
  after: Bookmark | undefined,
  limit: number,
  known?: Counts,
): Promise<ListingRow[]> {
  const { partition, terms, ranges, choices = [], sort, radiusKm } = search;
  if (!sort && radiusKm === undefined && choices.length === 0 && ranges.length === 0)
    return selectListings(db, byRarestTerm(search, after?.id ?? "", limit));

  const [counts, ...inRanges] = await Promise.all([
    known ?? countTerms(db, partition, [...terms, ...choices.flat(2)]),
    ...ranges.map((range) => coverOfRange(db, partition, range)),
  ]);
  const plan: Plan = {
    search,
    counts,
    cover: smallestCover(search, counts, inRanges),
    facet: rarestOf(terms.filter(isFacet), counts),
  };
  if (plan.cover.listings === 0) return [];
  plan.cells = await cellsOf(db, plan, limit);
  if (!sort) return selectListings(db, inIdOrder(plan, after?.id ?? "", limit, sql`1`));

  const isPastRanked = after !== undefined && after.rank === undefined;
  const ranked = isPastRanked ? [] : await selectListings(db, inRankOrder(plan, after, limit));
  if (ranked.length === limit || (sort === "distance" && radiusKm !== undefined)) return ranked;
  const rest = inIdOrder(plan, isPastRanked ? after.id : "", limit - ranked.length, sql`${rankOf(search)} IS NULL`);
  return [...ranked, ...(await selectListings(db, rest))];
}

/** The term among these that the fewest listings have. */
function rarestOf(terms: readonly string[], counts: Counts): string {
  const countOf = (term: string): number => counts.get(term) ?? 0;
  return terms.reduce((best, term) => (countOf(term) <= countOf(best) ? term : best), EVERY_LISTING);
}

function smallestCover({ terms, choices = [] }: Search, counts: Counts, inRanges: (Cover | undefined)[]): Cover {
  return [[terms], ...choices]
    .map((alternatives) => [...new Set(alternatives.map((all) => rarestOf(all, counts)))])
    .map((some) => ({ terms: some, listings: some.reduce((sum, term) => sum + (counts.get(term) ?? 0), 0) }))
    .concat(inRanges.filter((cover) => cover !== undefined))
    .reduce((best, cover) => (cover.listings < best.listings ? cover : best));
}

/** Whether reading the whole cover takes less than walking the facet until a page of its listings has turned up. */
function isCoverCheaper({ search, cover, facet, counts }: Plan, limit: number): boolean {
  // A walk in order of price keeps within the range, so it never reads more.
  if (cover.range === "price_cents" && search.sort?.startsWith("price")) return false;
  const inFacet = counts.get(facet) ?? 0;
  return cover.listings < inFacet && cover.listings ** 2 < limit * inFacet;
}

/** Whether looking up each price of the range in a cell takes less than passing over its listings of other prices. */
function arePricesCheaper({ cover, counts }: Plan, limit: number): boolean {
  const passedOver = limit * ((counts.get(EVERY_LISTING) ?? 0) / cover.listings - 1);
  return cover.range === "price_cents" && cover.terms.length < passedOver;
}

async function cellsOf(db: D1Database, plan: Plan, limit: number): Promise<string[] | undefined> {
  const { near, radiusKm, sort } = plan.search;
  if (!near || radiusKm === undefined || sort === "distance" || isCoverCheaper(plan, limit)) return undefined;
  const query = termsInRadius({ ...plan.search, near, radiusKm }, plan.facet, MAX_CELLS + 1);
  const rows = await selectRows<{ term: string }>(db, plannedOnce(query));
  return rows.length > MAX_CELLS ? undefined : rows.map(({ term }) => term);
}

function inIdOrder({ search, cells, cover }: Plan, afterId: string, limit: number, also: Sql): Sql {
  const isOwnTerm = cover.terms.every((term) => term === EVERY_LISTING || search.terms.includes(term));
  if (!cells && isOwnTerm) return byRarestTerm(search, afterId, limit, also);
  return mergedById(search, cells ?? cover.terms, afterId, limit, also);
}

function inRankOrder(plan: Plan, after: Bookmark | undefined, limit: number): Sql {
  const { search, counts, cover, facet, cells } = plan;
  const { sort, near } = search;
  if (cells) {
    const start = positionPrefix(facet).length;
    const prefixes = cells.map((cell) => pricePrefix(cellFacet(cell.slice(start, start + QUADKEY_DIGITS))));
    return mergedByPrice(search, [...new Set(prefixes)], after, limit);
  }
  if (isCoverCheaper(plan, limit)) return sortedInFull(search, cover.terms, after, limit);
  if (sort === "distance" && near)
    return nearestFirst({ ...search, near }, { facet, byPrice: arePricesCheaper(plan, limit) }, after, limit);
  // A listing of 0.1.0 has no edition, and no price terms.
  return areAllOfEdition(counts, "")
    ? mergedByPrice(search, [pricePrefix(facet)], after, limit)
    : sortedInFull(search, cover.terms, after, limit);
}
