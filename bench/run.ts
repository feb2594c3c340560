// Usage: npm run bench -- [--json] [--only NAME,…] [--rounds N] [--seconds N] [--listings N] [--against REVISION|PATH]
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { z } from "zod";
import { type Build, bundle, checkoutOf, GATEWAY, installBaselines } from "./bundle.ts";
import { measureAgainst } from "./measures/against.ts";
import { measureCatalog } from "./measures/catalog.ts";
import { measureColdStart } from "./measures/cold-start.ts";
import { measureControl } from "./measures/control.ts";
import { measureDownload } from "./measures/download.ts";
import { measureManyKeys } from "./measures/many-keys.ts";
import { measureManyTools } from "./measures/many-tools.ts";
import { type Bench, type Findings, LISTINGS } from "./measures/measure.ts";
import { measureProxy } from "./measures/proxy.ts";
import { measureOthers } from "./measures/proxy-others.ts";
import { measureScale } from "./measures/scale.ts";
import { measureThroughput } from "./measures/throughput.ts";
import { Stage } from "./stage.ts";
import type { Spread } from "./statistics.ts";

const MEASURES = {
  throughput: measureThroughput,
  download: measureDownload,
  scale: measureScale,
  keys: measureManyKeys,
  tools: measureManyTools,
  cold: measureColdStart,
  proxy: measureProxy,
  catalog: measureCatalog,
  others: measureOthers,
  control: measureControl,
  against: measureAgainst,
};
const names = Object.keys(MEASURES) as (keyof typeof MEASURES)[];
/** Run only when `--only` names them. */
const ON_REQUEST: typeof names = ["others", "control", "against"];

const text = { type: "string" } as const;
const parsed = z
  .object({
    json: z.boolean().default(false),
    only: z
      .string()
      .transform((list) => list.split(","))
      .pipe(z.array(z.enum(names)))
      .optional(),
    against: z.string().optional(),
    rounds: z.coerce.number().int().min(1).default(9),
    seconds: z.coerce.number().positive().default(2),
    listings: z.coerce.number().int().min(LISTINGS).default(1_000_000),
  })
  .safeParse(
    parseArgs({
      options: { json: { type: "boolean" }, only: text, rounds: text, seconds: text, listings: text, against: text },
    }).values,
  );
if (!parsed.success) {
  console.error(z.prettifyError(parsed.error));
  process.exit(2);
}
const { json, only, rounds, seconds, listings, against } = parsed.data;
const chosen = new Set(only ?? (against ? [] : names.filter((name) => !ON_REQUEST.includes(name))));
if (against) chosen.add("against");

const scratch = mkdtempSync(join(tmpdir(), "edgewicket-bench-"));
const WORKERS = ["agents", "floor", "forwarder", "logging-floor", "many-tools", "textbook"];
const OTHER_BUILD = "other";
const workerEntry = (name: string): string => `bench/workers/${name}.ts`;
const builds = new Map<string, Build>();

function buildOf(entry: string): Build {
  const build = builds.get(entry);
  assert(build, `${entry} has not been built.`);
  return build;
}

const bench: Bench = {
  rounds,
  seconds,
  listings,
  gateway: (upload = "modules") => ({ modules: buildOf(GATEWAY)[upload], isGateway: true }),
  otherBuild: against ? () => ({ modules: buildOf(OTHER_BUILD).modules, isGateway: true }) : undefined,
  worker: (name) => ({ modules: buildOf(workerEntry(name)).singleFile }),
  folder: () => mkdtempSync(join(scratch, "stores-")),
  async withStage(workers, use) {
    await using stage = await Stage.start(workers, bench.folder());
    await stage.migrate(Object.keys(workers)[0] ?? "");
    return await use(stage);
  },
};

const all: Required<Omit<Findings, "details">> = { figures: {}, loads: {} };
try {
  installBaselines();
  const entries = [GATEWAY, ...WORKERS.map(workerEntry)];
  await Promise.all(entries.map(async (entry) => builds.set(entry, await bundle(entry, scratch))));
  if (against) builds.set(OTHER_BUILD, await bundle(GATEWAY, scratch, checkoutOf(against, scratch)));
  for (const name of chosen) {
    console.error(`Measuring ${name}`);
    const { figures, loads, details } = await MEASURES[name](bench);
    Object.assign(all.figures, figures, json && details?.figures);
    Object.assign(all.loads, loads, json && details?.loads);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}

function mapValues<From, To>(object: Record<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));
}

const machine = `${cpus().length} × ${cpus()[0]?.model}`;
if (json) {
  const medians = mapValues(all.figures, ({ median }) => median);
  console.log(
    JSON.stringify({ ...medians, spread: all.figures, loads: all.loads, rounds, seconds, listings, machine }),
  );
} else {
  const shown = ({ median, low, high }: Spread): string => (low === null ? `${median}` : `${median} (${low}–${high})`);
  console.log(`Medians of ${rounds} rounds, with 95% intervals from low to high, on ${machine}`);
  console.table(all.figures);
  for (const loads of Map.groupBy(Object.entries(all.loads), ([, load]) => Object.keys(load).join()).values())
    console.table(mapValues(Object.fromEntries(loads), (load) => mapValues(load, shown)));
}
