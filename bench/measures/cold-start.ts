// Each sample is a new isolate, over stores that are already warm.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { z } from "zod";
import { fillListings } from "../../test/support/generated-listings.ts";
import { dealsCall, dealsIn, modernClient, resultOf } from "../calls.ts";
import { type Call, type Reply, send } from "../load.ts";
import { SETTLE_MS, spread } from "../rounds.ts";
import { cpuMs, type WorkerSpec } from "../stage.ts";
import { type Bench, CITIES, type Findings, LISTINGS, SECTOR } from "./measure.ts";

const SAMPLES = 9;

const resolved = z.object({ sector_id: z.literal(SECTOR) });

export async function measureColdStart(bench: Bench): Promise<Findings> {
  const gateway = bench.gateway();
  const copies = (spec: WorkerSpec, count: number): Record<string, WorkerSpec> =>
    Object.fromEntries(Array.from({ length: count }, (_, index) => [`copy${index}`, spec]));

  // workerd loads every Worker before it answers, so what more copies add is the cost of loading them.
  const launchCpuMs = (count: number): Promise<number> =>
    bench.withStage(copies(gateway, count), async (stage) => cpuMs(stage.pid));
  const startUps = [];
  for (let round = 0; round < bench.rounds; round += 1)
    startUps.push(((await launchCpuMs(1 + SAMPLES)) - (await launchCpuMs(1))) / SAMPLES);

  const firstCalls = await bench.withStage(copies(gateway, 1 + SAMPLES), async (stage) => {
    const [url, { pid }] = [await stage.miniflare.ready, stage];
    await fillListings(await stage.miniflare.getD1Database("DB", "copy0"), 0, LISTINGS, CITIES);
    const key = await stage.issueKey("copy0", "cold@example.com");
    const cpuOf = async (call: Call, check: (reply: Reply) => void): Promise<number> => {
      const before = cpuMs(pid);
      check(await send(url, call));
      return cpuMs(pid) - before;
    };
    const samples = [];
    for (const worker of Object.keys(copies(gateway, 1 + SAMPLES))) {
      const client = modernClient(worker, key);
      const fetchMs = await cpuOf(dealsCall(client, { sector_id: SECTOR, location: "City 1" }), dealsIn);
      const resolve = client("tools/call", { name: "resolve_sector_id", arguments: { intent: "auto dealer" } });
      samples.push({ fetchMs, resolveMs: await cpuOf(resolve, (reply) => assert(resolved.parse(resultOf(reply)))) });
      // Lets the settlement pass, so that it is not counted against the next isolate.
      await sleep(SETTLE_MS);
    }
    return samples.slice(1);
  });

  return {
    figures: {
      bundle_kib: spread([Buffer.byteLength(gateway.script) / 1024]),
      bundle_gzip_kib: spread([gzipSync(gateway.script).length / 1024]),
      startup_cpu_ms: spread(startUps),
      first_fetch_cpu_ms: spread(firstCalls.map(({ fetchMs }) => fetchMs)),
      first_resolve_cpu_ms: spread(firstCalls.map(({ resolveMs }) => resolveMs)),
    },
  };
}
