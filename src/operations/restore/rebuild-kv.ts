// Makes KV agree with a restored D1. Each function does one piece, and resolves to the cursor of the next, if any.
import { keyRecords } from "../../builders/keys/key-record.ts";
import { selectKeyRows } from "../../builders/keys/key-store.ts";
import { publishKeys } from "../../builders/keys/publish.ts";
import { UnavailableError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { anyOf, selectRows, sql } from "../../platform/sql.ts";
import { FORMER_KEYS } from "./progress.ts";

/** Few enough for the free plan's limits on one request. */
const ENTRIES_PER_STEP = 25;

type Cursor = string | undefined;

/** Asks D1 which keys are gone, since a listing of KV can miss one that was issued in the last minute. */
export async function removeFormerKeys({ db, env }: Runtime, after = ""): Promise<Cursor> {
  const gone = await selectRows<{ hash: string }>(
    db,
    sql`SELECT hash FROM ${FORMER_KEYS} WHERE hash > ${after} AND hash NOT IN (SELECT hash FROM api_keys)
      ORDER BY hash LIMIT ${ENTRIES_PER_STEP}`,
  );
  await Promise.all(gone.map(({ hash }) => keyRecords.delete(env, hash)));
  return gone[ENTRIES_PER_STEP - 1]?.hash;
}

export async function publishRestoredKeys(runtime: Runtime, after = ""): Promise<Cursor> {
  const rows = await selectKeyRows(runtime.db, sql`k.hash > ${after} ORDER BY k.hash LIMIT ${ENTRIES_PER_STEP}`);
  if (!(await publishKeys(runtime, rows))) {
    throw new UnavailableError("The data is restored, but API_KEYS or METER could not be written.");
  }
  return rows[ENTRIES_PER_STEP - 1]?.hash;
}

/** Removes the records that D1 has never heard of, as when the database was lost and KV was not. */
export async function removeStrayKeys({ db, env }: Runtime, cursor?: string): Promise<Cursor> {
  const page = await keyRecords.list(env, ENTRIES_PER_STEP, cursor);
  const stray = await selectRows<{ value: string }>(
    db,
    sql`SELECT value FROM ${anyOf(page.ids)} WHERE value NOT IN (SELECT hash FROM api_keys)`,
  );
  await Promise.all(stray.map(({ value }) => keyRecords.delete(env, value)));
  return page.cursor;
}

export async function removeCachedResults({ env }: Runtime, cursor?: string): Promise<Cursor> {
  const cache = env.RESULT_CACHE;
  if (!cache) return undefined;
  const page = await cache.list({ prefix: "result:", limit: ENTRIES_PER_STEP, cursor });
  await Promise.all(page.keys.map(({ name }) => cache.delete(name)));
  return page.list_complete ? undefined : page.cursor;
}
