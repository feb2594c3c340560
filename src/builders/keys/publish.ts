// Keeps the copies of each key in step with D1: the one in KV, and the one by which the builder's Meter corrects
// isolates while KV lags. A change goes to both at once, and stays "unsettled" in D1 until the cron has seen both
// agree, so a write that failed, was cut short or lost a race is made good. Only an ending flows the other way: a copy
// that knows of one corrects D1, which may have been past its quota, or restored since.
import * as z from "zod";
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { askObject } from "../../platform/durable-object.ts";
import type { Env } from "../../platform/env.ts";
import { asQuotaError, type QuotaError } from "../../platform/errors.ts";
import { canonicalJson } from "../../platform/json.ts";
import { KvTable, UnreadableEntryError } from "../../platform/kv.ts";
import { logFault } from "../../platform/log.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { anyOf, type Sql, sql, transact } from "../../platform/sql.ts";
import { isoTime, MINUTE_MS } from "../../platform/time.ts";
import { rememberRecord } from "./key-cache.ts";
import { type KeyRecord, keyRecords } from "./key-record.ts";
import { type KeyRow, keyRowsQuery, selectKeyRows, toRecord } from "./key-store.ts";
import { UNPUBLISHED_WARNING } from "./key-view.ts";

/** Longer than any request that could still be writing an older record, and than KV's own lag. */
const SETTLING_MS = 2 * MINUTE_MS;
const KEYS_PER_RUN = 100;

/** The same entries as `keyRecords`. The mark outlasts a lost database, to tell a restore which keys the gateway made. */
const recordMarks = new KvTable({
  namespace: "API_KEYS",
  prefix: "key:",
  schema: z.object({ issued: z.boolean().optional() }),
});

/** What keys need of a builder's Meter. */
export interface KeyChangeListener {
  /**
   * Resolves to the record that the Meter keeps instead, if that one ends the key sooner. A key that is only
   * `removed`, by a restore, has not ended.
   */
  announce(record: KeyRecord, removed?: boolean): Promise<KeyRecord | undefined>;
}

/** Nothing lengthens a key's life, so of two copies the one that ends it sooner is right, whatever their revisions. */
export function endsSooner(copy: KeyRecord, than: KeyRecord): boolean {
  if (than.status !== "active") return false;
  if (copy.status !== "active") return true;
  return copy.expires_at !== null && (than.expires_at === null || copy.expires_at < than.expires_at);
}

export async function wasIssued(env: Env, hash: string): Promise<boolean> {
  return (await recordMarks.get(env, hash))?.issued === true;
}

/** Undefined for a damaged entry too, which is then replaced. */
export function storedRecord(env: Env, hash: string): Promise<KeyRecord | undefined> {
  return keyRecords.get(env, hash).catch((error: unknown) => {
    if (error instanceof UnreadableEntryError) return undefined;
    throw error;
  });
}

interface Unpublished {
  /** For the operator. */
  warning: string;
  quota?: QuotaError;
}

function unpublished(quota?: QuotaError): Unpublished {
  return { warning: quota ? `${UNPUBLISHED_WARNING} ${quota.message}` : UNPUBLISHED_WARNING, quota };
}

/** Call with the rows of keys that a transaction has just made or changed. Resolves to why a copy must wait for the cron, if one must. */
export async function publishKeys(runtime: Runtime, rows: readonly KeyRow[]): Promise<Unpublished | undefined> {
  const overtaken: Overtaken[] = [];
  const attempts = await Promise.all(
    rows.map(async (row) => {
      const record = toRecord(row);
      // Nothing can know better than a first revision, or than one that ends the key.
      if (record.revision === 1 || record.status !== "active") {
        rememberRecord(runtime, record);
        return Promise.all([write(runtime, row), announce(runtime, row)]);
      }
      const [meter, kv] = await Promise.all([announce(runtime, row), read(runtime, row)]);
      const ending = endingAmong(row, [meter.copy, kv.copy]);
      if (ending) {
        overtaken.push(ending);
        return [];
      }
      rememberRecord(runtime, record);
      return [kv.done ? await write(runtime, row) : kv, meter];
    }),
  );
  const late = await catchUp(runtime, overtaken);
  const failures = attempts.flat().filter(({ done }) => !done);
  return failures.length > 0 ? unpublished(failures.find(({ quota }) => quota)?.quota) : late;
}

