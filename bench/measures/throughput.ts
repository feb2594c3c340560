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
import { type Contender, slowerFirst, speedRatios, summarise, takeTurns } from "../rounds.ts";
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
    const callsBy = (client: Client, asked = pages): CheckedCall[] =>
      asked.map(({ search, deals }) => givingDeals(dealsCall(client, search), deals));
    const metered = (client: Client, cached: "none" | "all"): Contender => ({
      next: cycle(callsBy(client, cached === "all" ? pages.slice(0, 1) : pages)),
      verify: (own, calls) => assertMetered(own, "gateway", [EMAIL], calls, cached),
    });

    const series = await takeTurns(
      stage,
      {
        agents_2025: cycle(callsBy(legacyClient("agents", BASELINE_KEY))),
        agents_2026: cycle(callsBy(modernClient("agents", BASELINE_KEY))),
        gateway_2025: metered(legacy, "none"),
        floor: cycle(pages.map(({ search, deals }) => givingDeals(floorCall(search), deals))),
        gateway_2026: metered(modern, "none"),
        textbook: cycle(callsBy(legacyClient("textbook", BASELINE_KEY, SESSION_ID))),
        cached_2025: metered(legacy, "all"),
        cached_2026: metered(modern, "all"),
      },
      bench,
    );

    // The gateway is judged by its slower era, and the agents handler by its faster one.
    const [ours] = slowerFirst(series.gateway_2025, series.gateway_2026);
    const [cached] = slowerFirst(series.cached_2025, series.cached_2026);
    const [, agents] = slowerFirst(series.agents_2025, series.agents_2026);
    return {
      figures: {
        ...speedRatios("vs_agents", ours, agents),
        ...speedRatios("vs_textbook", ours, series.textbook),
        ...speedRatios("vs_floor", ours, series.floor),
        ...speedRatios("cached_vs_floor", cached, series.floor),
      },
      loads: summarise(series),
    };
  });
}
