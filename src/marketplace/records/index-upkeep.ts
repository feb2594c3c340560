// Keeps the counts and the shown areas exact around a batch of writes to `listings`, in the same transaction.
import { anyOf, type Sql, sql } from "../../library.ts";
import { areaKey, areaTerm, cityKey, cityName, partitionOf } from "../listings/terms.ts";
import type { SectorList } from "../sectors/store.ts";
import type { Business } from "./records.ts";

/** An area that fewer businesses share would all but name one. */
const MIN_BUSINESSES_IN_AREA = 5;

/** Each term of these listings, with how many have it. Terms that only give an order are not counted. */
function tally(ids: readonly string[]): Sql {
  return sql`(SELECT l.shelf, term.value AS term, count(*) AS listings FROM listings l CROSS JOIN json_each(l.terms) term
    WHERE l.id IN ${anyOf(ids)} AND term.value NOT GLOB '[dp]:*' GROUP BY 1, 2)`;
}

/** For listings that are about to be rewritten. One that is deleted is taken out of the counts by its trigger. */
export function uncountStatements(ids: readonly string[]): Sql[] {
  return [
    sql`DELETE FROM term_counts WHERE (shelf, term) IN (SELECT c.shelf, c.term FROM ${tally(ids)} gone
      CROSS JOIN term_counts c ON c.shelf = gone.shelf AND c.term = gone.term AND c.listings = gone.listings)`,
    sql`UPDATE term_counts AS c SET listings = c.listings - gone.listings FROM ${tally(ids)} gone
      WHERE c.shelf = gone.shelf AND c.term = gone.term`,
  ];
}

export function countStatement(ids: readonly string[]): Sql {
  return sql`INSERT INTO term_counts (shelf, term, listings) SELECT * FROM ${tally(ids)} WHERE true
    ON CONFLICT (shelf, term) DO UPDATE SET listings = listings + excluded.listings`;
}

/** By name, so that one business in several rows counts once. Reading stops at the last that is needed. */
function isShared({ sectors }: SectorList, area: Sql, without: readonly string[]): Sql {
  const partitions = JSON.stringify(sectors.map(({ id }) => partitionOf("profiles", id)));
  return sql`(SELECT count(*) FROM (SELECT DISTINCT b.name_key FROM json_each(${partitions}) p
      CROSS JOIN listing_terms t ON t.shelf = p.value AND t.term = ${area}
      CROSS JOIN businesses b ON b.id = t.listing_id
      WHERE t.listing_id NOT IN ${anyOf(without)} LIMIT ${MIN_BUSINESSES_IN_AREA})) = ${MIN_BUSINESSES_IN_AREA}`;
}

/** Before the writes, while the listings still say which areas they may be leaving. */
export function leaveAreasStatement(sectors: SectorList, profileIds: readonly string[]): Sql {
  return sql`DELETE FROM areas WHERE term IN (SELECT area FROM listings WHERE id IN ${anyOf(profileIds)})
    AND NOT ${isShared(sectors, sql`areas.term`, profileIds)}`;
}

/** After the writes, for the businesses that are now listed. */
export function enterPlacesStatements(sectors: SectorList, businesses: readonly Business[]): Sql[] {
  const records = businesses.map(({ record }) => record);
  const cities = new Map(records.map(({ city }) => [cityKey(city), cityName(city)]));
  const areas = new Map(
    records.flatMap(({ city, area }) =>
      area && areaKey(area) ? [[areaTerm(city, area), [areaKey(area), area, cityKey(city)]] as const] : [],
    ),
  );
  return [
    sql`INSERT INTO cities (key, name) SELECT key, value FROM json_each(${JSON.stringify(Object.fromEntries(cities))})
      WHERE true ON CONFLICT DO NOTHING`,
    sql`INSERT INTO areas (term, key, name, city_key) SELECT a.key, a.value ->> 0, a.value ->> 1, a.value ->> 2
      FROM json_each(${JSON.stringify(Object.fromEntries(areas))}) a
      WHERE iif(a.key IN (SELECT term FROM areas), false, ${isShared(sectors, sql`a.key`, [])})`,
  ];
}
