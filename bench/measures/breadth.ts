// Many keys, and many tools.
import { z } from "zod";
import { fillListings } from "../../test/support/generated-listings.ts";
import { type Client, checked, dealsCall, dealsIn, modernClient, resultOf } from "../calls.ts";
import { type CheckedCall, CONNECTIONS, cycle } from "../load.ts";
import { summarise, takeTurns } from "../rounds.ts";
import { ratios } from "../statistics.ts";
import { type Bench, CITIES, citySearches, type Findings, LISTINGS } from "./measure.ts";

const KEYS = 10_000;
/** Each builder's Meter is a database file, which the one local process must keep open. */
const BUILDERS = 100;

export function measureManyKeys(bench: Bench): Promise<Findings> {
  return bench.withStage({ gateway: bench.gateway() }, async (stage) => {
    await fillListings(await stage.miniflare.getD1Database("DB", "gateway"), 0, LISTINGS, CITIES);
    console.error(`  issuing ${KEYS} keys`);
    const clients: Client[] = [];
    let begun = 0;
    const issue = async (): Promise<void> => {
      while (begun < KEYS)
        clients.push(
          modernClient("gateway", await stage.issueKey("gateway", `builder${begun++ % BUILDERS}@example.com`)),
        );
    };
    await Promise.all(Array.from({ length: CONNECTIONS }, issue));
    const nextSearch = cycle(citySearches);
    const callsBy = (nextClient: () => Client) => (): CheckedCall =>
      checked(dealsCall(nextClient(), nextSearch()), dealsIn);
    const series = await takeTurns(
      stage,
      { one_key: callsBy(cycle(clients.slice(0, 1))), keys_10k: callsBy(cycle(clients)) },
      bench,
    );
    return {
      figures: { keys_10k_vs_one: ratios(series.keys_10k.perSecond, series.one_key.perSecond) },
      loads: summarise(series),
    };
  });
}

const allTools = z.object({ tools: z.array(z.object({ name: z.string() })).length(500) });

export function measureManyTools(bench: Bench): Promise<Findings> {
  return bench.withStage({ gateway: { ...bench.worker("many-tools"), isGateway: true } }, async (stage) => {
    const client = modernClient("gateway", await stage.issueKey("gateway", "tools@example.com"));
    const list = checked(client("tools/list", {}), (reply) => allTools.parse(resultOf(reply)));
    return { figures: {}, loads: summarise(await takeTurns(stage, { list_500_tools: () => list }, bench)) };
  });
}
