// The same search goes to a small database and to a large one, call by call. A page's time is workerd's CPU for it.
import assert from "node:assert/strict";
import { z } from "zod";
import type { Kind } from "../../src/marketplace/listings/terms.ts";
import { searchesIn } from "../../test/support/generated-listings.ts";
import { type Client, modernClient, resultOf } from "../calls.ts";
import { writeListings } from "../large-database.ts";
import { CONNECTIONS, type Reply, send } from "../load.ts";
import { cpuMsDuring } from "../processes.ts";
import { type Server, Stage } from "../stage.ts";
import { ratios, type Spread, spread } from "../statistics.ts";
import { type Bench, type Findings, LISTINGS, SECTOR } from "./measure.ts";
import { assertMetered } from "./usage.ts";

const EMAIL = "scale@example.com";
/** Few enough that each city of the smaller database fills a page by any filter. */
const CITIES = 20;
/** The worst of many noisy figures is too high, so the searches that look worst are measured again, for longer. */
const SURVEY = { msPerRound: 1, giveUpMs: 1000 };
const FINAL = { msPerRound: 300, giveUpMs: 10_000 };
const FINALISTS = 6;
/** Pages are asked for several at once, as under load, unless one takes longer than this. */
const SLOW_PAGE_MS = 50;

const search = z.object({
  location: z.string().optional(),
  query: z.string().optional(),
  radius_km: z.number().optional(),
  sort: z.string().optional(),
});
const card = z.object({
  city: z.string(),
  area: z.string(),
  description: z.string(),
  tags: z.array(z.string()),
  price_cents: z.number().default(0),
  distance_km: z.number().default(0),
});

function assertAnswers(kind: Kind, asked: unknown, reply: Reply): void {
  const { location, query, radius_km, sort } = search.parse(asked);
  const cards = card
    .array()
    .length(20)
    .parse(z.record(z.string(), z.unknown()).parse(resultOf(reply))[kind]);
  for (const { city, area, description, tags, distance_km } of cards) {
    assert(!location || [city, area, `${area}, ${city}`].includes(location));
    assert(!query || tags.includes(query) || description.includes(query));
    assert(distance_km <= (radius_km ?? distance_km));
  }
  const ranks = cards.map(({ price_cents, distance_km }) =>
    sort === "distance" ? distance_km : price_cents * ({ price_asc: 1, price_desc: -1 }[sort ?? ""] ?? 0),
  );
  assert(ranks.every((rank, index) => rank >= (ranks[index - 1] ?? rank)));
}

interface Search {
  kind: Kind;
  name: string;
}

interface Side extends Server {
  client: Client;
  calls: number;
}

async function startWith(bench: Bench, listings: number): Promise<Stage> {
  const [workers, folder] = [{ gateway: bench.gateway() }, bench.folder()];
  {
    await using empty = await Stage.start(workers, folder);
    await empty.migrate("gateway");
  }
  console.error(`  writing ${listings} listings`);
  await writeListings(folder, listings, CITIES);
  return Stage.start(workers, folder);
}

async function sideOf(stage: Stage): Promise<Side> {
  return {
    ...(await stage.server()),
    client: modernClient("gateway", await stage.issueKey("gateway", EMAIL)),
    calls: 0,
  };
}

async function pageMs(side: Side, { kind, name }: Search, atOnce: number): Promise<number> {
  const calls = Array.from({ length: atOnce }, () => {
    const turn = side.calls++;
    const asked = searchesIn(turn % CITIES, kind)[name];
    // Slashes and spaces after the id change nothing but the result cache's key.
    const sector_id = SECTOR + "/".repeat(turn % 31) + " ".repeat(turn % 37);
    return { asked, call: side.client("tools/call", { name: `fetch_${kind}`, arguments: { sector_id, ...asked } }) };
  });
  let replies: Reply[] = [];
  const ms = await cpuMsDuring(side.pid, async () => {
    replies = await Promise.all(calls.map(({ call }) => send(side.url, call)));
  });
  for (const [index, reply] of replies.entries()) assertAnswers(kind, calls[index]?.asked, reply);
  return ms / atOnce;
}

interface Comparison extends Search {
  small: number[];
  large: number[];
  ratio: Spread;
}

async function compare(
  [smallSide, largeSide]: readonly [Side, Side],
  search: Search,
  rounds: number,
  { msPerRound, giveUpMs }: typeof SURVEY,
): Promise<Comparison> {
  const [small, large]: [number[], number[]] = [[], []];
  await pageMs(smallSide, search, 1);
  const atOnce = (await pageMs(largeSide, search, 1)) > SLOW_PAGE_MS ? 1 : CONNECTIONS;
  for (let spentMs = 0; large.length < rounds && spentMs < giveUpMs; ) {
    let [turns, smallMs, largeMs] = [0, 0, 0];
    for (; largeMs * atOnce < msPerRound; turns += 1) {
      smallMs += await pageMs(smallSide, search, atOnce);
      largeMs += await pageMs(largeSide, search, atOnce);
    }
    small.push(smallMs / turns);
    large.push(largeMs / turns);
    spentMs += largeMs * atOnce;
  }
  return { ...search, small, large, ratio: ratios(large, small) };
}

export async function measureScale(bench: Bench): Promise<Findings> {
  await using small = await startWith(bench, LISTINGS);
  await using large = await startWith(bench, bench.listings);
  const sides = [await sideOf(small), await sideOf(large)] as const;
  const searches = (["deals", "profiles"] as const).flatMap((kind) =>
    Object.keys(searchesIn(0, kind)).map((name) => ({ kind, name })),
  );
  console.error("  warming up");
  await compare(sides, { kind: "deals", name: "city" }, 1, { ...FINAL, msPerRound: 5000 });
  console.error(`  trying ${searches.length} searches`);
  const survey: Comparison[] = [];
  for (const search of searches) survey.push(await compare(sides, search, bench.rounds, SURVEY));
  const worstFirst = (one: Comparison, other: Comparison): number => other.ratio.median - one.ratio.median;
  const finals: Comparison[] = [];
  for (const search of survey.sort(worstFirst).splice(0, FINALISTS))
    finals.push(await compare(sides, search, bench.rounds, FINAL));
  await assertMetered(small, "gateway", [EMAIL], sides[0].calls);
  await assertMetered(large, "gateway", [EMAIL], sides[1].calls);

  const [worst] = finals.sort(worstFirst);
  assert(worst);
  return {
    figures: { scale_time: worst.ratio, ...findingsOf(finals).figures },
    details: findingsOf([...finals, ...survey]),
  };
}

function findingsOf(comparisons: Comparison[]): Findings {
  const labelled = comparisons.map((one) => ({ ...one, label: (one.kind === "deals" ? "" : "profiles_") + one.name }));
  return {
    figures: Object.fromEntries(labelled.map(({ label, ratio }) => [`scale_time_${label}`, ratio])),
    loads: Object.fromEntries(
      labelled.flatMap(({ label, small, large }) => [
        [`${label}_10k`, { cpu_ms: spread(small) }],
        [`${label}_1m`, { cpu_ms: spread(large) }],
      ]),
    ),
  };
}
