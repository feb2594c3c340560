// An isolate cannot tell which sector a phrase means until it has read the vocabulary. So that it need not then wait
// again, it reads meanwhile what every sector holds, in all and at the places that the phrase could name.
import { anyOf, selectRow, sql } from "../../library.ts";
import { squash } from "../text.ts";
import { attributeHops, HOP_NAME, type KnownCounts } from "./overview.ts";
import { cityTerm, EVERY_LISTING, partitionOf } from "./terms.ts";

// These bound the rows that are read. What lies past them is read when it is asked for.
const MAX_WORDS = 40;
const MAX_PLACE_WORDS = 4;
const MAX_TERMS = 20;
const MAX_HOPS = 2000;

interface SurveyRow {
  terms: string;
  counts: string;
  hops: string;
  /** Of all listings, the expired ones included. */
  first_expiry: string | null;
}

function placeKeys(phrase: string): string[] {
  const words = phrase.split(/[\s,]+/, MAX_WORDS).map(squash);
  return words.flatMap((_, start) =>
    words.slice(start, start + MAX_PLACE_WORDS).map((_, last, span) => span.slice(0, last + 1).join("")),
  );
}

export async function survey(db: D1Database, phrase: string): Promise<KnownCounts | undefined> {
  const keys = placeKeys(phrase);
  const row = await selectRow<SurveyRow>(
    db,
    sql`WITH RECURSIVE shelves (shelf) AS (
        SELECT min(shelf) FROM term_counts
        UNION ALL SELECT (SELECT min(c.shelf) FROM term_counts c WHERE c.shelf > shelves.shelf)
          FROM shelves WHERE shelf IS NOT NULL LIMIT ${MAX_HOPS}),
      hop (shelf, term) AS (${attributeHops(sql`SELECT shelf FROM shelves`)} LIMIT ${MAX_HOPS}),
      terms (term) AS (
        SELECT ${EVERY_LISTING} UNION ALL SELECT 'c:' || key FROM cities WHERE key IN ${anyOf(keys)}
        UNION ALL SELECT term FROM areas WHERE key IN ${anyOf(keys)} LIMIT ${MAX_TERMS})
      SELECT (SELECT json_group_array(term) FROM terms) AS terms,
        (SELECT json_group_object(c.shelf || ' ' || c.term, c.listings)
          FROM shelves CROSS JOIN terms CROSS JOIN term_counts c ON c.shelf = shelves.shelf AND c.term = terms.term) AS counts,
        (SELECT json_group_array(json_array(shelf, name)) FROM (SELECT shelf, ${HOP_NAME} AS name FROM hop ORDER BY name)) AS hops,
        (SELECT min(expires_at) FROM listings WHERE expires_at IS NOT NULL) AS first_expiry`,
  );
  if (!row) return undefined;
  const hops: [shelf: string | null, name: string | null][] = JSON.parse(row.hops);
  const validUntil = row.first_expiry === null ? undefined : Date.parse(row.first_expiry);
  // The counts include expired deals, until the cron sweeps them away.
  if (hops.length >= MAX_HOPS || (validUntil !== undefined && validUntil <= Date.now())) return undefined;
  const surveyed: string[] = JSON.parse(row.terms);
  const counts: Record<string, number> = JSON.parse(row.counts);
  return {
    placeOf(location) {
      const city = cityTerm(location);
      // A longer name may be an area and its city.
      return surveyed.includes(city) && !/[\s,]/.test(location) ? { city, areas: [] } : undefined;
    },
    countsOf(sectorId, terms) {
      if (!terms.every((term) => surveyed.includes(term))) return undefined;
      const [deals, profiles] = [partitionOf("deals", sectorId), partitionOf("profiles", sectorId)];
      const count = (shelf: string): number => terms.reduce((sum, term) => sum + (counts[`${shelf} ${term}`] ?? 0), 0);
      const names = hops.filter(([shelf]) => shelf === deals || shelf === profiles).flatMap(([, name]) => name ?? []);
      return { deals: count(deals), profiles: count(profiles), attributes: [...new Set(names)], validUntil };
    },
  };
}
