// A machine's speed drifts, so contenders take turns, and a ratio is taken within each round.
import { setTimeout as sleep } from "node:timers/promises";
import { applyLoad, type CheckedCall } from "./load.ts";
import { cpuMs } from "./processes.ts";
import type { Stage } from "./stage.ts";
import { type Spread, spread } from "./statistics.ts";

export interface Plan {
  rounds: number;
  seconds: number;
}

export interface Series {
  perSecond: number[];
  p50Ms: number[];
  p99Ms: number[];
  cpuMs: number[];
}

/** Metering settles up to a second after a response, and that work belongs to the contender that caused it. */
const SETTLE_MS = 1100;

/** A first round warms each contender up and is not counted. The order is reversed each round. */
export async function takeTurns<Name extends string>(
  stage: Stage,
  contenders: Record<Name, () => CheckedCall>,
  { rounds, seconds }: Plan,
): Promise<Record<Name, Series>> {
  const [url, { pid }] = [await stage.miniflare.ready, stage];
  const names = Object.keys(contenders) as Name[];
  const series = Object.fromEntries(
    names.map((name): [Name, Series] => [name, { perSecond: [], p50Ms: [], p99Ms: [], cpuMs: [] }]),
  ) as Record<Name, Series>;
  for (let round = 0; round <= rounds; round += 1) {
    console.error(round === 0 ? "  warming up" : `  round ${round} of ${rounds}`);
    for (const name of names.reverse()) {
      const cpuBefore = cpuMs(pid);
      const { calls, perSecond, p50Ms, p99Ms } = await applyLoad(
        url,
        contenders[name],
        round === 0 ? seconds * 2 : seconds,
      );
      await sleep(SETTLE_MS);
      if (round === 0) continue;
      series[name].perSecond.push(perSecond);
      series[name].p50Ms.push(p50Ms);
      series[name].p99Ms.push(p99Ms);
      series[name].cpuMs.push((cpuMs(pid) - cpuBefore) / calls);
    }
  }
  return series;
}

export function summarise(series: Record<string, Series>): Record<string, Record<string, Spread>> {
  return Object.fromEntries(
    Object.entries(series).map(([name, { perSecond, p50Ms, p99Ms, cpuMs }]) => [
      name,
      { per_second: spread(perSecond), p50_ms: spread(p50Ms), p99_ms: spread(p99Ms), cpu_ms: spread(cpuMs) },
    ]),
  );
}
