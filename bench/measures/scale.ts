import assert from "node:assert/strict";
import { z } from "zod";
import { fillListings, TRIM_COUNT } from "../../test/support/generated-listings.ts";
import { checked, dealsCall, dealsIn, modernClient } from "../calls.ts";
import { type CheckedCall, cycle } from "../load.ts";
import { ratios, summarise, takeTurns } from "../rounds.ts";
import type { Stage } from "../stage.ts";
import { assertCacheHits, type Bench, CITIES, citySearches, type Findings, LISTINGS, SECTOR } from "./measure.ts";

const MANY_LISTINGS = 1_000_000;
const EMAIL = "scale@example.com";

const deal = z.object({ city: z.string(), attributes: z.object({ trim: z.string() }) });

async function prepare(
  stage: Stage,
  worker: string,
  listings: number,
): Promise<Record<"city" | "rare", () => CheckedCall>> {
  console.error(`  writing ${listings} listings`);
  await fillListings(await stage.miniflare.getD1Database("DB", worker), 0, listings, CITIES);
  const client = modernClient(worker, await stage.issueKey(worker, EMAIL));
  const finding = (search: object, fits: (found: z.output<typeof deal>) => boolean): CheckedCall =>
    checked(dealsCall(client, search), (reply) => assert(deal.array().parse(dealsIn(reply)).every(fits)));
  const trims = Array.from({ length: TRIM_COUNT }, (_, index) => `Trim ${index}`);
  return {
    city: cycle(citySearches.map((search) => finding(search, ({ city }) => city === search.location))),
    rare: cycle(
      trims.map((trim) =>
        finding({ sector_id: SECTOR, attributes: { trim } }, ({ attributes }) => attributes.trim === trim),
      ),
    ),
  };
}

export function measureScale(bench: Bench): Promise<Findings> {
  const workers = { small: bench.gateway(), large: { ...bench.gateway(), database: "large" } };
  return bench.withStage(workers, async (stage) => {
    await stage.migrate("large");
    const [small, large] = [await prepare(stage, "small", LISTINGS), await prepare(stage, "large", MANY_LISTINGS)];
    const series = await takeTurns(
      stage,
      { city_10k: small.city, city_1m: large.city, rare_10k: small.rare, rare_1m: large.rare },
      bench,
    );
    for (const worker of Object.keys(workers)) await assertCacheHits(stage, worker, EMAIL, "none");
    // The load is a closed loop, so time for a page is the inverse of pages in a second.
    const byCity = ratios(series.city_10k.perSecond, series.city_1m.perSecond);
    const byRare = ratios(series.rare_10k.perSecond, series.rare_1m.perSecond);
    return {
      figures: {
        scale_time: byCity.median > byRare.median ? byCity : byRare,
        scale_time_city: byCity,
        scale_time_rare: byRare,
      },
      loads: summarise(series),
    };
  });
}
