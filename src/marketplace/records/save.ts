// Every write to a business or deal: the record, its listings and the audit entry commit together.
import { anyOf, invalidateTags, type Runtime, type Sql, sql, transact } from "../../library.ts";
import { type AuditEntry, auditStatement } from "../../library-lazy.ts";
import { LISTINGS_TAG } from "../cache-tag.ts";
import { businessIdentity } from "../import-rows.ts";
import type { DefinedSectors } from "../listings/edition.ts";
import { squash } from "../text.ts";
import { publishStatements, type Subject } from "./publish.ts";
import { type Business, type Deal, selectDeals } from "./records.ts";

export async function saveBusinesses(
  runtime: Runtime,
  sectors: DefinedSectors,
  businesses: readonly Business[],
  audit: AuditEntry,
): Promise<void> {
  if (businesses.length === 0) return;
  // A deal's listing follows its business's name, city and sector.
  const deals = await selectDeals(runtime.db, sql`business_id IN ${anyOf(businesses.map(({ id }) => id))}`);
  const dealsOf = Map.groupBy(deals, (deal) => deal.business_id);
  const subjects = businesses.flatMap((business) => [
    { business },
    ...(dealsOf.get(business.id) ?? []).map((deal) => ({ business, deal })),
  ]);
  await commit(runtime, sectors, businesses.flatMap(businessStatements), subjects, audit);
}

export async function saveDeals(
  runtime: Runtime,
  sectors: DefinedSectors,
  subjects: readonly Required<Subject>[],
  audit: AuditEntry,
): Promise<void> {
  if (subjects.length > 0)
    await commit(
      runtime,
      sectors,
      subjects.map(({ deal }) => dealStatement(deal)),
      subjects,
      audit,
    );
}

/** Writes their listings again, from records that have not changed. */
export async function republishSubjects(
  runtime: Runtime,
  sectors: DefinedSectors,
  subjects: readonly Subject[],
): Promise<void> {
  if (subjects.length === 0) return;
  await transact(runtime.db, [
    ...(await publishStatements(runtime, sectors, subjects, true)),
    auditStatement({ actor: "admin", action: "republish", subject: "listings", details: { changed: subjects.length } }),
  ]);
  await invalidateTags(runtime, [LISTINGS_TAG]);
}

async function commit(
  runtime: Runtime,
  sectors: DefinedSectors,
  writes: Sql[],
  subjects: readonly Subject[],
  audit: AuditEntry,
): Promise<void> {
  await transact(runtime.db, [
    ...writes,
    ...(await publishStatements(runtime, sectors, subjects)),
    auditStatement(audit),
  ]);
  await invalidateTags(runtime, [LISTINGS_TAG]);
}

function businessStatements({ id, record, former_names, retired_at }: Business): Sql[] {
  const identity = businessIdentity(record);
  return [
    sql`INSERT INTO businesses (id, name_key, record, former_names, retired_at, updated_at)
      VALUES (${id}, ${squash(record.name)}, ${JSON.stringify(record)}, ${JSON.stringify(former_names)}, ${retired_at}, ${new Date().toISOString()})
      ON CONFLICT (id) DO UPDATE SET name_key = excluded.name_key, record = excluded.record,
        former_names = excluded.former_names, retired_at = excluded.retired_at, updated_at = excluded.updated_at`,
    // If a second import has just made this business under another id, the primary key stops the whole transaction.
    sql`INSERT INTO business_identities (identity, business_id) SELECT ${identity}, ${id}
      WHERE NOT EXISTS (SELECT 1 FROM business_identities WHERE identity = ${identity} AND business_id = ${id})`,
  ];
}

function dealStatement({ id, business_id, identity, record, retired_at }: Deal): Sql {
  return sql`INSERT INTO deals (id, business_id, identity, record, retired_at, updated_at)
    VALUES (${id}, ${business_id}, ${identity}, ${JSON.stringify(record)}, ${retired_at}, ${new Date().toISOString()})
    ON CONFLICT (id) DO UPDATE SET identity = excluded.identity, record = excluded.record,
      retired_at = excluded.retired_at, updated_at = excluded.updated_at`;
}
