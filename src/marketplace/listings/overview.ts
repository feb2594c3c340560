// What a sector holds, read from the counts so that the cost does not grow with the listings.
import { anyOf, type Runtime, type Sql, selectRow, selectRows, sql, transact } from "../../library.ts";
import { findPlace, type Place } from "./places.ts";
import { ATTRIBUTE_PREFIX, EVERY_LISTING, partitionOf } from "./terms.ts";

const SWEPT_PER_RUN = 500;
const MAX_CITIES = 50;
const PREFIXED_NAME = sql`substr(hop.term, 1, instr(hop.term, '=') - 1)`;
/** The attribute that a row of `attributeHops` stands for. */
export const HOP_NAME = sql`substr(${PREFIXED_NAME}, ${ATTRIBUTE_PREFIX.length + 1})`;

export interface Overview {
  deals: number;
  profiles: number;
  attributes: string[];
  /** The cities that the sector covers, when it has nothing at the location. */
  cities?: string[];
  /** When the next deal anywhere expires, and the counts may change. */
  validUntil?: number;
}

type Counts = Omit<Overview, "cities">;

/** What has been read already. */
export interface KnownCounts {
  /** A place, if it is beyond doubt. */
  placeOf(location: string): Place | undefined;
  countsOf(sectorId: string, terms: readonly string[]): Counts | undefined;
}

/** `location` is a city or an area. */
export async function overviewOf(
  runtime: Runtime,
  sectorId: string,
  location?: string,
  known?: KnownCounts,
): Promise<Overview> {
  const { db } = runtime;
  const place = location === undefined ? undefined : (known?.placeOf(location) ?? (await findPlace(runtime, location)));
  const terms = place?.areas.length ? place.areas : [place?.city ?? EVERY_LISTING];
  const counts = known?.countsOf(sectorId, terms) ?? (await readCounts(db, sectorId, terms));
  const isUncovered = place !== undefined && !counts.deals && !counts.profiles;
  return { cities: isUncovered ? await coveredCities(db, sectorId) : undefined, ...counts };
}

async function readCounts(db: D1Database, sectorId: string, terms: readonly string[]): Promise<Counts> {
  const partitions = [partitionOf("deals", sectorId), partitionOf("profiles", sectorId)] as const;
  const row = await selectRow<{ deals: number; profiles: number; attributes: string; next_expiry: string | null }>(
    db,
    sql`SELECT ${liveCount(partitions[0], terms)} AS deals, ${liveCount(partitions[1], terms)} AS profiles,
      (SELECT json_group_array(name) FROM (${attributeNamesQuery(partitions)})) AS attributes,
      (SELECT min(expires_at) FROM listings WHERE expires_at > ${new Date().toISOString()}) AS next_expiry`,
  );
  return {
    deals: row?.deals ?? 0,
    profiles: row?.profiles ?? 0,
    attributes: JSON.parse(row?.attributes ?? "[]"),
    validUntil: row?.next_expiry ? Date.parse(row.next_expiry) : undefined,
  };
}

/** Those with the most businesses first. ";" sorts just after ":". */
async function coveredCities(db: D1Database, sectorId: string): Promise<string[]> {
  const rows = await selectRows<{ name: string }>(
    db,
    sql`SELECT cities.name FROM term_counts c CROSS JOIN cities ON cities.key = substr(c.term, 3)
      WHERE c.shelf = ${partitionOf("profiles", sectorId)} AND c.term > 'c:' AND c.term < 'c;'
      ORDER BY c.listings DESC, cities.name LIMIT ${MAX_CITIES}`,
  );
  return rows.map(({ name }) => name);
}

export async function attributeNames(db: D1Database, partition: string): Promise<string[]> {
  return (await selectRows<{ name: string }>(db, attributeNamesQuery([partition]))).map(({ name }) => name);
}

/** Expired deals are left out at once by every query. Removing them only keeps those queries from stepping over them. */
export async function sweepExpiredDeals({ db }: Runtime): Promise<void> {
  await transact(db, [
    sql`DELETE FROM listings WHERE id IN (SELECT id FROM listings WHERE expires_at <= ${new Date().toISOString()} LIMIT ${SWEPT_PER_RUN})`,
  ]);
}

/** No listing may have two of the terms. */
export function liveCount(partition: Sql | string, terms: readonly string[]): Sql {
  return sql`(coalesce((SELECT sum(listings) FROM term_counts WHERE shelf = ${partition} AND term IN ${anyOf(terms)}), 0) -
    (SELECT count(*) FROM listings l INDEXED BY listings_by_expiry
      CROSS JOIN listing_terms t ON t.shelf = ${partition} AND t.term IN ${anyOf(terms)} AND t.listing_id = l.id
      WHERE l.expires_at <= ${new Date().toISOString()}))`;
}

function attributeNamesQuery(partitions: readonly string[]): Sql {
  return sql`WITH RECURSIVE hop (shelf, term) AS (${attributeHops(sql`SELECT value AS shelf FROM json_each(${JSON.stringify(partitions)})`)})
    SELECT DISTINCT ${HOP_NAME} AS name FROM hop WHERE hop.term IS NOT NULL ORDER BY 1`;
}

/**
 * The body of a recursive table `hop (shelf, term)`. It hops from each name's first term to the next name's, past all
 * its values: ">" sorts just after "=". Each shelf ends with a null term.
 */
export function attributeHops(shelves: Sql): Sql {
  const firstTermAfter = (partition: Sql, after: Sql): Sql =>
    sql`(SELECT min(c.term) FROM term_counts c WHERE c.shelf = ${partition} AND c.term > ${after} AND c.term < 'a;')`;
  return sql`SELECT s.shelf, ${firstTermAfter(sql`s.shelf`, sql`${ATTRIBUTE_PREFIX}`)} FROM (${shelves}) s
    UNION ALL
    SELECT hop.shelf, ${firstTermAfter(sql`hop.shelf`, sql`${PREFIXED_NAME} || '>'`)} FROM hop WHERE hop.term IS NOT NULL`;
}
