// A call's time with 5,000 stored tools against 10, on a warm isolate and as a new isolate's first request.
import { setTimeout as sleep } from "node:timers/promises";
import { modernClient } from "../calls.ts";
import { sendDirect, startIsolates, startStores } from "../cold-isolates.ts";
import { restingCpuMs } from "../processes.ts";
import { summarise, takeTurns } from "../rounds.ts";
import type { Server, Stage, WorkerSpec } from "../stage.ts";
import { highest, ratios, type Spread, spread } from "../statistics.ts";
import { addSource, type Kind, ordersCall, ordersCalls } from "../upstream/calls.ts";
import { startUpstream } from "../upstream/process.ts";
import type { Bench, Findings } from "./measure.ts";
import { assertMetered } from "./usage.ts";

interface Shape {
  kind: Kind;
  sources: number;
  /** In each source. */
  tools: number;
}

/** An MCP source holds at most 1,000 tools, and a gateway 100 sources. */
const SHAPES = {
  api_10: { kind: "api", sources: 1, tools: 10 },
  api_large: { kind: "api", sources: 1, tools: 5000 },
  api_many: { kind: "api", sources: 100, tools: 50 },
  mcp_10: { kind: "2026", sources: 1, tools: 10 },
  mcp_large: { kind: "2026", sources: 5, tools: 1000 },
  mcp_many: { kind: "2026", sources: 100, tools: 50 },
  /** Only for the CPU of a first call, which here has the builder's session to find too. */
  mcp_2025: { kind: "2025", sources: 1, tools: 10 },
} satisfies Record<string, Shape>;
type Name = keyof typeof SHAPES;

const NAMES = Object.keys(SHAPES) as Name[];
const PAIRS = [
  ["api_large", "api_10"],
  ["api_many", "api_10"],
  ["mcp_large", "mcp_10"],
  ["mcp_many", "mcp_10"],
] as const;

const EMAIL = "catalog@example.com";
const TOOLS_CALLED = 10;
/** One call is a small sample. */
const FIRST_CALLS_PER_ROUND = 2;
/** For the work that a first call defers. */
const DEFERRED_MS = 150;

const workerOf = (name: Name, copy: number | "" = ""): string => `${name.replace("_", "-")}-x${copy}`;

function byName<T>(valueFor: (name: Name) => T, names = NAMES): Record<Name, T> {
  return Object.fromEntries(names.map((name) => [name, valueFor(name)])) as Record<Name, T>;
}

/** Each shape has a database of its own. The key and its Meter are the same for all. */
function specOf(bench: Bench, name: Name): WorkerSpec {
  const durableObjects = { METER: { className: "Meter", scriptName: "gateway" } };
  return { ...bench.gateway(), options: { d1Databases: { DB: name }, durableObjects } };
}

/** Spread over the whole catalog. */
function toolsCalled({ sources, tools }: Shape): string[] {
  const at = (place: number, count: number): number => Math.floor((place * count) / TOOLS_CALLED);
  return Array.from({ length: TOOLS_CALLED }, (_, place) => `s${at(place, sources)}__list_orders_${at(place, tools)}`);
}

async function fill(stores: Stage, upstream: Server, name: Name): Promise<void> {
  const { kind, sources, tools } = SHAPES[name];
  await stores.migrate(workerOf(name));
  for (let source = 0; source < sources; source += 1)
    await addSource(stores, workerOf(name), upstream, { name: `s${source}`, kind, tools });
}

/** The first copy of each is not counted. It warms up the runtime and the stores. */
async function firstCalls(bench: Bench, folder: string, key: string) {
  const copies = Array.from({ length: bench.rounds * FIRST_CALLS_PER_ROUND + 1 }, (_, copy) => copy);
  const workers = copies.flatMap((copy) => NAMES.map((name) => [workerOf(name, copy), specOf(bench, name)]));
  await using isolates = await startIsolates(Object.fromEntries(workers), folder);
  const samples = byName(() => ({ ms: [] as number[], ownCpuMs: [] as number[] }));
  for (const copy of copies) {
    for (const name of copy % 2 === 0 ? NAMES : NAMES.toReversed()) {
      const shape = SHAPES[name];
      const tool = toolsCalled(shape)[copy % TOOLS_CALLED] ?? "";
      const call = ordersCall(modernClient(workerOf(name, copy), key), tool, copy, shape.kind);
      const [cpuBefore, sentAt] = [await restingCpuMs(isolates.pid), performance.now()];
      const reply = await sendDirect(isolates, call);
      const ms = performance.now() - sentAt;
      call.check(reply);
      await sleep(DEFERRED_MS);
      if (copy === 0) continue;
      samples[name].ms.push(ms);
      samples[name].ownCpuMs.push((await restingCpuMs(isolates.pid)) - cpuBefore);
    }
  }
  return samples;
}

function worst(...figures: Spread[]): Spread {
  return figures.reduce((one, other) => (other.median > one.median ? other : one));
}

export async function measureCatalog(bench: Bench): Promise<Findings> {
  const folder = bench.folder();
  await using upstream = await startUpstream();
  const shaped = NAMES.map((name) => [workerOf(name), specOf(bench, name)]);
  await using stores = await startStores({ gateway: bench.gateway(), ...Object.fromEntries(shaped) }, folder);
  await stores.migrate("gateway");
  console.error("  adding the sources");
  for (const name of NAMES) await fill(stores, upstream, name);

  const [key, at] = [await stores.issueKey("gateway", EMAIL), await stores.server()];
  let calls = 0;
  const contenders = byName(
    (name) => ({
      at,
      next: ordersCalls(modernClient(workerOf(name), key), toolsCalled(SHAPES[name]), SHAPES[name].kind),
      verify: async (_: Stage, made: number) => {
        calls += made;
      },
    }),
    [...new Set(PAIRS.flat())],
  );
  const warm = await takeTurns(stores, contenders, bench);
  await assertMetered(stores, "gateway", [EMAIL], calls);
  console.error("  first calls");
  const cold = await firstCalls(bench, folder, key);

  const worstPair = (ratioOf: (large: Name, small: Name) => Spread): Spread =>
    worst(...PAIRS.map(([large, small]) => ratioOf(large, small)));
  const warmTime = worstPair((large, small) => ratios(warm[small].perSecond, warm[large].perSecond));
  const coldTime = worstPair((large, small) => ratios(cold[large].ms, cold[small].ms));
  const firsts = NAMES.map((name) => [
    `first_${name}`,
    { ms: spread(cold[name].ms), own_cpu_ms: spread(cold[name].ownCpuMs) },
  ]);
  return {
    figures: {
      catalog_time: worst(warmTime, coldTime),
      catalog_warm_time: warmTime,
      catalog_warm_cpu: worstPair((large, small) => ratios(warm[large].cpuMs, warm[small].cpuMs)),
      catalog_cold_time: coldTime,
      catalog_cold_cpu: worstPair((large, small) => ratios(cold[large].ownCpuMs, cold[small].ownCpuMs)),
      own_stored_call_cpu_ms: spread(highest(...NAMES.map((name) => cold[name].ownCpuMs))),
    },
    loads: { ...summarise(warm), ...Object.fromEntries(firsts) },
  };
}
