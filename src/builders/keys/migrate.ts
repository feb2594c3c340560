// Rehashes every key that is stored the plain way, without waiting for its first use.
import { QuotaError, UnavailableError } from "../../platform/errors.ts";
import { UnreadableEntryError } from "../../platform/kv.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { isWellFormedKey, KEY_PREFIX, visiblePrefix } from "./key-format.ts";
import type { KeyRecord } from "./key-record.ts";
import { plainEntries, recordOfEntry } from "./plain-entry.ts";
import { replacePlainEntries, storeDrafts } from "./rehash.ts";

/** Few enough for the free plan's CPU time. */
const KEYS_PER_REQUEST = 25;

export interface MigrationReport {
  migrated: number;
  /** These entries are left as they were. */
  skipped: { prefix: string; reason: string }[];
  next_cursor?: string;
}

export async function migratePlainKeys(runtime: Runtime, actor: string, cursor?: string): Promise<MigrationReport> {
  const page = await plainEntries.list(runtime.env, KEYS_PER_REQUEST, cursor);
  const drafts = new Map<string, KeyRecord>();
  const skipped: MigrationReport["skipped"] = [];
  for (const id of page.ids) {
    const key = KEY_PREFIX + id;
    const skip = (reason: string): void => void skipped.push({ prefix: visiblePrefix(key), reason });
    if (!isWellFormedKey(key)) {
      skip(`a key needs 8 to 200 letters, digits, - or _ after ${KEY_PREFIX}`);
      continue;
    }
    try {
      // KV's listing may still show an entry that is gone.
      const entry = await plainEntries.get(runtime.env, id);
      if (entry) drafts.set(key, await recordOfEntry(key, entry, page.expiries.get(id)));
    } catch (error) {
      if (!(error instanceof UnreadableEntryError)) throw error;
      skip(error.reason);
    }
  }
  if (drafts.size > 0) {
    const stored = await storeDrafts(runtime, actor, [...drafts.values()]);
    await replacePlainEntries(runtime, [...drafts.keys()], stored).catch((error: unknown) => {
      if (error instanceof QuotaError || !(error instanceof UnavailableError)) throw error;
      throw new UnavailableError("API_KEYS could not be written. Nothing is lost; run the migration again.", error);
    });
  }
  return { migrated: drafts.size, skipped, next_cursor: page.cursor };
}
