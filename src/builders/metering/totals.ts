// A builder's counts as their Meter stores them: in one row, since a Durable Object is billed for each row it writes.
import { DAY_MS, dayOf } from "../../platform/time.ts";
import type { KeyReport, UsageCount } from "./protocol.ts";

/** A report can be late by hours at most, so older counts that D1 has are never added to again. */
const KEPT_MS = 3 * DAY_MS;

export interface Totals {
  builderId: string;
  callsByMonth: Record<string, number>;
  /** Sent to D1 whole, never as increments, so sending twice is harmless. */
  usage: (UsageCount & { isFlushed: boolean })[];
  /** The keys used since the last flush. Empty when D1 is up to date. */
  usedKeyIds: string[];
  /** Tells a flush whether more came in while it waited for D1. */
  changes: number;
}

export function withReports(earlier: Totals | undefined, builderId: string, reports: readonly KeyReport[]): Totals {
  const totals = earlier ?? { builderId, callsByMonth: {}, usage: [], usedKeyIds: [], changes: 0 };
  const usage = new Map(totals.usage.map((count) => [count.day + count.tool, count]));
  const callsByMonth = { ...totals.callsByMonth };
  for (const { report } of reports) {
    callsByMonth[report.month] = (callsByMonth[report.month] ?? 0) + report.calls;
    for (const count of report.usage) {
      const { calls = 0, errors = 0, cached = 0 } = usage.get(count.day + count.tool) ?? {};
      const sums = { calls: calls + count.calls, errors: errors + count.errors, cached: cached + count.cached };
      usage.set(count.day + count.tool, { ...count, ...sums, isFlushed: false });
    }
  }
  return {
    builderId: totals.builderId,
    callsByMonth,
    usage: [...usage.values()],
    usedKeyIds: [...new Set([...totals.usedKeyIds, ...reports.map(({ key }) => key.id)])],
    changes: totals.changes + 1,
  };
}

export function asFlushed(totals: Totals): Totals {
  const firstDay = dayOf(Date.now() - KEPT_MS);
  return {
    ...totals,
    callsByMonth: Object.fromEntries(
      Object.entries(totals.callsByMonth).filter(([month]) => month >= firstDay.slice(0, 7)),
    ),
    usage: totals.usage.filter(({ day }) => day >= firstDay).map((count) => ({ ...count, isFlushed: true })),
    usedKeyIds: [],
  };
}
