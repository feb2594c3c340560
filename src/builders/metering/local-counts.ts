// An isolate's own counts for each key and builder, by which it admits calls between settlements.
import QuickLRU from "quick-lru";
import { type Isolate, isolateLocal, type Runtime } from "../../platform/runtime.ts";
import { monthOf, startOfNextMonth } from "../../platform/time.ts";
import type { Lease } from "../keys/key-cache.ts";
import type { KeyRecord, RateLimitRule } from "../keys/key-record.ts";
import { type Bucket, DEFAULT_RATE_LIMIT } from "./bucket.ts";
import type { Report } from "./protocol.ts";

export interface Metered {
  runtime: Runtime;
  caller: KeyRecord;
}

/** A key and those that replace it draw on one. */
export interface Allowance {
  rule: RateLimitRule;
  bucket: Bucket;
  /** What those keys have admitted here that the Meter has not counted yet. */
  unsettled: Set<Report>;
  /** The ids of those keys that this isolate has had a report for. */
  reportedKeys: Set<string>;
}

export interface LocalReport {
  caller: KeyRecord;
  allowance: Allowance;
  report: Report;
}

export interface BuilderCounts {
  month: string;
  monthEndsAt: number;
  /** What the Meter last said, and what this isolate has admitted since. */
  monthCalls: number;
  /** Being added to, by the key's id. */
  open: Map<string, LocalReport>;
  /** Sent, and not known to have arrived. */
  sent?: LocalReport[];
  settledAt: number;
  settlementDueAt: number;
  /** How many changes to the builder's keys the Meter had been told of when it last answered. */
  knownChanges?: number;
  lease?: Lease;
  /** When the Meter last failed to answer. */
  failedAt: number;
}

const countsByBuilder = isolateLocal(() => new QuickLRU<string, BuilderCounts>({ maxSize: 10_000 }));

const allowances = isolateLocal(() => new QuickLRU<string, Allowance>({ maxSize: 10_000 }));

export function allowanceOf(isolate: Isolate, caller: KeyRecord, now: number): Allowance {
  const lineage = caller.lineage ?? caller.id;
  const rule = caller.rate_limit ?? DEFAULT_RATE_LIMIT;
  let allowance = allowances(isolate).get(lineage);
  if (!allowance) {
    allowance = { rule, bucket: { tokens: rule.requests, at: now }, unsettled: new Set(), reportedKeys: new Set() };
    allowances(isolate).set(lineage, allowance);
  }
  return allowance;
}

export function builderCountsOf(isolate: Isolate, builderId: string, now: number): BuilderCounts {
  let counts = countsByBuilder(isolate).get(builderId);
  if (!counts) {
    counts = {
      month: "",
      monthEndsAt: 0,
      monthCalls: 0,
      open: new Map(),
      settledAt: 0,
      settlementDueAt: 0,
      failedAt: 0,
    };
    countsByBuilder(isolate).set(builderId, counts);
  }
  if (now >= counts.monthEndsAt)
    Object.assign(counts, { month: monthOf(now), monthEndsAt: startOfNextMonth(now), monthCalls: 0 });
  return counts;
}
