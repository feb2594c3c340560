// An isolate's own counts for one key, and their settlement with the builder's Meter after the response.
import QuickLRU from "quick-lru";
import { randomHex } from "../../platform/digest.ts";
import { isolateLocal, type Runtime } from "../../platform/runtime.ts";
import { monthOf, SECOND_MS, startOfNextMonth } from "../../platform/time.ts";
import { type KeyRecord, type RateLimitRule, rememberRecord } from "../keys/key-record.ts";
import { type Bucket, DEFAULT_RATE_LIMIT } from "./bucket.ts";
import { askMeter, type Report } from "./protocol.ts";

const SETTLE_INTERVAL_MS = 1000;
/** Long enough for most calls to end, so that one report carries both a call's admission and its outcome. */
const GATHER_MS = 50;
/** The request that was to settle may have been dropped. After this long, another takes over. */
const TAKEOVER_MS = 500;

export interface Metered {
  runtime: Runtime;
  caller: KeyRecord;
}

/** A key and those that replace it draw on one. */
interface Allowance {
  bucket: Bucket;
  /** What those keys have admitted here that the Meter has not counted yet. */
  unsettled: Set<Report>;
}

export interface LocalCounts {
  rule: RateLimitRule;
  allowance: Allowance;
  month: string;
  monthEndsAt: number;
  /** What the Meter last said, and what this isolate has admitted since. */
  monthCalls: number;
  /** Being added to. */
  open?: Report;
  /** Sent, and not known to have arrived. */
  sent?: Report;
  settledAt: number;
  settlementDueAt: number;
}

const countsByKey = isolateLocal(() => new QuickLRU<string, LocalCounts>({ maxSize: 10_000 }));

const allowances = isolateLocal(() => new QuickLRU<string, Allowance>({ maxSize: 10_000 }));

function allowanceOf({ runtime, caller }: Metered, rule: RateLimitRule, now: number): Allowance {
  const lineage = caller.lineage ?? caller.id;
  const known = allowances(runtime).get(lineage);
  if (known) return known;
  const allowance = { bucket: { tokens: rule.requests, at: now }, unsettled: new Set<Report>() };
  allowances(runtime).set(lineage, allowance);
  return allowance;
}

export function localCountsOf({ runtime, caller }: Metered, now: number): LocalCounts {
  let counts = countsByKey(runtime).get(caller.id);
  if (!counts) {
    const rule = caller.rate_limit ?? DEFAULT_RATE_LIMIT;
    counts = {
      rule,
      allowance: allowanceOf({ runtime, caller }, rule, now),
      month: "",
      monthEndsAt: 0,
      monthCalls: 0,
      settledAt: 0,
      settlementDueAt: 0,
    };
    countsByKey(runtime).set(caller.id, counts);
  }
  if (now >= counts.monthEndsAt)
    Object.assign(counts, { month: monthOf(now), monthEndsAt: startOfNextMonth(now), monthCalls: 0 });
  return counts;
}

/** The report to add to, which will be sent within a second. Undefined for a gateway with no Meter. */
export function openReport(metered: Metered, counts: LocalCounts, now: number): Report | undefined {
  if (!metered.runtime.env.METER) return undefined;
  counts.open ??= {
    id: randomHex(6),
    requests: 0,
    calls: 0,
    month: counts.month,
    firstAt: now,
    lastAt: now,
    usage: [],
  };
  counts.allowance.unsettled.add(counts.open);
  if (now > counts.settlementDueAt + TAKEOVER_MS) {
    counts.settlementDueAt = Math.max(now + GATHER_MS, counts.settledAt + SETTLE_INTERVAL_MS);
    metered.runtime.defer(
      "settlement",
      scheduler.wait(counts.settlementDueAt - now).then(() => settle(metered, counts)),
    );
  }
  return counts.open;
}

async function settle(metered: Metered, counts: LocalCounts): Promise<void> {
  counts.settledAt = Date.now();
  counts.settlementDueAt = 0;
  if (counts.sent) await send(metered, counts, counts.sent);
  if (counts.sent || !counts.open) return;
  const report = counts.open;
  counts.open = undefined;
  await send(metered, counts, report);
}

/** If this throws, the report stays in `sent` for the next settlement, and the local counts go on deciding. */
async function send({ runtime, caller }: Metered, counts: LocalCounts, report: Report): Promise<void> {
  counts.sent = report;
  const { id, revision, builder_id, lineage } = caller;
  const key = { id, revision, builder_id, lineage, rule: counts.rule };
  const { tokens, monthCalls, newer } = await askMeter(runtime.env, caller.builder_id, (meter) =>
    meter.settle(key, report),
  );
  if (newer) rememberRecord(runtime, newer);
  // A slow answer may arrive after its report was sent again and settled.
  if (counts.sent !== report) return;
  counts.sent = undefined;
  correct(counts, report, tokens);
  if (report.month === counts.month) counts.monthCalls = monthCalls + (counts.open?.calls ?? 0);
}

function correct({ allowance, rule }: LocalCounts, settled: Report, tokens: number): void {
  const now = Date.now();
  allowance.bucket = { tokens, at: now };
  for (const report of allowance.unsettled) {
    // A key that has ended may never send its last report, and by now those tokens have come back.
    if (report === settled || report.lastAt < now - rule.seconds * SECOND_MS) allowance.unsettled.delete(report);
    else allowance.bucket.tokens -= report.requests;
  }
}
