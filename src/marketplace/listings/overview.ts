// What a sector holds, read from the counts so that the cost does not grow with the listings.
import { type Runtime, type Sql, selectRow, selectRows, sql, transact } from "../../library.ts";
import { ATTRIBUTE_PREFIX, cityTerm, EVERY_LISTING, partitionOf } from "./terms.ts";

const SWEPT_PER_RUN = 500;

export interface Overview {
  deals: number;
  profiles: number;
  attributes: string[];
  /** When the next deal anywhere expires, and the counts may change. */
  validUntil?: number;
}

export async function overviewOf(db: D1Database, sectorId: string, city?: string): Promise<Overview> {
  const term = city === undefined ? EVERY_LISTING : cityTerm(city);
  const partitions = [partitionOf("deals", sectorId), partitionOf("profiles", sectorId)] as const;
  const row = await selectRow<{ deals: number; profiles: number; attributes: string; next_expiry: string | null }>(
    db,
    sql`SELECT ${liveCount(partitions[0], term)} AS deals, ${liveCount(partitions[1], term)} AS profiles,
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

export async function attributeNames(db: D1Database, partition: string): Promise<string[]> {
  return (await selectRows<{ name: string }>(db, attributeNamesQuery([partition]))).map(({ name }) => name);
}

/** Expired deals are left out at once by every query. Removing them only keeps those queries from stepping over them. */
export async function sweepExpiredDeals({ db }: Runtime): Promise<void> {
  await transact(db, [
    sql`DELETE FROM listings WHERE id IN (SELECT id FROM listings WHERE expires_at <= ${new Date().toISOString()} LIMIT ${SWEPT_PER_RUN})`,
  ]);
}

export function liveCount(partition: Sql | string, term: string): Sql {
  return sql`(coalesce((SELECT listings FROM term_counts WHERE shelf = ${partition} AND term = ${term}), 0) -
    (SELECT count(*) FROM listings l INDEXED BY listings_by_expiry
      CROSS JOIN listing_terms t ON t.shelf = ${partition} AND t.term = ${term} AND t.listing_id = l.id
      WHERE l.expires_at <= ${new Date().toISOString()}))`;
}

/** Hops from each name's first term to the next name's, past all its values: ">" sorts just after "=". */
function attributeNamesQuery(partitions: readonly string[]): Sql {
  const firstTermAfter = (partition: Sql, after: Sql): Sql =>
    sql`(SELECT min(c.term) FROM term_counts c WHERE c.shelf = ${partition} AND c.term > ${after} AND c.term < 'a;')`;
  const prefixedName = sql`substr(hop.term, 1, instr(hop.term, '=') - 1)`;
  return sql`WITH RECURSIVE hop (shelf, term) AS (
      SELECT s.value, ${firstTermAfter(sql`s.value`, sql`${ATTRIBUTE_PREFIX}`)} FROM json_each(${JSON.stringify(partitions)}) s
      UNION ALL
      SELECT hop.shelf, ${firstTermAfter(sql`hop.shelf`, sql`${prefixedName} || '>'`)} FROM hop WHERE hop.term IS NOT NULL
    ) SELECT DISTINCT substr(${prefixedName}, ${ATTRIBUTE_PREFIX.length + 1}) AS name FROM hop WHERE hop.term IS NOT NULL ORDER BY 1`;
}
