import { dayOf } from "../../platform/time.ts";
import { builderCountsOf, type Metered } from "./local-counts.ts";
import { openReport } from "./settlement.ts";

/** `question`: the call ended by asking the client something, and will be made again. */
export type Outcome = "ok" | "cached" | "question" | "error";

/** `tool` must be a name that the gateway declares, never one that a caller made up, or the rows would be unbounded. */
export function recordUsage(metered: Metered, tool: string, outcome: Outcome): void {
  const now = Date.now();
  const usage = openReport(metered, builderCountsOf(metered.runtime, metered.caller.builder_id, now), now)?.usage;
  if (!usage) return;
  const day = dayOf(now);
  let count = usage.find((candidate) => candidate.tool === tool && candidate.day === day);
  if (!count) {
    count = { day, tool, calls: 0, errors: 0, cached: 0 };
    usage.push(count);
  }
  count.calls += 1;
  if (outcome === "error") count.errors += 1;
  if (outcome === "cached") count.cached += 1;
}
