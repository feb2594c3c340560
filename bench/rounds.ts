// A machine's speed drifts within a second, so contenders take short turns, and a ratio is taken within each round.
import { applyLoad, type CheckedCall } from "./load.ts";
import { cpuMs, restingCpuMs } from "./processes.ts";
import type { Server, Stage } from "./stage.ts";
import { median, quantile, ratios, type Spread, spread } from "./statistics.ts";

const TURN_SECONDS = 0.1;
/** CPU per call stops falling after about 3,500 calls. A slow contender has had its code compiled in fewer. */
const WARM_UP = { calls: 4000, cpuMs: 8000 };

export interface Plan {
  rounds: number;
  /** Of load on each contender, in each round. */
  seconds: number;
}

type Calls = () => CheckedCall;

export interface Contender {
  next: Calls;
  /** Where it runs, if not in a workerd of its own. */
  at?: Server;
  /** Gives it this many times as many turns. Work that falls due by the clock weighs more, the less often it has one. */
  share?: number;
  /** Looks at its own workerd afterwards. */
  verify?(stage: Stage, calls: number): Promise<void>;
}

/** A value for each round. */
export interface Series {
  perSecond: number[];
  p50Ms: number[];
  p99Ms: number[];
  /** For each call. */
  cpuMs: number[];
  /** The part of that which was spent between turns. */
  deferredMs: number[];
}

interface Placed extends Contender {
  at: Server;
  calls: number;
}

/** One contender's part of one round. */
interface Tally {
  times: number[];
  ms: number;
  cpuMs: number;
  deferredMs: number;
}

/**
 * Each contender gets a workerd of its own over a copy of the stage's stores. What that process does between the
 * contender's turns, such as settling with a Meter, is then the contender's work, and is added to its time.
 */
export async function takeTurns<Name extends string>(
  stage: Stage,
  contenders: Record<Name, Calls | Contender>,
  plan: Plan,
): Promise<Record<Name, Series>> {
  await using copies = new AsyncDisposableStack();
  const placed = new Map<string, Placed>();
  const checks: (() => Promise<void> | undefined)[] = [];
  for (const [name, given] of Object.entries<Calls | Contender>(contenders)) {
    const contender = typeof given === "function" ? { next: given } : given;
    const copy = contender.at ? stage : copies.use(await stage.copy());
    const player = { ...contender, at: contender.at ?? (await copy.server()), calls: 0 };
    placed.set(name, player);
    checks.push(() => contender.verify?.(copy, player.calls));
  }
  console.error("  warming up");
  await Promise.all(
    Map.groupBy(placed.values(), ({ at }) => at.pid)
      .values()
      .map(warmUp),
  );
  const tallies = await playRounds([...placed.values()], plan);
  for (const check of checks) await check();
  return Object.fromEntries(
    placed.entries().map(([name, player]) => [name, seriesOf(tallies.map((round) => round.get(player) as Tally))]),
  ) as Record<Name, Series>;
}

async function load(player: Placed, seconds: number): Promise<number[]> {
  const { times } = await applyLoad(player.at.url, player.next, seconds);
  player.calls += times.length;
  return times;
}

async function warmUp(sharing: Placed[]): Promise<void> {
  const usedMs = (): number => Math.max(...sharing.map(({ at }) => cpuMs(at.pid)));
  const until = usedMs() + WARM_UP.cpuMs;
  for (let calls = 0; calls < WARM_UP.calls && !(usedMs() > until); )
    for (const player of sharing) calls += (await load(player, TURN_SECONDS)).length;
}

async function playRounds(players: Placed[], { rounds, seconds }: Plan): Promise<Map<Placed, Tally>[]> {
  /** For each process, whose turn came last, and its CPU time when that ended. */
  const lastTurns = new Map<number, { tally: Tally; cpuMs: number }>();
  const play = async (player: Placed, tally: Tally): Promise<void> => {
    const { pid } = player.at;
    const [startedAt, cpuBefore, last] = [performance.now(), cpuMs(pid), lastTurns.get(pid)];
    if (last) last.tally.deferredMs += cpuBefore - last.cpuMs || 0;
    tally.times.push(...(await load(player, TURN_SECONDS)));
    const cpuAfter = await restingCpuMs(pid);
    tally.ms += performance.now() - startedAt;
    tally.cpuMs += cpuAfter - cpuBefore;
    lastTurns.set(pid, { tally, cpuMs: cpuAfter });
  };
  const playRound = async (passes: number): Promise<Map<Placed, Tally>> => {
    const tallies = new Map(
      players.map((player): [Placed, Tally] => [player, { times: [], ms: 0, cpuMs: 0, deferredMs: 0 }]),
    );
    const turns = [...tallies].flatMap((turn) => Array.from({ length: turn[0].share ?? 1 }, () => turn));
    for (let pass = 0; pass < passes; pass += 1)
      for (const [player, tally] of shuffled(turns)) await play(player, tally);
    return tallies;
  };

  const passes = Math.ceil(seconds / TURN_SECONDS);
  // Uncounted, so that the first round inherits as much deferred work as the last leaves behind.
  await playRound(Math.ceil(passes / 2));
  const counted = [];
  while (counted.length < rounds) {
    console.error(`  round ${counted.length + 1} of ${rounds}`);
    counted.push(await playRound(passes));
  }
  // Uncounted too: it closes the accounts of the last turns.
  await playRound(1);
  return counted;
}

/** So that no contender always follows the same neighbour, or keeps step with a timer. */
export function shuffled<T>(items: T[]): T[] {
  return items
    .map((item) => ({ item, place: Math.random() }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}

function seriesOf(rounds: Tally[]): Series {
  return {
    perSecond: rounds.map(({ times, ms, deferredMs }) => (times.length * 1000) / (ms + deferredMs)),
    p50Ms: rounds.map(({ times }) => quantile(times, 0.5)),
    p99Ms: rounds.map(({ times }) => quantile(times, 0.99)),
    cpuMs: rounds.map(({ times, cpuMs, deferredMs }) => (cpuMs + deferredMs) / times.length),
    deferredMs: rounds.map(({ times, deferredMs }) => deferredMs / times.length),
  };
}

/** How many times as fast the first is: by calls a second, and by CPU per call, which a busy machine disturbs less. */
export function speedRatios(name: string, top: Series, bottom: Series): Record<string, Spread> {
  return { [name]: ratios(top.perSecond, bottom.perSecond), [`${name}_by_cpu`]: ratios(bottom.cpuMs, top.cpuMs) };
}

export function slowerFirst(one: Series, other: Series): [Series, Series] {
  return median(one.perSecond) < median(other.perSecond) ? [one, other] : [other, one];
}

export function summarise(series: Record<string, Series>): Record<string, Record<string, Spread>> {
  return Object.fromEntries(
    Object.entries(series).map(([name, { perSecond, p50Ms, p99Ms, cpuMs, deferredMs }]) => [
      name,
      {
        per_second: spread(perSecond),
        p50_ms: spread(p50Ms),
        p99_ms: spread(p99Ms),
        cpu_ms: spread(cpuMs),
        deferred_ms: spread(deferredMs),
      },
    ]),
  );
}
