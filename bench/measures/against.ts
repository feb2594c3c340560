// This build against another, over the same stores. Above 1, this one is the faster.
import assert from "node:assert/strict";
import { fillListings } from "../../test/support/generated-listings.ts";
import { checked, dealsCall, dealsIn, modernClient } from "../calls.ts";
import { loadTimes } from "../cold-isolates.ts";
import { cycle } from "../load.ts";
import { type Contender, speedRatios, summarise, takeTurns } from "../rounds.ts";
import { ratios } from "../statistics.ts";
import { type Bench, CITIES, citySearches, type Findings, LISTINGS } from "./measure.ts";
import { assertMetered } from "./usage.ts";

const EMAIL = "against@example.com";

export async function measureAgainst(bench: Bench): Promise<Findings> {
  assert(bench.otherBuild, "Name the other build with --against.");
  const workers = { ours: bench.gateway(), other: bench.otherBuild() };
  const loading = await loadTimes(
    { ours: workers.ours.modules, other: workers.other.modules },
    bench.rounds,
    bench.folder(),
  );
  return bench.withStage(workers, async (stage) => {
    await fillListings(await stage.miniflare.getD1Database("DB", "ours"), 0, LISTINGS, CITIES);
    const searching = async (worker: string, cached: "none" | "all"): Promise<Contender> => {
      const client = modernClient(worker, await stage.issueKey(worker, EMAIL));
      const searches = cached === "all" ? citySearches.slice(0, 1) : citySearches;
      return {
        next: cycle(searches.map((search) => checked(dealsCall(client, search), dealsIn))),
        verify: (own, calls) => assertMetered(own, worker, [EMAIL], calls, cached),
      };
    };
    const series = await takeTurns(
      stage,
      {
        this_build: await searching("ours", "none"),
        other_build: await searching("other", "none"),
        this_build_cached: await searching("ours", "all"),
        other_build_cached: await searching("other", "all"),
      },
      bench,
    );
    return {
      figures: {
        ...speedRatios("vs_other_build", series.this_build, series.other_build),
        ...speedRatios("cached_vs_other_build", series.this_build_cached, series.other_build_cached),
        startup_speed_vs_other_build: ratios(loading.other, loading.ours),
      },
      loads: summarise(series),
    };
  });
}
