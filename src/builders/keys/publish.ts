// Keeps the copies of each key in step with D1: the one in KV, and the one by which the builder's Meter corrects
// isolates while KV lags. A change goes to both at once, and stays "unsettled" in D1 until the cron has seen both
// agree, so a write that failed, was cut short or lost a race is made good.
import { askObject } from "../../platform/durable-object.ts";
import { canonicalJson } from "../../platform/json.ts";
import { UnreadableEntryError } from "../../platform/kv.ts";
import { logFault } from "../../platform/log.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { sql, transact } from "../../platform/sql.ts";
import { isoTime, MINUTE_MS } from "../../platform/time.ts";
import { type KeyRecord, keyRecords, rememberRecord } from "./key-record.ts";
import { type KeyRow, selectKeyRows, toRecord } from "./key-store.ts";

/** Longer than any request that could still be writing an older record, and than KV's own lag. */
const SETTLING_MS = 2 * MINUTE_MS;
const KEYS_PER_RUN = 100;

/** What keys need of a builder's Meter. */
export interface KeyChangeListener {
  announce(record: KeyRecord): Promise<void>;
}

/** Call with the rows of keys that a transaction has just made or changed. False if a copy must wait for the cron. */
export async function publishKeys(runtime: Runtime, rows: readonly KeyRow[]): Promise<boolean> {
  const records = rows.map((row) => rememberRecord(runtime, toRecord(row)));
  const written = await Promise.all(records.flatMap((record) => [write(runtime, record), announce(runtime, record)]));
  return written.every(Boolean);
}

export async function reconcileKeys(runtime: Runtime): Promise<void> {
  const unsettled = await selectKeyRows(
    runtime.db,
    sql`k.unsettled_since IS NOT NULL ORDER BY k.unsettled_since LIMIT ${KEYS_PER_RUN}`,
  );
  const settledBefore = isoTime(Date.now() - SETTLING_MS);
  const settlements = await Promise.all(
    unsettled.map(async (row) => {
      const record = toRecord(row);
      const announced = await announce(runtime, record);
      if (!(await kvAgrees(runtime, record))) await write(runtime, record);
      else if (announced && (row.unsettled_since ?? "") < settledBefore) {
        return [sql`UPDATE api_keys SET unsettled_since = NULL WHERE id = ${row.id} AND revision = ${row.revision}`];
      }
      return [];
    }),
  );
  await transact(runtime.db, settlements.flat());
}

async function kvAgrees({ env }: Runtime, record: KeyRecord): Promise<boolean> {
  try {
    const stored = await keyRecords.get(env, record.hash);
    return record.status === "deleted" ? !stored : canonicalJson(stored) === canonicalJson(record);
  } catch (error) {
    if (error instanceof UnreadableEntryError) return false;
    throw error;
  }
}

async function announce({ env }: Runtime, record: KeyRecord): Promise<boolean> {
  // No isolate can hold anything older than a first revision.
  if (record.revision === 1 || !env.METER) return true;
  try {
    await askObject(env, "METER", record.builder_id, (meter: KeyChangeListener) => meter.announce(record));
    return true;
  } catch (error) {
    logFault("key_announce_failed", error, { key_id: record.id });
    return false;
  }
}

async function write({ env }: Runtime, record: KeyRecord): Promise<boolean> {
  try {
    await (record.status === "deleted"
      ? keyRecords.delete(env, record.hash)
      : keyRecords.put(env, record.hash, record));
    return true;
  } catch (error) {
    logFault("key_publish_failed", error, { key_id: record.id });
    return false;
  }
}
