import QuickLRU from "quick-lru";
import * as z from "zod";
import { KvTable } from "../../platform/kv.ts";
import { type Isolate, isolateLocal } from "../../platform/runtime.ts";

export const rateLimit = z.strictObject({
  requests: z.int().min(1).max(1_000_000_000),
  seconds: z.int().min(1).max(86_400),
});
export type RateLimitRule = z.output<typeof rateLimit>;

/** All that is needed to authenticate and admit a call, so that neither waits for D1. */
const keyRecord = z.object({
  id: z.string(),
  hash: z.string(),
  prefix: z.string(),
  /** Counts the key's changes in D1, so that the newer of two copies can be told. */
  revision: z.int(),
  status: z.enum(["active", "revoked", "deleted"]),
  scopes: z.array(z.string()),
  expires_at: z.iso.datetime().nullable(),
  rate_limit: rateLimit.nullable(),
  /** For a key that came from rotations, the key that they started with. They all share its allowance. */
  lineage: z.string().optional(),
  created_at: z.string(),
  builder_id: z.string(),
  email: z.string(),
  name: z.string(),
  suspended: z.boolean(),
  monthly_calls: z.int().nullable(),
  quota_reached_in: z.string().nullable(),
});
export type KeyRecord = z.output<typeof keyRecord>;

/** By the key's SHA-256, in hex. */
export const keyRecords = new KvTable({ namespace: "API_KEYS", prefix: "key:", version: 1, schema: keyRecord });

export const KEY_CACHE_MS = 10_000;
/** A record in steady use is read again this long before it goes stale, so that no call has to wait for KV. */
const REFRESH_AHEAD_MS = 2000;

interface CachedRecord {
  record: KeyRecord;
  isBeingRefreshed?: boolean;
  freshUntil: number;
}

/** An entry stays after it goes stale, so that a lagging KV cannot undo a change that this isolate has seen. */
const cachedRecords = isolateLocal(() => new QuickLRU<string, CachedRecord>({ maxSize: 10_000 }));

export function freshRecord(isolate: Isolate, hash: string): KeyRecord | undefined {
  const cached = cachedRecords(isolate).get(hash);
  return cached && cached.freshUntil > Date.now() ? cached.record : undefined;
}

/** True for the one caller who should read a fresh record again. */
export function claimRefresh(isolate: Isolate, hash: string): boolean {
  const cached = cachedRecords(isolate).peek(hash);
  if (!cached || cached.isBeingRefreshed || cached.freshUntil - Date.now() > REFRESH_AHEAD_MS) return false;
  cached.isBeingRefreshed = true;
  return true;
}

/** Keeps and returns the newer of this record and the one already known. */
export function rememberRecord(isolate: Isolate, seen: KeyRecord): KeyRecord {
  const known = cachedRecords(isolate).peek(seen.hash)?.record;
  const record = known?.id === seen.id && known.revision > seen.revision ? known : seen;
  cachedRecords(isolate).set(seen.hash, { record, freshUntil: Date.now() + KEY_CACHE_MS });
  return record;
}
