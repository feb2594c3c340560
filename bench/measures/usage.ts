// Checks by the gateway's own usage report, which also shows that metering was on.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import type { Stage } from "../stage.ts";

/** As long as the platform lets work go on after a response. */
const MAX_DEFERRED_MS = 30_000;

const report = z.object({ usage: z.array(z.object({ calls: z.number(), cached: z.number() })) });

interface Usage {
  calls: number;
  cached: number;
}

async function usageOf(stage: Stage, worker: string, emails: readonly string[]): Promise<Usage> {
  const rows: Usage[] = [];
  for (const email of emails) rows.push(...(await stage.admin(worker, "GET", `usage?email=${email}`, report)).usage);
  const total = (field: keyof Usage): number => rows.reduce((sum, row) => sum + row[field], 0);
  return { calls: total("calls"), cached: total("cached") };
}

/** Waits for the builders' reports to show exactly these calls, and the cache to have answered none or nearly all. */
export async function assertMetered(
  stage: Stage,
  worker: string,
  emails: readonly string[],
  calls: number,
  cached: "none" | "all" = "none",
): Promise<void> {
  const giveUpAt = performance.now() + MAX_DEFERRED_MS;
  let usage = await usageOf(stage, worker, emails);
  while (usage.calls < calls && performance.now() < giveUpAt)
    usage = await sleep(10).then(() => usageOf(stage, worker, emails));
  assert.equal(usage.calls, calls, `${usage.calls} of ${calls} calls were metered.`);
  assert(
    cached === "none" ? usage.cached === 0 : usage.cached > calls * 0.99,
    `${usage.cached} of ${calls} calls were cached.`,
  );
}
