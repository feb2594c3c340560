// The key records that an isolate knows, and how long it may go by them without asking KV.
import QuickLRU from "quick-lru";
import { type Isolate, isolateLocal } from "../../platform/runtime.ts";
import { MINUTE_MS, SECOND_MS } from "../../platform/time.ts";
import type { KeyRecord } from "./key-record.ts";

export const KEY_CACHE_MS = 10 * SECOND_MS;
/** A record in steady use is read again this long before it goes stale, so that no call has to wait for KV. */
const REFRESH_AHEAD_MS = 2 * SECOND_MS;
/** A record under a lease is still read again in the end, for a change that the Meter never heard of. */
const MAX_LEASED_MS = 5 * MINUTE_MS;
/** Of the records under one lease. A builder's first two keys are thus read as often as keys with no lease. */
const REFRESH_GAP_MS = 4 * SECOND_MS;

/** A Meter's word that the isolate knows of every change to some of its builder's keys. Each settlement extends it. */
export interface Lease {
  until: number;
  refreshedAt: number;
}

interface CachedRecord {
  record: KeyRecord;
  freshUntil: number;
  isBeingRefreshed?: boolean;
  lease?: Lease;
  leasableUntil: number;
}

/** An entry stays after it goes stale, so that a lagging KV cannot undo a change that this isolate has seen. */
const cachedRecords = isolateLocal(() => new QuickLRU<string, CachedRecord>({ maxSize: 10_000 }));

/** Undefined if KV must be read first. `refresh` is called for the one caller who should read it again meanwhile. */
export function freshRecord(isolate: Isolate, hash: string, refresh: () => void): KeyRecord | undefined {
  const cached = cachedRecords(isolate).get(hash);
  if (!cached) return undefined;
  const now = Date.now();
  const lease = cached.lease && cached.lease.until > now && cached.leasableUntil > now ? cached.lease : undefined;
  if (!lease && cached.freshUntil <= now) return undefined;
  const isDue = !cached.isBeingRefreshed && cached.freshUntil - now <= REFRESH_AHEAD_MS;
  if (isDue && (!lease || now - lease.refreshedAt >= REFRESH_GAP_MS)) {
    cached.isBeingRefreshed = true;
    // If the read fails, or finds nothing, the lease must not keep the record alive.
    cached.leasableUntil = now + REFRESH_AHEAD_MS;
    if (lease) lease.refreshedAt = now;
    refresh();
  }
  return cached.record;
}

/** Keeps and returns the newer of this record and the one already known. */
export function rememberRecord(isolate: Isolate, seen: KeyRecord): KeyRecord {
  const cached = cachedRecords(isolate).peek(seen.hash);
  const known = cached?.record.id === seen.id ? cached : undefined;
  const record = known && known.record.revision > seen.revision ? known.record : seen;
  const now = Date.now();
  const lease = known?.record.builder_id === seen.builder_id ? known.lease : undefined;
  cachedRecords(isolate).set(seen.hash, {
    record,
    freshUntil: now + KEY_CACHE_MS,
    lease,
    leasableUntil: now + MAX_LEASED_MS,
  });
  return record;
}

/** Takes in a change to a key that the isolate knows, which does not put off its next read of KV. */
export function noteChange(isolate: Isolate, changed: KeyRecord): void {
  const cached = cachedRecords(isolate).peek(changed.hash);
  if (cached?.record.id === changed.id && cached.record.revision < changed.revision) cached.record = changed;
}

/** For a key that the Meter has just found to be up to date. */
export function putUnderLease(isolate: Isolate, { hash, id, revision }: KeyRecord, lease: Lease): void {
  const cached = cachedRecords(isolate).peek(hash);
  if (cached?.record.id === id && cached.record.revision >= revision) cached.lease = lease;
}
