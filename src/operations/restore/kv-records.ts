// After D1 was lost or wound back, KV is the only store that knows what has ended since. So it is read before the swap.
import { keyRecords } from "../../builders/keys/key-record.ts";
import { storedRecord, wasIssued } from "../../builders/keys/publish.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { anyOf, type Sql, selectRows, sql, transact } from "../../platform/sql.ts";
import { KV_RECORDS } from "./progress.ts";

const RECORDS_PER_STEP = 100;

/** Notes the records of one page that are ahead of D1, and resolves to the cursor of the next, if any. */
export async function readKvRecords({ db, env }: Runtime, cursor?: string): Promise<string | undefined> {
  const page = await keyRecords.list(env, RECORDS_PER_STEP, cursor);
  const rows = await selectRows<{ hash: string; revision: number }>(
    db,
    sql`SELECT hash, revision FROM api_keys WHERE hash IN ${anyOf(page.ids)}`,
  );
  const revisions = new Map(rows.map(({ hash, revision }) => [hash, revision]));
  const statements = await Promise.all(
    page.ids.map(async (hash) => {
      const record = await storedRecord(env, hash);
      // The reserved domain is that of doctor's passing key, which should leave no builder behind.
      if (!record || record.revision <= (revisions.get(hash) ?? -1) || record.email.endsWith(".invalid")) return [];
      return sql`INSERT OR REPLACE INTO ${KV_RECORDS} VALUES (${hash}, ${JSON.stringify(record)}, ${await wasIssued(env, hash)})`;
    }),
  );
  await transact(db, statements.flat());
  return page.cursor;
}

/** Gives D1 those keys and suspensions. Their endings come with `publishKeys`, which lets none be overwritten. */
export function kvRecordStatements(): Sql[] {
  const ahead = sql`(SELECT * FROM ${KV_RECORDS} kv
    WHERE NOT EXISTS (SELECT 1 FROM api_keys WHERE hash = kv.hash AND revision >= kv.record ->> 'revision'))`;
  return [
    sql`INSERT INTO builders (id, email, name, suspended, monthly_calls, created_at)
      SELECT record ->> 'builder_id', record ->> 'email', record ->> 'name', record ->> 'suspended',
        record ->> 'monthly_calls', record ->> 'created_at' FROM ${ahead} WHERE true
      ON CONFLICT (id) DO UPDATE SET suspended = max(suspended, excluded.suspended),
        monthly_calls = coalesce(min(monthly_calls, excluded.monthly_calls), monthly_calls, excluded.monthly_calls)
      ON CONFLICT DO NOTHING`,
    sql`INSERT INTO api_keys (id, builder_id, hash, prefix, revision, status, scopes, expires_at, rate_limit, lineage, created_at, seeded)
      SELECT record ->> 'id', record ->> 'builder_id', hash, record ->> 'prefix', record ->> 'revision', record ->> 'status',
        record ->> 'scopes', record ->> 'expires_at', record ->> 'rate_limit', record ->> 'lineage', record ->> 'created_at', NOT issued
      FROM ${ahead} WHERE record ->> 'builder_id' IN (SELECT id FROM builders)
      ON CONFLICT (hash) DO UPDATE SET revision = excluded.revision, status = iif(status = 'active', excluded.status, status)
      ON CONFLICT DO NOTHING`,
  ];
}
