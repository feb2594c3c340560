// Tests the benchmark itself: the gateway against itself, and against itself with a twentieth more work.
import { setTimeout as sleep } from "node:timers/promises";
import { fillListings } from "../../test/support/generated-listings.ts";
import { checked, dealsCall, dealsIn, modernClient } from "../calls.ts";
import { cycle, send } from "../load.ts";
import { type Contender, speedRatios, summarise, takeTurns } from "../rounds.ts";
import type { Server } from "../stage.ts";
import { type Bench, CITIES, citySearches, type Findings, LISTINGS } from "./measure.ts";

const CALLS_PER_EXTRA = 20;

export function measureControl(bench: Bench): Promise<Findings> {
  return bench.withStage({ gateway: bench.gateway() }, async (stage) => {
    await fillListings(await stage.miniflare.getD1Database("DB", "gateway"), 0, LISTINGS, CITIES);
    const client = modernClient("gateway", await stage.issueKey("gateway", "control@example.com"));
    const calls = citySearches.map((search) => checked(dealsCall(client, search), dealsIn));
    const extras: Promise<void>[] = [];

    /** The extra calls are the same as the others, and go uncounted. Delayed ones mostly fall in others' turns. */
    const burdened = (at: Server, delayMs: number): Contender => {
      const next = cycle(calls);
      const sendExtra = async (): Promise<void> => {
        if (delayMs > 0) await sleep(delayMs);
        const call = next();
        call.check(await send(at.url, call));
      };
      let count = 0;
      return {
        at,
        next() {
          if (++count % CALLS_PER_EXTRA === 0) extras.push(sendExtra());
          return next();
        },
      };
    };
    await using more = await stage.copy();
    await using later = await stage.copy();
    const series = await takeTurns(
      stage,
      {
        control: cycle(calls),
        control_same: cycle(calls),
        control_more: burdened(await more.server(), 0),
        control_more_later: burdened(await later.server(), 1000),
      },
      bench,
    );
    await Promise.all(extras);
    return {
      figures: {
        ...speedRatios("control_same", series.control, series.control_same),
        ...speedRatios("control_5_percent", series.control, series.control_more),
        ...speedRatios("control_5_percent_deferred", series.control, series.control_more_later),
      },
      loads: summarise(series),
    };
  });
}
