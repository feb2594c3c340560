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
import { summarise, takeTurns } from "../rounds.ts";
import { highest, lowest, ratios } from "../statistics.ts";
import { assertCacheHits, BASELINE_KEY, type Bench, CITIES, citySearches, type Findings, LISTINGS } from "./measure.ts";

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
      await baselineKeys.put(name, '{"email":"bench@example.com"}');
    const [key, cachedKey] = [
      await stage.issueKey("gateway", "uncached@example.com"),
      await stage.issueKey("gateway", "cached@example.com"),
    ];
    await stage.admin("gateway", "PATCH", "builders/uncached@example.com", z.unknown(), { monthly_calls: 1e9 });

    const pages: { search: object; deals: unknown[] }[] = [];
    for (const search of citySearches) pages.push({ search, deals: dealsIn(await send(url, floorCall(search))) });
    const callsBy = (client: Client, asked = pages): CheckedCall[] =>
      asked.map(({ search, deals }) => givingDeals(dealsCall(client, search), deals));
    // Both eras share one place in the cycle, or one would begin with what the other has just cached.
    const nextCity = cycle([...pages.keys()]);
    const uncached = (client: Client): (() => CheckedCall) => {
      const calls = callsBy(client);
      return () => calls[nextCity()] as CheckedCall;
    };
    // A search that no uncached call makes, for the same rows.
    const repeated = pages.slice(0, 1).map(({ search, deals }) => ({ search: { ...search, query: "sedan" }, deals }));

    const series = await takeTurns(
      stage,
      {
        agents_2025: cycle(callsBy(legacyClient("agents", BASELINE_KEY))),
        agents_2026: cycle(callsBy(modernClient("agents", BASELINE_KEY))),
        gateway_2025: uncached(await sessionClient(url, "gateway", key)),
        floor: cycle(pages.map(({ search, deals }) => givingDeals(floorCall(search), deals))),
        gateway_2026: uncached(modernClient("gateway", key)),
        textbook: cycle(callsBy(legacyClient("textbook", BASELINE_KEY, SESSION_ID))),
        cached_2025: cycle(callsBy(await sessionClient(url, "gateway", cachedKey), repeated)),
        cached_2026: cycle(callsBy(modernClient("gateway", cachedKey), repeated)),
      },
      bench,
    );
    await assertCacheHits(stage, "gateway", "uncached@example.com", "none");
    await assertCacheHits(stage, "gateway", "cached@example.com", "all");

    // The gateway is judged by its slower era, and the agents handler by its faster one.
    const ours = lowest(series.gateway_2025.perSecond, series.gateway_2026.perSecond);
    const cached = lowest(series.cached_2025.perSecond, series.cached_2026.perSecond);
    const agents = highest(series.agents_2025.perSecond, series.agents_2026.perSecond);
    return {
      figures: {
        vs_agents: ratios(ours, agents),
        vs_textbook: ratios(ours, series.textbook.perSecond),
        vs_floor: ratios(ours, series.floor.perSecond),
        cached_vs_floor: ratios(cached, series.floor.perSecond),
      },
      loads: summarise(series),
    };
  });
}
