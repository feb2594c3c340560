import assert from "node:assert/strict";
import { z } from "zod";
import type { Plan } from "../rounds.ts";
import type { Stage, WorkerSpec } from "../stage.ts";
import type { Spread } from "../statistics.ts";

export interface Bench extends Plan {
  /** The production Worker. */
  gateway(): WorkerSpec;
  /** One of the files in workers/. */
  worker(name: string): WorkerSpec;
  /** An empty folder, which is removed at the end of the run. */
  folder(): string;
  /** Runs the Workers on fresh stores, with the first one's database migrated. */
  withStage<T>(workers: Record<string, WorkerSpec>, use: (stage: Stage) => Promise<T>): Promise<T>;
}

export interface Findings {
  figures: Record<string, Spread>;
  loads?: Record<string, Record<string, Spread>>;
}

export const BASELINE_KEY = "baseline-key";
export const SECTOR = "/retail/auto";
export const LISTINGS = 10_000;
/** Twice what the result cache holds, so that going round the cities in turn never hits it. */
export const CITIES = 400;

export const citySearches = Array.from({ length: CITIES }, (_, city) => ({
  sector_id: SECTOR,
  location: `City ${city}`,
}));

const usageReport = z.object({ usage: z.array(z.object({ calls: z.number(), cached: z.number() })) });

/** By the gateway's own usage report. */
export async function meteredCalls(
  stage: Stage,
  worker: string,
  email: string,
): Promise<{ calls: number; cached: number }> {
  const { usage } = await stage.admin(worker, "GET", `usage?email=${email}`, usageReport);
  const total = (field: "calls" | "cached"): number => usage.reduce((sum, row) => sum + row[field], 0);
  return { calls: total("calls"), cached: total("cached") };
}

export async function assertCacheHits(
  stage: Stage,
  worker: string,
  email: string,
  expected: "none" | "all",
): Promise<void> {
  const { calls, cached } = await meteredCalls(stage, worker, email);
  assert(calls > 0, `None of ${email}'s calls were metered.`);
  assert(
    expected === "none" ? cached === 0 : cached > calls * 0.99,
    `${cached} of ${email}'s ${calls} calls were cached.`,
  );
}
