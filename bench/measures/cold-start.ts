// Each sample is the very first request of a new isolate, over stores that are already warm.

import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { z } from "zod";
import {
  type Client,
  checked,
  dealsCall,
  dealsIn,
  floorCall,
  initializeCall,
  legacyClient,
  modernClient,
  resultOf,
  sessionIdIn,
} from "../calls.ts";
import { loadTimes, sendDirect, startIsolates, startStores } from "../cold-isolates.ts";
import { type CheckedCall, send } from "../load.ts";
import { cpuMsDuring, restingCpuMs } from "../processes.ts";
import type { Stage, WorkerSpec } from "../stage.ts";
import { highest, lowest, ratios, spread } from "../statistics.ts";
import { stockMarketplace } from "./marketplace.ts";
import { BASELINE_KEY, type Bench, type Findings, SECTOR } from "./measure.ts";
import { assertMetered } from "./usage.ts";

const EMAIL = "cold@example.com";
const SEARCH = { sector_id: SECTOR, location: "City 1" };
/** Added to the time that a call takes to show in the usage report.  */
const DEFERRED_MARGIN_MS = 30;

/** These are not first requests: each follows the one named, on its isolate. */
const FOLLOWS: Record<string, string> = { resolve_after_fetch: "fetch_2026", floor_again: "floor" };

const resolved = z.object({ sector_id: z.literal(SECTOR) });
const matched = z.object({ match_id: z.string(), fee_cents: z.int().positive() });
const listed = z.object({ tools: z.array(z.object({ name: z.string() })).min(4) });

interface FirstRequest {
  spec: WorkerSpec;
  to(worker: string): CheckedCall;
}

function search(client: Client): CheckedCall {
  return checked(dealsCall(client, SEARCH), dealsIn);
}

function resolve(client: Client): CheckedCall {
  const call = client("tools/call", { name: "resolve_sector_id", arguments: { intent: "auto dealer" } });
  return checked(call, (reply) => resolved.parse(resultOf(reply)));
}

function list(client: Client): CheckedCall {
  return checked(client("tools/list", {}), (reply) => listed.parse(resultOf(reply)));
}

async function prepare(stores: Stage): Promise<{ key: string; sessionId: string; profileId: string }> {
  const { key, profileId } = await stockMarketplace(stores, EMAIL);
  await (await stores.miniflare.getKVNamespace("KEYS", "floor")).put(BASELINE_KEY, JSON.stringify({ email: EMAIL }));
  const sessionId = sessionIdIn(await send(await stores.miniflare.ready, initializeCall("gateway", key)));
  return { key, sessionId, profileId };
}

async function firstRequests(bench: Bench, stores: Stage) {
  const { key, sessionId, profileId } = await prepare(stores);
  let buyers = 0;
  const match = (client: Client): CheckedCall =>
    checked(
      client("tools/call", {
        name: "match_buyer",
        arguments: { profile_id: profileId, buyer_ref: `buyer-${buyers++}` },
      }),
      (reply) => matched.parse(resultOf(reply)),
    );
  const ours = (to: FirstRequest["to"]): FirstRequest => ({ spec: bench.gateway(), to });
  const modern = (call: typeof search): FirstRequest => ours((worker) => call(modernClient(worker, key)));
  const legacy = (call: typeof search): FirstRequest => ours((worker) => call(legacyClient(worker, key, sessionId)));
  const agents = (client: typeof modernClient): FirstRequest => ({
    spec: bench.worker("agents"),
    to: (worker) => search(client(worker, BASELINE_KEY)),
  });
  const floor = (name: string): FirstRequest => ({
    spec: bench.worker(name),
    to: (worker) => checked({ ...floorCall(SEARCH), worker }, dealsIn),
  });
  return {
    fetch_2026: modern(search),
    agents_2026: agents(modernClient),
    fetch_2025: legacy(search),
    agents_2025: agents(legacyClient),
    fetch_single_file: { ...legacy(search), spec: bench.gateway("singleFile") },
    floor: floor("floor"),
    floor_logging: floor("logging-floor"),
    resolve_2026: modern(resolve),
    resolve_2025: legacy(resolve),
    match_2026: modern(match),
    match_2025: legacy(match),
    list_2026: modern(list),
    list_2025: legacy(list),
    initialize: ours((worker) => checked(initializeCall(worker, key), sessionIdIn)),
    resolve_after_fetch: modern(resolve),
    floor_again: floor("floor"),
  };
}

interface Samples {
  /** In the Worker's process, with the work that it defers. */
  own: number[];
  /** In the Worker's process, until the reply. */
  ownToReply: number[];
  /** In both processes, until the reply. */
  withStores: number[];
}

