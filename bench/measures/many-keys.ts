// Keys take their turn in a fixed order, so each is used once in 10,000 calls.
import { fillListings } from "../../test/support/generated-listings.ts";
import { type Client, checked, dealsCall, dealsIn, modernClient } from "../calls.ts";
import { applyLoad, type CheckedCall, CONNECTIONS, cycle } from "../load.ts";
import { speedRatios, summarise, takeTurns } from "../rounds.ts";
import type { Stage } from "../stage.ts";
import { type Bench, CITIES, citySearches, type Findings, LISTINGS } from "./measure.ts";
import { assertMetered } from "./usage.ts";

const KEYS = 10_000;
/** Each builder's Meter is a database file, which the one local process must keep open. */
const EMAILS = Array.from({ length: 100 }, (_, builder) => `builder${builder}@example.com`);
/** Builders join over the Meter's flush interval. If all flushed at once, the median round would have no flush in it. */
const JOINING_SECONDS = 30;
/** Caches and reports run by the clock, so the many keys are under load for nine tenths of the time. */
const SHARE = 9;

/** A key's place, modulo the builders, is its builder's. */
async function issueKeys(stage: Stage): Promise<Client[]> {
  console.error(`  issuing ${KEYS} keys`);
  const clients: Client[] = [];
  let begun = 0;
  const issue = async (): Promise<void> => {
    for (let place = begun++; place < KEYS; place = begun++)
      clients[place] = modernClient(
        "gateway",
        await stage.issueKey("gateway", EMAILS[place % EMAILS.length] as string),
      );
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, issue));
  return clients;
}

/** The searches are the same for every key, so each is checked in full once and only its headers change. */
function searchesBy(nextClient: () => Client): () => CheckedCall {
  const nextSearch = cycle(
    citySearches.map((search) => checked(dealsCall(modernClient("gateway", ""), search), dealsIn)),
  );
  return () => ({ ...nextSearch(), headers: dealsCall(nextClient(), {}).headers });
}

export function measureManyKeys(bench: Bench): Promise<Findings> {
  return bench.withStage({ gateway: bench.gateway() }, async (stage) => {
    await fillListings(await stage.miniflare.getD1Database("DB", "gateway"), 0, LISTINGS, CITIES);
    const clients = await issueKeys(stage);
    await using many = await stage.copy();
    const at = await many.server();

    const [startedAt, unused, nextPlace] = [performance.now(), new Set(clients), cycle([...clients.keys()])];
    const joined = (): number => (EMAILS.length * (performance.now() - startedAt)) / (JOINING_SECONDS * 1000);
    const next = searchesBy(() => {
      let place = nextPlace();
      while (place % EMAILS.length > joined()) place = nextPlace();
      const client = clients[place] as Client;
      unused.delete(client);
      return client;
    });
    console.error("  using every key once");
    let earlierCalls = 0;
    while (unused.size > 0) earlierCalls += (await applyLoad(at.url, next, 1)).calls;

    const series = await takeTurns(
      stage,
      {
        one_key: {
          next: searchesBy(cycle(clients.slice(0, 1))),
          verify: (own, calls) => assertMetered(own, "gateway", EMAILS.slice(0, 1), calls),
        },
        keys_10k: {
          at,
          next,
          share: SHARE,
          verify: (_, calls) => assertMetered(many, "gateway", EMAILS, earlierCalls + calls),
        },
      },
      { rounds: bench.rounds, seconds: bench.seconds / 2 },
    );
    return { figures: speedRatios("keys_10k_vs_one", series.keys_10k, series.one_key), loads: summarise(series) };
  });
}
