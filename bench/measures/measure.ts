import type { Build } from "../bundle.ts";
import type { Plan } from "../rounds.ts";
import type { Stage, WorkerSpec } from "../stage.ts";
import type { Spread } from "../statistics.ts";

export interface Bench extends Plan {
  /** In the larger database of the scale measure. */
  listings: number;
  /** The production Worker. */
  gateway(upload?: keyof Build): WorkerSpec;
  /** The production Worker of the build that `--against` names. */
  otherBuild?(): WorkerSpec;
  /** One of the files in workers/, as wrangler builds it. */
  worker(name: string): WorkerSpec;
  /** An empty folder, which is removed at the end of the run. */
  folder(): string;
  /** Runs the Workers on fresh stores, with the first one's database migrated. */
  withStage<T>(workers: Record<string, WorkerSpec>, use: (stage: Stage) => Promise<T>): Promise<T>;
}

export interface Findings {
  figures: Record<string, Spread>;
  loads?: Record<string, Record<string, Spread>>;
  /** Too many for a table, and given only by `--json`. */
  details?: Findings;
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