async function sample(bench: Bench) {
  const folder = bench.folder();
  await using stores = await startStores({ gateway: bench.gateway(), floor: bench.worker("floor") }, folder);
  const requests = await firstRequests(bench, stores);
  const names = Object.keys(requests) as (keyof typeof requests)[];
  const workerOf = (name: string, round: number): string => `${FOLLOWS[name] ?? name}-${round}`.replaceAll("_", "-");
  const rounds = Array.from({ length: bench.rounds + 1 }, (_, round) => round);
  const workers = rounds.flatMap((round) => names.map((name) => [workerOf(name, round), requests[name].spec]));
  await using isolates = await startIsolates(Object.fromEntries(workers), folder);
  const ask = async (call: CheckedCall): Promise<void> => call.check(await sendDirect(isolates, call));

  // The first round is not counted. It warms up the runtime and the stores, and shows how long work is deferred.
  await ask(requests.fetch_2026.to(workerOf("fetch_2026", 0)));
  const repliedAt = performance.now();
  await assertMetered(stores, "gateway", [EMAIL], 1);
  const deferredMs = performance.now() - repliedAt;
  const samples = Object.fromEntries(
    names.map((name): [string, Samples] => [name, { own: [], ownToReply: [], withStores: [] }]),
  ) as Record<keyof typeof requests, Samples>;
  const firsts = names.filter((name) => !FOLLOWS[name]);
  const seconds = names.filter((name) => FOLLOWS[name]);
  for (const round of rounds) {
    for (const name of [...firsts.reverse(), ...seconds]) {
      const call = requests[name].to(workerOf(name, round));
      const storesBefore = await restingCpuMs(stores.pid);
      const ownBefore = await restingCpuMs(isolates.pid);
      const ownToReply = await cpuMsDuring(isolates.pid, () => ask(call));
      const inStores = (await restingCpuMs(stores.pid)) - storesBefore;
      await sleep(deferredMs + DEFERRED_MARGIN_MS);
      if (round === 0) continue;
      samples[name].own.push((await restingCpuMs(isolates.pid)) - ownBefore);
      samples[name].ownToReply.push(ownToReply);
      samples[name].withStores.push(ownToReply + inStores);
    }
  }
  return samples;
}

export async function measureColdStart(bench: Bench): Promise<Findings> {
  const workers = {
    gateway: bench.gateway().modules,
    singleFile: bench.gateway("singleFile").modules,
    agents: bench.worker("agents").modules,
    floor: bench.worker("floor").modules,
  };
  const code = Object.values(workers.gateway).join("");
  const loading = await loadTimes(workers, bench.rounds, bench.folder());
  const first = await sample(bench);
  const worse = (name: "fetch" | "resolve" | "match" | "list"): readonly number[] =>
    highest(first[`${name}_2025`].own, first[`${name}_2026`].own);
  const agents = lowest(first.agents_2025.own, first.agents_2026.own);
  const added = (one: readonly number[], other: readonly number[]): number[] =>
    one.map((ms, round) => ms + (other[round] ?? Number.NaN));
  return {
    figures: {
      cold_vs_agents: ratios(added(loading.gateway, worse("fetch")), added(loading.agents, agents)),
      single_file_cold_vs_agents: ratios(
        added(loading.singleFile, first.fetch_single_file.own),
        added(loading.agents, agents),
      ),
      own_fetch_cpu_ms: spread(worse("fetch")),
      own_resolve_cpu_ms: spread(worse("resolve")),
      own_match_cpu_ms: spread(worse("match")),
      own_initialize_cpu_ms: spread(first.initialize.own),
      own_list_cpu_ms: spread(worse("list")),
      first_log_cpu_ms: spread(
        added(
          first.floor_logging.own,
          first.floor.own.map((ms) => -ms),
        ),
      ),
      bundle_kib: spread([Buffer.byteLength(code) / 1024]),
      bundle_gzip_kib: spread([gzipSync(code).length / 1024]),
      startup_cpu_ms: spread(loading.gateway),
      single_file_startup_cpu_ms: spread(loading.singleFile),
      agents_startup_cpu_ms: spread(loading.agents),
      floor_startup_cpu_ms: spread(loading.floor),
      first_fetch_cpu_ms: spread(first.fetch_2026.withStores),
      first_resolve_cpu_ms: spread(first.resolve_after_fetch.withStores),
    },
    loads: Object.fromEntries(
      Object.entries(first).map(([name, { own, ownToReply, withStores }]) => [
        `cold_${name}`,
        { own_cpu_ms: spread(own), to_reply_cpu_ms: spread(ownToReply), with_stores_cpu_ms: spread(withStores) },
      ]),
    ),
  };
}
