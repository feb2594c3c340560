// Usage as D1 holds it, for reports. The Meter is the only writer.
import * as z from "zod";
import { builderAddress } from "../../platform/email-address.ts";
import { logFault } from "../../platform/log.ts";
import { type Page, type PageQuery, selectPage } from "../../platform/paging.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { allOf, type Sql, selectRows, sql } from "../../platform/sql.ts";
import { isoTime, MINUTE_MS } from "../../platform/time.ts";
import { markChanged } from "../keys/key-store.ts";
import { askMeter, type UsageCount } from "./protocol.ts";

/** The free plan allows a request few calls to other services. */
const MAX_FLUSHED_FOR_A_REPORT = 20;

interface Flush {
  builderId: string;
  usage: UsageCount[];
  lastUsed: { id: string; at: number }[];
  month: string;
  monthCalls: number;
}

export function flushStatements({ builderId, usage, lastUsed, month, monthCalls }: Flush): Sql[] {
  const newlyReached = sql`id = ${builderId} AND monthly_calls <= ${monthCalls} AND quota_reached_in IS NOT ${month}`;
  return [
    ...usage.map(
      ({ day, tool, calls, errors, cached }) => sql`INSERT INTO usage (builder_id, day, tool, calls, errors, cached)
        VALUES (${builderId}, ${day}, ${tool}, ${calls}, ${errors}, ${cached})
        ON CONFLICT (builder_id, day, tool) DO UPDATE SET calls = excluded.calls, errors = excluded.errors, cached = excluded.cached
        WHERE excluded.calls > calls`,
    ),
    sql`UPDATE api_keys SET last_used_at = used.value
      FROM json_each(${JSON.stringify(Object.fromEntries(lastUsed.map(({ id, at }) => [id, isoTime(at)])))}) used
      WHERE api_keys.id = used.key AND coalesce(last_used_at, '') < used.value`,
    // A spent quota goes into the keys' records, so that an isolate which has never asked the Meter refuses too.
    sql`UPDATE api_keys SET ${markChanged()} WHERE status = 'active' AND builder_id = (SELECT id FROM builders WHERE ${newlyReached})`,
    sql`UPDATE builders SET quota_reached_in = ${month} WHERE ${newlyReached}`,
  ];
}

export const usageFilter = z.object({
  email: builderAddress.optional(),
  tool: z.string().optional(),
  from: z.iso.date("must look like 2027-03-01").optional(),
  to: z.iso.date("must look like 2027-03-31").optional(),
});
export type UsageFilter = z.output<typeof usageFilter>;

export type UsageView = UsageCount & { email: string };

function usageQuery({ email, tool, from, to }: UsageFilter): Sql {
  const filter = allOf(
    email && sql`b.email = ${email}`,
    tool && sql`u.tool = ${tool}`,
    from && sql`u.day >= ${from}`,
    to && sql`u.day <= ${to}`,
  );
  return sql`SELECT u.seq, u.day, b.email, u.tool, u.calls, u.errors, u.cached
    FROM usage u JOIN builders b ON b.id = u.builder_id WHERE ${filter}`;
}

export async function listUsage(runtime: Runtime, query: UsageFilter & PageQuery): Promise<Page<UsageView>> {
  if (query.cursor === undefined) await flushActiveMeters(runtime, query.email);
  return selectPage<UsageView>(runtime.db, usageQuery(query), query);
}

export interface UsageTotal {
  key: string;
  calls: number;
  errors: number;
}

const GROUPS = { day: sql`day`, tool: sql`tool`, builder: sql`email` };

/** The busiest first. */
export function totalUsage(
  db: D1Database,
  by: keyof typeof GROUPS,
  filter: UsageFilter,
  limit: number,
): Promise<UsageTotal[]> {
  return selectRows<UsageTotal>(
    db,
    sql`SELECT ${GROUPS[by]} AS key, sum(calls) AS calls, sum(errors) AS errors FROM (${usageQuery(filter)})
      GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${limit}`,
  );
}

/** Brings a report up to the second, for one builder or for those who have just been active. */
export async function flushActiveMeters({ db, env }: Runtime, email?: string): Promise<void> {
  if (!env.METER) return;
  const builders = await selectRows<{ id: string }>(
    db,
    email
      ? sql`SELECT id FROM builders WHERE email = ${email}`
      : sql`SELECT DISTINCT builder_id AS id FROM api_keys WHERE last_used_at > ${isoTime(Date.now() - 2 * MINUTE_MS)}
          ORDER BY last_used_at DESC LIMIT ${MAX_FLUSHED_FOR_A_REPORT}`,
  );
  await Promise.all(
    builders.map(({ id }) =>
      askMeter(env, id, (meter) => meter.flush()).catch((error) => logFault("usage_flush_failed", error)),
    ),
  );
}
