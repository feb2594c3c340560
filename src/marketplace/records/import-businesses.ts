import { anyOf, canonicalJson, type Runtime, randomId, selectRows, sql } from "../../library.ts";
import { type BusinessRow, businessIdentity, type RowResult } from "../import-rows.ts";
import { loadSectorIndex } from "../sectors/store.ts";
import { type Business, normalBusiness, type StoredBusiness, toBusiness, withRecord } from "./records.ts";
import { saveBusinesses } from "./save.ts";

export async function importBusinesses(
  runtime: Runtime,
  rows: readonly BusinessRow[],
  dryRun: boolean,
): Promise<RowResult[]> {
  const [sectors, known] = await Promise.all([
    loadSectorIndex(runtime.db),
    byIdentity(runtime.db, rows.map(businessIdentity)),
  ]);
  const seen = new Set<string>();
  const changed: Business[] = [];

  const results = rows.map((row): RowResult => {
    const { sector_id } = row;
    if (!sectors.byId.has(sector_id)) return { outcome: "skipped", reason: "unknown sector" };
    const identity = businessIdentity(row);
    const stored = known.get(identity);
    if (seen.has(stored?.id ?? identity)) return { outcome: "skipped", reason: "duplicate of another row" };
    seen.add(stored?.id ?? identity);

    const record = normalBusiness(row);
    if (stored && canonicalJson(stored.record) === canonicalJson(record)) return { outcome: "unchanged", sector_id };
    changed.push(
      stored ? withRecord(stored, record) : { id: randomId("prf"), record, former_names: [], retired_at: null },
    );
    return { outcome: stored ? "updated" : "created", sector_id };
  });

  if (!dryRun) {
    await saveBusinesses(runtime, sectors, changed, {
      actor: "admin",
      action: "import",
      subject: "businesses",
      details: { changed: changed.length },
    });
  }
  return results;
}

export async function byIdentity(db: D1Database, identities: readonly string[]): Promise<Map<string, Business>> {
  const rows = await selectRows<StoredBusiness & { identity: string }>(
    db,
    sql`SELECT i.identity, b.* FROM business_identities i JOIN businesses b ON b.id = i.business_id WHERE i.identity IN ${anyOf(identities)}`,
  );
  return new Map(rows.map((row) => [row.identity, toBusiness(row)]));
}
