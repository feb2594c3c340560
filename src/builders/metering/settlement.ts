// Reports an isolate's counts to the builder's Meter after the response, in one request for all the builder's keys.
import { randomHex } from "../../platform/digest.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { MINUTE_MS, SECOND_MS } from "../../platform/time.ts";
import { KEY_CACHE_MS, noteChange, putUnderLease, rememberRecord } from "../keys/key-cache.ts";
import { allowanceOf, type BuilderCounts, type LocalReport, type Metered } from "./local-counts.ts";
import { askMeter, type BatchSettlement, type KeyReport, type Report } from "./protocol.ts";

const SETTLE_INTERVAL_MS = 1000;
/** Long enough for most calls to end, so that one report carries both a call's admission and its outcome. */
const GATHER_MS = 50;
/** The request that was to settle may have been dropped. After this long, another takes over. */
const TAKEOVER_MS = 500;
/** A Meter that was down may have missed a change to a key, which the cron has repeated to it by then. */
const CATCH_UP_MS = 2 * MINUTE_MS;

/** The report to add to, which will be sent within a second. Undefined for a gateway with no Meter. */
export function openReport({ runtime, caller }: Metered, counts: BuilderCounts, now: number): Report | undefined {
  if (!runtime.env.METER) return undefined;
  let local = counts.open.get(caller.id);
  if (!local) {
    const report = {
      id: randomHex(6),
      requests: 0,
      calls: 0,
      month: counts.month,
      firstAt: now,
      lastAt: now,
      usage: [],
    };
    local = { caller, allowance: allowanceOf(runtime, caller, now), report };
    local.allowance.unsettled.add(report);
    counts.open.set(caller.id, local);
  }
  // A key that is new here has a full bucket, and a record from a KV that may lag, so it is checked without delay.
  const isNew = !local.allowance.reportedKeys.has(caller.id);
  if (isNew) local.allowance.reportedKeys.add(caller.id);
  const dueAt = Math.max(now + GATHER_MS, isNew ? 0 : counts.settledAt + SETTLE_INTERVAL_MS);
  if (dueAt < counts.settlementDueAt || now > counts.settlementDueAt + TAKEOVER_MS) {
    counts.settlementDueAt = dueAt;
    runtime.defer("settlement", settle(runtime, caller.builder_id, counts, dueAt));
  }
  return local.report;
}

async function settle(runtime: Runtime, builderId: string, counts: BuilderCounts, dueAt: number): Promise<void> {
  await scheduler.wait(dueAt - Date.now());
  // A sooner one may have taken its place.
  if (counts.settlementDueAt !== dueAt) return;
  counts.settledAt = Date.now();
  counts.settlementDueAt = 0;
  if (counts.sent) await send(runtime, builderId, counts, counts.sent);
  if (counts.sent || counts.open.size === 0) return;
  const batch = [...counts.open.values()];
  counts.open = new Map();
  await send(runtime, builderId, counts, batch);
}

/** If this throws, the batch stays in `sent` for the next settlement, and the local counts go on deciding. */
async function send(runtime: Runtime, builderId: string, counts: BuilderCounts, batch: LocalReport[]): Promise<void> {
  counts.sent = batch;
  const askedAt = Date.now();
  const request = { reports: batch.map(toKeyReport), knownChanges: counts.knownChanges };
  const answer = await askMeter(runtime.env, builderId, (meter) => meter.settle(request)).catch((error: unknown) => {
    counts.failedAt = Date.now();
    throw error;
  });
  for (const { newer } of answer.settlements) if (newer) rememberRecord(runtime, newer);
  for (const record of answer.changed ?? []) noteChange(runtime, record);
  // A slow answer may arrive after its batch was sent again and settled.
  if (counts.sent !== batch) return;
  counts.sent = undefined;
  correct(counts, batch, answer);
  counts.knownChanges = answer.changeCount;
  if (!answer.changed || askedAt < counts.failedAt + CATCH_UP_MS) counts.lease = undefined;
  else extendLease(runtime, counts, batch, askedAt);
}

function toKeyReport({ caller, allowance, report }: LocalReport): KeyReport {
  const { id, revision, builder_id, lineage } = caller;
  return { key: { id, revision, builder_id, lineage, rule: allowance.rule }, report };
}

function correct(counts: BuilderCounts, batch: LocalReport[], { settlements }: BatchSettlement): void {
  const now = Date.now();
  let openCalls = 0;
  for (const { report } of counts.open.values()) openCalls += report.calls;
  for (const { allowance, report } of batch) allowance.unsettled.delete(report);
  for (const [index, { tokens, monthCalls }] of settlements.entries()) {
    const { allowance, report } = batch[index] as LocalReport;
    if (report.month === counts.month) counts.monthCalls = monthCalls + openCalls;
    allowance.bucket = { tokens, at: now };
    for (const unsettled of allowance.unsettled) {
      // A report may never be sent, and by now its tokens have come back.
      if (unsettled.lastAt < now - allowance.rule.seconds * SECOND_MS) allowance.unsettled.delete(unsettled);
      else allowance.bucket.tokens -= unsettled.requests;
    }
  }
}

/** The answer brought every change up to `askedAt`, which is as much as a read of KV at that time would tell. */
function extendLease(runtime: Runtime, counts: BuilderCounts, batch: LocalReport[], askedAt: number): void {
  counts.lease ??= { until: 0, refreshedAt: 0 };
  counts.lease.until = askedAt + KEY_CACHE_MS;
  for (const { caller } of batch) putUnderLease(runtime, caller, counts.lease);
}