export async function reconcileKeys(runtime: Runtime): Promise<void> {
  const unsettled = await selectKeyRows(
    runtime.db,
    sql`k.unsettled_since IS NOT NULL ORDER BY k.unsettled_since LIMIT ${KEYS_PER_RUN}`,
  );
  const settledBefore = isoTime(Date.now() - SETTLING_MS);
  const overtaken: Overtaken[] = [];
  const settlements: Sql[] = [];
  await Promise.all(
    unsettled.map(async (row) => {
      const [meter, kv] = await Promise.all([announce(runtime, row), read(runtime, row)]);
      const ending = endingAmong(row, [meter.copy, kv.copy]);
      if (ending) overtaken.push(ending);
      else if (!kv.done) return;
      else if (!agrees(kv.copy, toRecord(row))) await write(runtime, row);
      else if (meter.done && (row.unsettled_since ?? "") < settledBefore) {
        settlements.push(
          sql`UPDATE api_keys SET unsettled_since = NULL WHERE id = ${row.id} AND revision = ${row.revision}`,
        );
      }
    }),
  );
  await catchUp(runtime, overtaken);
  await transact(runtime.db, settlements);
}

/** A row of D1, and the copy that ends its key sooner. */
interface Overtaken {
  row: KeyRow;
  copy: KeyRecord;
}

function endingAmong(row: KeyRow, copies: (KeyRecord | undefined)[]): Overtaken | undefined {
  const record = toRecord(row);
  const copy = copies.reduce<KeyRecord>(
    (soonest, next) => (next && endsSooner(next, soonest) ? next : soonest),
    record,
  );
  return copy === record ? undefined : { row, copy };
}

async function catchUp(runtime: Runtime, overtaken: readonly Overtaken[]): Promise<Unpublished | undefined> {
  if (overtaken.length === 0) return undefined;
  const statements = overtaken.flatMap(({ row, copy }) => endingStatements(row.hash, copy, "system"));
  const rows = await transact<KeyRow>(runtime.db, [
    ...statements,
    keyRowsQuery(sql`k.id IN ${anyOf(overtaken.map(({ row }) => row.id))}`),
  ]).catch((error: unknown) => logFault("key_catch_up_failed", error));
  return rows ? publishKeys(runtime, rows) : unpublished();
}

/** Gives D1 an ending that only a copy knew of, under a revision that outranks the copy's. */
export function endingStatements(
  hash: string,
  { id, status, expires_at, revision }: Pick<KeyRecord, "id" | "status" | "expires_at" | "revision">,
  actor: string,
): Sql[] {
  const changed = sql`revision = max(revision, ${revision}) + 1, unsettled_since = ${isoTime()}`;
  if (status === "active") {
    return [
      sql`UPDATE api_keys SET expires_at = ${expires_at}, ${changed}
        WHERE hash = ${hash} AND coalesce(expires_at > ${expires_at}, 1)`,
    ];
  }
  const open = sql`hash = ${hash} AND (status = 'active' OR removed)`;
  return [
    auditStatement(
      { actor, action: status === "revoked" ? "key.revoke" : "key.delete", subject: id, details: { late: true } },
      sql`EXISTS (SELECT 1 FROM api_keys WHERE ${open})`,
    ),
    sql`UPDATE api_keys SET status = ${status}, removed = 0, revoked_at = ${status === "revoked" ? isoTime() : null}, ${changed}
      WHERE ${open}`,
  ];
}

function agrees(stored: KeyRecord | undefined, record: KeyRecord): boolean {
  return record.status === "deleted" ? !stored : canonicalJson(stored) === canonicalJson(record);
}

interface Attempt {
  done: boolean;
  copy?: KeyRecord;
  quota?: QuotaError;
}

async function attempt(event: string, row: KeyRow, work: () => Promise<KeyRecord | undefined>): Promise<Attempt> {
  try {
    return { done: true, copy: await work() };
  } catch (error) {
    logFault(event, error, { key_id: row.id });
    return { done: false, quota: asQuotaError(error) };
  }
}

function read({ env }: Runtime, row: KeyRow): Promise<Attempt> {
  return attempt("key_publish_failed", row, () => storedRecord(env, row.hash));
}

async function announce({ env }: Runtime, row: KeyRow): Promise<Attempt> {
  // No isolate can hold anything older than a first revision.
  if (row.revision === 1 || !env.METER) return { done: true };
  return attempt("key_announce_failed", row, () =>
    askObject(env, "METER", row.builder_id, (meter: KeyChangeListener) =>
      meter.announce(toRecord(row), row.removed === 1),
    ),
  );
}

function write({ env }: Runtime, row: KeyRow): Promise<Attempt> {
  const marked = { ...toRecord(row), ...(!row.seeded && { issued: true }) };
  return attempt("key_publish_failed", row, async () => {
    await (row.status === "deleted" ? keyRecords.delete(env, row.hash) : keyRecords.put(env, row.hash, marked));
    return undefined;
  });
}
