// Turns plain entries into ordinary keys: D1 first, then the hashed record, and only then is the plain entry deleted.
// Whichever step fails, the key is not lost, and doing it all again is harmless.

import { auditStatement } from "../../platform/audit/audit-log.ts";
import type { Env } from "../../platform/env.ts";
import { UnreadableEntryError } from "../../platform/kv.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { anyOf, type Sql, sql, transact } from "../../platform/sql.ts";
import { type KeyRecord, keyRecords } from "./key-record.ts";
import { insertKeyStatements, type KeyRow, keyRowsQuery, selectKeyRows, toRecord } from "./key-store.ts";
import { entryIdOf, plainEntries } from "./plain-entry.ts";
import { publishKeys } from "./publish.ts";

function withHashOf(records: readonly KeyRecord[]): Sql {
  return sql`k.hash IN ${anyOf(records.map(({ hash }) => hash))}`;
}

/** A key that D1 already knows keeps its state there, so a plain entry cannot undo a revocation. */
export async function storeDrafts(runtime: Runtime, actor: string, drafts: readonly KeyRecord[]): Promise<KeyRecord[]> {
  const inserts = drafts.flatMap((draft) => {
    const isNew = sql`NOT EXISTS (SELECT 1 FROM api_keys WHERE hash = ${draft.hash})`;
    const event = { actor, action: "key.migrate", subject: draft.id, details: { email: draft.email } };
    return [auditStatement(event, isNew), ...insertKeyStatements(draft, isNew)];
  });
  const rows = await transact<KeyRow>(runtime.db, [...inserts, keyRowsQuery(withHashOf(drafts))]);
  return rows.map(toRecord);
}

export async function replacePlainEntries(
  runtime: Runtime,
  keys: readonly string[],
  stored: readonly KeyRecord[],
): Promise<void> {
  const { db, env } = runtime;
  const kept = stored.filter(({ status }) => status !== "deleted");
  await Promise.all(kept.map((record) => storeUnlessNewer(env, record)));
  // A revocation that came meanwhile may just have been overwritten, and plain `wrangler dev` has no cron to mend that.
  const changed = (await selectKeyRows(db, withHashOf(kept))).filter((row) =>
    kept.some(({ hash, revision }) => hash === row.hash && revision < row.revision),
  );
  await publishKeys(runtime, changed);
  await Promise.all(keys.map((key) => plainEntries.delete(env, entryIdOf(key))));
}

/** KV may know of a revocation that D1 could not take, being past its quota. */
async function storeUnlessNewer(env: Env, record: KeyRecord): Promise<void> {
  const copy = await keyRecords.get(env, record.hash).catch((error: unknown) => {
    if (!(error instanceof UnreadableEntryError)) throw error;
  });
  if (copy && (copy.status !== "active" || (copy.id === record.id && copy.revision >= record.revision))) return;
  await keyRecords.put(env, record.hash, record);
}
