// Finds out from Stripe what no webhook told.
import * as z from "zod";
import { allFinished } from "../../../messaging/sender.ts";
import { parseJson } from "../../../platform/json.ts";
import type { Runtime } from "../../../platform/runtime.ts";
import { type Sql, sql, transact } from "../../../platform/sql.ts";
import { DAY_MS, isoTime, MINUTE_MS, SECOND_MS } from "../../../platform/time.ts";
import { callStripe, isLive, listOf, PAGE_SIZE, StripeError } from "./api.ts";
import { EVENT_TYPES, event, objectOf } from "./objects.ts";
import { recordObjects } from "./record.ts";
import { readSessions } from "./top-ups.ts";

/** These keep a run within the free plan's subrequests. What is left waits for the next. */
const PAGES_PER_RUN = 3;
const SESSIONS_PER_RUN = 2;
/** An event can be listed a little after the time that it bears. */
const OVERLAP_MS = 5 * MINUTE_MS;
const RECHECK_MS = 10 * MINUTE_MS;
/** The slowest ways of paying take two weeks. Events go on being read for any that takes longer. */
const GIVE_UP_MS = 30 * DAY_MS;

/** A sweep reads the events since `from`, newest first. `after` is how far one has got that began at `startedAt`. */
const sweep = z.object({ from: z.number(), startedAt: z.number().optional(), after: z.string().optional() });
type Sweep = z.output<typeof sweep>;

export async function reconcile(runtime: Runtime): Promise<void> {
  const now = Date.now();
  const due = sql`SELECT session_id FROM top_ups WHERE status IN ('open', 'processing')
    AND checked_at <= ${isoTime(now - RECHECK_MS)} ORDER BY checked_at LIMIT ${SESSIONS_PER_RUN}`;
  const [state] = await transact<{ sweep: string | null; first_at: string | null; sessions: string }>(runtime.db, [
    sql`DELETE FROM stripe_reversals WHERE prune_at <= ${isoTime(now)}`,
    sql`UPDATE top_ups SET status = 'expired' WHERE status IN ('open', 'processing') AND created_at <= ${isoTime(now - GIVE_UP_MS)}`,
    sql`SELECT stripe_sweep AS sweep, iif(stripe_sweep IS NULL, (SELECT min(created_at) FROM top_ups), NULL) AS first_at,
      (SELECT json_group_array(session_id) FROM (${due})) AS sessions FROM ledger`,
  ]);
  const first = state?.first_at ? { from: Date.parse(state.first_at) - OVERLAP_MS } : undefined;
  const position = sweep.safeParse(parseJson(state?.sweep ?? "")).data ?? first;
  if (state && position)
    await allFinished([sweepEvents(runtime, position), readSessions(runtime, JSON.parse(state.sessions))]);
}

/** Of Stripe's lists only this one shows changes: the others are ordered by when an object was made. */
async function sweepEvents(runtime: Runtime, { from, startedAt = Date.now(), after }: Sweep): Promise<void> {
  const { settings } = runtime;
  let starting_after = after;
  for (let pages = 0; pages < PAGES_PER_RUN; pages += 1) {
    const query = {
      types: EVENT_TYPES,
      "created[gte]": Math.floor(from / SECOND_MS),
      limit: PAGE_SIZE,
      starting_after,
    };
    const page = await callStripe(settings, "GET", "events", query, listOf(event)).catch(async (error: unknown) => {
      // Stripe forgets an event after 30 days, and another account never had it.
      if (starting_after && error instanceof StripeError && error.code === "resource_missing")
        await transact(runtime.db, [savePosition({ from })]);
      throw error;
    });
    starting_after = page.has_more ? page.data.at(-1)?.id : undefined;
    const position = starting_after ? { from, startedAt, after: starting_after } : { from: startedAt - OVERLAP_MS };
    const objects = page.data.flatMap((each) => objectOf(each, isLive(settings)));
    await recordObjects(runtime, objects, [savePosition(position)]);
    if (!starting_after) return;
  }
}

function savePosition(position: Sweep): Sql {
  return sql`UPDATE ledger SET stripe_sweep = ${JSON.stringify(position)}`;
}
