import assert from "node:assert/strict";
import { z } from "zod";
import { fillListings, searchesIn } from "../../test/support/generated-listings.ts";
import { checked, dealsCall, dealsIn, modernClient } from "../calls.ts";
import { type CheckedCall, cycle } from "../load.ts";
import { type Contender, summarise, takeTurns } from "../rounds.ts";
import type { Stage } from "../stage.ts";
import { ratios, type Spread } from "../statistics.ts";
import { type Bench, CITIES, type Findings, LISTINGS, SECTOR } from "./measure.ts";
import { assertMetered } from "./usage.ts";

const MANY_LISTINGS = 1_000_000;
const EMAIL = "scale@example.com";
/** Few enough that each city of the smaller database fills a page by any filter. */
const FILLED_CITIES = 20;
const SEARCH_NAMES = Object.keys(searchesIn(0));

const search = z.object({
  location: z.string().optional(),
  query: z.string().optional(),
  radius_km: z.number().optional(),
  sort: z.string().optional(),
});
const deal = z.object({
  city: z.string(),
  area: z.string(),
  tags: z.array(z.string()),
  price_cents: z.number(),
  distance_km: z.number().default(0),
});

function assertAnswers(
  { location, query, radius_km, sort }: z.output<typeof search>,
  deals: z.output<typeof deal>[],
): void {
  for (const { city, area, tags, distance_km } of deals) {
    assert(!location || [city, `${area}, ${city}`].includes(location));
    assert(!query || tags.includes(query));
    assert(distance_km <= (radius_km ?? distance_km));
  }
  const ranks = deals.map(({ price_cents, distance_km }) =>
    sort === "distance" ? distance_km : price_cents * ({ price_asc: 1, price_desc: -1 }[sort ?? ""] ?? 0),
  );
  assert(ranks.every((rank, index) => rank >= (ranks[index - 1] ?? rank)));
}

/** For each search's name, its calls. */
async function prepare(stage: Stage, worker: string, listings: number): Promise<(name: string) => () => CheckedCall> {
  console.error(`  writing ${listings} listings`);
  await fillListings(await stage.miniflare.getD1Database("DB", worker), 0, listings, FILLED_CITIES);
  const client = modernClient(worker, await stage.issueKey(worker, EMAIL));
  return (name) =>
    cycle(
      Array.from({ length: CITIES }, (_, turn) => {
        const given = searchesIn(turn % FILLED_CITIES)[name];
        // Spaces after the id change nothing but the result cache's key.
        const sector_id = SECTOR + " ".repeat(Math.floor(turn / FILLED_CITIES));
        return checked(dealsCall(client, { sector_id, ...given }), (reply) =>
          assertAnswers(search.parse(given), deal.array().parse(dealsIn(reply))),
        );
      }),
    );
}

export function measureScale(bench: Bench): Promise<Findings> {
  const workers = { small: bench.gateway(), large: { ...bench.gateway(), database: "large" } };
  return bench.withStage(workers, async (stage) => {
    await stage.migrate("large");
    const [small, large] = [await prepare(stage, "small", LISTINGS), await prepare(stage, "large", MANY_LISTINGS)];
    const figures: Record<string, Spread> = {};
    const loads: NonNullable<Findings["loads"]> = {};
    const at = await stage.server();
    const calls = { small: 0, large: 0 };
    const contender = (worker: keyof typeof calls, next: () => CheckedCall): Contender => ({
      at,
      next,
      verify: (_, made) => {
        calls[worker] += made;
        return assertMetered(stage, worker, [EMAIL], calls[worker]);
      },
    });
    for (const name of SEARCH_NAMES) {
      const series = await takeTurns(
        stage,
        { small: contender("small", small(name)), large: contender("large", large(name)) },
        bench,
      );
      // The load is a closed loop, so time for a page is the inverse of pages in a second.
      figures[`scale_time_${name}`] = ratios(series.small.perSecond, series.large.perSecond);
      for (const [size, load] of Object.entries(summarise(series)))
        loads[`${name}_${size === "small" ? "10k" : "1m"}`] = load;
    }
    const slowest = Object.values(figures).reduce((worst, figure) => (figure.median > worst.median ? figure : worst));
    return { figures: { scale_time: slowest, ...figures }, loads };
  });
}
