// Rehashes keys that someone stored the plain way, with the key itself as the KV entry's name.
import * as z from "zod";
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { builderAddress } from "../../platform/email-address.ts";
import { UnavailableError } from "../../platform/errors.ts";
import { KvTable, UnreadableEntryError } from "../../platform/kv.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { sql, transact } from "../../platform/sql.ts";
import { givenTime } from "../../platform/time.ts";
import { isWellFormedKey, KEY_PREFIX, visiblePrefix } from "./key-format.ts";
import { draftRecord, insertKeyStatements, type KeyRow, keyRowsQuery } from "./key-store.ts";
import { publishKeys } from "./publish.ts";
import { grantedScopes } from "./scopes.ts";

/** Each key takes one D1 query, and the free plan allows 50 in a request. */
const KEYS_PER_REQUEST = 25;
const LARGEST_TIME_IN_SECONDS = 1e11;

const looseTime = z
  .union([z.string(), z.number().transform((epoch) => (epoch < LARGEST_TIME_IN_SECONDS ? epoch * 1000 : epoch))])
  .pipe(z.coerce.date())
  .transform((date) => givenTime(date.getTime()));

const plainEntries = new KvTable({
  namespace: "API_KEYS",
  prefix: KEY_PREFIX,
  schema: z.object({
    email: builderAddress,
    name: z.string().nullish(),
    created_at: looseTime.optional().catch(undefined),
    // An entry that restricts its key must not come out of the migration with more access.
    scopes: grantedScopes.optional(),
    expires_at: looseTime.nullish(),
  }),
});

export interface MigrationReport {
  migrated: number;
  /** These entries are left as they were. */
  skipped: { prefix: string; reason: string }[];
  next_cursor?: string;
}

export async function migratePlainKeys(runtime: Runtime, actor: string, cursor?: string): Promise<MigrationReport> {
  const page = await plainEntries.list(runtime.env, KEYS_PER_REQUEST, cursor);
  const report: MigrationReport = { migrated: 0, skipped: [], next_cursor: page.cursor };
  for (const id of page.ids) {
    const skip = (reason: string): void => void report.skipped.push({ prefix: visiblePrefix(KEY_PREFIX + id), reason });
    try {
      if (!isWellFormedKey(KEY_PREFIX + id)) skip(`a key needs 8 to 200 letters, digits, - or _ after ${KEY_PREFIX}`);
      else if (await migrateEntry(runtime, actor, id)) report.migrated += 1;
    } catch (error) {
      if (!(error instanceof UnreadableEntryError)) throw error;
      skip("its value must be JSON with a valid email, and valid scopes and expires_at if it has them");
    }
  }
  return report;
}

/** False for an entry that is already gone, which KV's listing may still show. */
async function migrateEntry(runtime: Runtime, actor: string, id: string): Promise<boolean> {
  const entry = await plainEntries.get(runtime.env, id);
  if (!entry) return false;
  const draft = await draftRecord(KEY_PREFIX + id, { ...entry, name: entry.name || entry.email });
  const record = { ...draft, created_at: entry.created_at ?? draft.created_at };
  const isNew = sql`NOT EXISTS (SELECT 1 FROM api_keys WHERE hash = ${record.hash})`;
  // A key that D1 already knows keeps its state there, so migrating cannot undo a revocation.
  const rows = await transact<KeyRow>(runtime.db, [
    auditStatement({ actor, action: "key.migrate", subject: record.id, details: { email: record.email } }, isNew),
    ...insertKeyStatements(record, isNew),
    keyRowsQuery(sql`k.hash = ${record.hash}`),
  ]);
  if (!(await publishKeys(runtime, rows))) {
    throw new UnavailableError("API_KEYS could not be written. Nothing is lost; run the migration again.");
  }
  await plainEntries.delete(runtime.env, id);
  return true;
}
