// Makes KV agree with a restored D1. Each function does one piece, and resolves to the cursor of the next, if any.
import { selectKeyRows } from "../../builders/keys/key-store.ts";
import { publishKeys } from "../../builders/keys/publish.ts";
import { UnavailableError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { sql } from "../../platform/sql.ts";

/** Few enough for the free plan's limits on one request. */
const ENTRIES_PER_STEP = 25;

type Cursor = string | undefined;

export async function publishRestoredKeys(runtime: Runtime, after = ""): Promise<Cursor> {
  const rows = await selectKeyRows(runtime.db, sql`k.hash > ${after} ORDER BY k.hash LIMIT ${ENTRIES_PER_STEP}`);
  const unpublished = await publishKeys(runtime, rows);
  if (unpublished) {
    throw (
      unpublished.quota ?? new UnavailableError("The data is restored, but API_KEYS or METER could not be written.")
    );
  }
  return rows[ENTRIES_PER_STEP - 1]?.hash;
}

export async function removeCachedResults({ env }: Runtime, cursor?: string): Promise<Cursor> {
  const cache = env.RESULT_CACHE;
  if (!cache) return undefined;
  const page = await cache.list({ prefix: "result:", limit: ENTRIES_PER_STEP, cursor });
  await Promise.all(page.keys.map(({ name }) => cache.delete(name)));
  return page.list_complete ? undefined : page.cursor;
}
