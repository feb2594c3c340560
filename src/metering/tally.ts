// An isolate's own counts for one key, and their settlement with the builder's Meter after the response.
import QuickLRU from "quick-lru";
import { type KeyRecord, type RateLimitRule, rememberRecord } from "../keys/key-record.ts";
import { randomHex } from "../platform/digest.ts";
import { isolateLocal, type Runtime } from "../platform/runtime.ts";
import { monthOf, startOfNextMonth } from "../platform/time.ts";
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

export interface Tally {
  rule: RateLimitRule;
  bucket: Bucket;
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

const tallies = isolateLocal(() => new QuickLRU<string, Tally>({ maxSize: 10_000 }));

export function tallyOf({ runtime, caller }: Metered, now: number): Tally {
  let tally = tallies(runtime).get(caller.id);
  if (!tally) {
    const rule = caller.rate_limit ?? DEFAULT_RATE_LIMIT;
    tally = {
      rule,
      bucket: { tokens: rule.requests, at: now },
      month: "",
      monthEndsAt: 0,
      monthCalls: 0,
      settledAt: 0,
      settlementDueAt: 0,
    };
    tallies(runtime).set(caller.id, tally);
  }
  if (now >= tally.monthEndsAt)
    Object.assign(tally, { month: monthOf(now), monthEndsAt: startOfNextMonth(now), monthCalls: 0 });
  return tally;
}

/** The report to add to, which will be sent within a second. Undefined for a gateway with no Meter. */
export function openReport(metered: Metered, tally: Tally, now: number): Report | undefined {
  if (!metered.runtime.env.METER) return undefined;
  tally.open ??= { id: randomHex(6), requests: 0, calls: 0, month: tally.month, firstAt: now, lastAt: now, usage: [] };
  if (now > tally.settlementDueAt + TAKEOVER_MS) {
    tally.settlementDueAt = Math.max(now + GATHER_MS, tally.settledAt + SETTLE_INTERVAL_MS);
    metered.runtime.defer(
      "settlement",
      scheduler.wait(tally.settlementDueAt - now).then(() => settle(metered, tally)),
    );
  }
  return tally.open;
}

async function settle(metered: Metered, tally: Tally): Promise<void> {
  tally.settledAt = Date.now();
  tally.settlementDueAt = 0;
  if (tally.sent) await send(metered, tally, tally.sent);
  if (tally.sent || !tally.open) return;
  const report = tally.open;
  tally.open = undefined;
  await send(metered, tally, report);
}

/** If this throws, the report stays in `sent` for the next settlement, and the local counts go on deciding. */
async function send({ runtime, caller }: Metered, tally: Tally, report: Report): Promise<void> {
  tally.sent = report;
  const { id, revision, builder_id, lineage } = caller;
  const key = { id, revision, builder_id, lineage, rule: tally.rule };
  const { tokens, monthCalls, newer } = await askMeter(runtime.env, caller.builder_id, (meter) =>
    meter.settle(key, report),
  );
  if (newer) rememberRecord(runtime, newer);
  // A slow answer may arrive after its report was sent again and settled.
  if (tally.sent !== report) return;
  tally.sent = undefined;
  tally.bucket = { tokens: tokens - (tally.open?.requests ?? 0), at: Date.now() };
  if (report.month === tally.month) tally.monthCalls = monthCalls + (tally.open?.calls ?? 0);
}
