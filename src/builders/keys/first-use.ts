// A key with no hashed record may have been stored the plain way. Its first use makes it an ordinary key.
import QuickLRU from "quick-lru";
import { KV_LAG_MS, UnreadableEntryError } from "../../platform/kv.ts";
import { logFault } from "../../platform/log.ts";
import { isolateLocal, type Runtime } from "../../platform/runtime.ts";
import { sql } from "../../platform/sql.ts";
import { rememberRecord } from "./key-cache.ts";
import { visiblePrefix } from "./key-format.ts";
import type { KeyRecord } from "./key-record.ts";
import { selectKeyRows, toRecord } from "./key-store.ts";
import { entryIdOf, plainEntries, recordOfEntry } from "./plain-entry.ts";
import { replacePlainEntries, storeDrafts } from "./rehash.ts";

/** By hash. The miss that led here is cached, so KV may show the plain entry gone before it shows the hashed one. */
const rehashedAt = isolateLocal(() => new QuickLRU<string, number>({ maxSize: 1000 }));

/** Costs an unknown key one KV read, and nothing else. */
export async function findPlainKey(runtime: Runtime, hash: string, key?: string): Promise<KeyRecord | undefined> {
  const draft = key === undefined ? undefined : await readDraft(runtime, key);
  if (key === undefined || !draft) return findJustRehashed(runtime, hash);
  rehashedAt(runtime).set(hash, Date.now());
  const stored = await storeDrafts(runtime, "first use", [draft]);
  // D1 has the key, so it works. The plain entry stays for the next use or `keys migrate` to finish with.
  await replacePlainEntries(runtime, [key], stored).catch((error: unknown) =>
    logFault("key_rehash_failed", error, { key_id: stored[0]?.id }),
  );
  // This isolate may have learnt of a revocation while it waited.
  return stored[0] && rememberRecord(runtime, stored[0]);
}

async function readDraft({ env }: Runtime, key: string): Promise<KeyRecord | undefined> {
  try {
    const entry = await plainEntries.get(env, entryIdOf(key));
    return entry && (await recordOfEntry(key, entry, await plainEntries.expiryOf(env, entryIdOf(key))));
  } catch (error) {
    if (!(error instanceof UnreadableEntryError)) throw error;
    logFault("plain_key_unreadable", `The key's entry in API_KEYS cannot be used: ${error.reason}.`, {
      prefix: visiblePrefix(key),
    });
    return undefined;
  }
}

async function findJustRehashed(runtime: Runtime, hash: string): Promise<KeyRecord | undefined> {
  if ((rehashedAt(runtime).get(hash) ?? 0) < Date.now() - KV_LAG_MS) return undefined;
  const [row] = await selectKeyRows(runtime.db, sql`k.hash = ${hash}`);
  return row && rememberRecord(runtime, toRecord(row));
}
