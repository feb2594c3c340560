import { z } from "zod";
import { fillListings } from "../../test/support/generated-listings.ts";
import {
  type Client,
  dealsCall,
  dealsIn,
  floorCall,
  givingDeals,
  legacyClient,
  modernClient,
  sessionClient,
} from "../calls.ts";
import { type CheckedCall, cycle, send } from "../load.ts";
import { type Contender, type Series, slowerFirst, speedRatios, summarise, takeTurns } from "../rounds.ts";
import { BASELINE_KEY, type Bench, CITIES, citySearches, type Findings, LISTINGS } from "./measure.ts";
import { assertMetered } from "./usage.ts";

const EMAIL = "bench@example.com";
const SESSION_ID = "baseline-session";

export function measureThroughput(bench: Bench): Promise<Findings> {
  const workers = {
    gateway: bench.gateway(),
    floor: bench.worker("floor"),
    agents: bench.worker("agents"),
    textbook: bench.worker("textbook"),
  };
  return bench.withStage(workers, async (stage) => {
    const url = await stage.miniflare.ready;
    await fillListings(await stage.miniflare.getD1Database("DB", "gateway"), 0, LISTINGS, CITIES);
    const baselineKeys = await stage.miniflare.getKVNamespace("KEYS", "floor");
    for (const name of [BASELINE_KEY, `session:${SESSION_ID}`])
      await baselineKeys.put(name, JSON.stringify({ email: EMAIL }));
    const key = await stage.issueKey("gateway", EMAIL);
    await stage.admin("gateway", "PATCH", `builders/${EMAIL}`, z.unknown(), { monthly_calls: 1e9 });
    const [legacy, modern] = [await sessionClient(url, "gateway", key), modernClient("gateway", key)];

    const pages: { search: object; deals: unknown[] }[] = [];
    for (const search of citySearches) pages.push({ search, deals: dealsIn(await send(url, floorCall(search))) });
    const callsBy = (client: Client): CheckedCall[] =>
      pages.map(({ search, deals }) => givingDeals(dealsCall(client, search), deals));
    const floor = cycle(pages.map(({ search, deals }) => givingDeals(floorCall(search), deals)));

    // Some of the gateway's work falls due by the clock, so it would weigh more on a gateway that mostly waited for
    // its turn. Its eras therefore share one workerd, which is under load for at least half of the time.
    const gatewayAgainst = async <Name extends string>(
      baselines: Record<Name, Contender>,
      cached: "none" | "all",
      share: number,
    ): Promise<Record<Name | "legacy" | "modern", Series>> => {
      await using own = await stage.copy();
      const at = await own.server();
      let made = 0;
      const era = (client: Client): Contender => {
        const calls = callsBy(client);
        // One place in the cycle for both, or one would begin with what the other has just cached.
        return { at, share, next: () => calls[made++ % (cached === "all" ? 1 : calls.length)] as CheckedCall };
      };
      const series = await takeTurns(stage, { ...baselines, legacy: era(legacy), modern: era(modern) }, bench);
      await assertMetered(own, "gateway", [EMAIL], made, cached);
      return series;
    };

    const uncached = await gatewayAgainst(
      {
        floor: { next: floor },
        agents_2025: { next: cycle(callsBy(legacyClient("agents", BASELINE_KEY))) },
        agents_2026: { next: cycle(callsBy(modernClient("agents", BASELINE_KEY))) },
        textbook: { next: cycle(callsBy(legacyClient("textbook", BASELINE_KEY, SESSION_ID))) },
      },
      "none",
      2,
    );
    const repeated = await gatewayAgainst({ floor: { next: floor } }, "all", 1);
    const { legacy: gateway_2025, modern: gateway_2026, ...baselines } = uncached;
    const series = {
      ...baselines,
      gateway_2025,
      gateway_2026,
      cached_2025: repeated.legacy,
      cached_2026: repeated.modern,
    };

    // The gateway is judged by its slower era, and the agents handler by its faster one.
    const [ours] = slowerFirst(series.gateway_2025, series.gateway_2026);
    const [cached] = slowerFirst(series.cached_2025, series.cached_2026);
    const [, agents] = slowerFirst(series.agents_2025, series.agents_2026);
    return {
      figures: {
        ...speedRatios("vs_agents", ours, agents),
        ...speedRatios("vs_textbook", ours, series.textbook),
        ...speedRatios("vs_floor", ours, series.floor),
        ...speedRatios("cached_vs_floor", cached, repeated.floor),
      },
      loads: summarise(series),
    };
  });
}
