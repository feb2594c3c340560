// Which attempt runs a call that has an idempotency key, and what its repeats are told.
import * as z from "zod";
import { ALWAYS, type Sql, sql } from "../../platform/sql.ts";
import { DAY_MS, isoTime } from "../../platform/time.ts";

export const REMEMBERED_MS = DAY_MS;

export interface IdempotentRequest {
  /** The same only for one builder's same tool, key, arguments and forwarded headers. */
  id: string;
  /** The caller's. A result is given again only to a key with the same ones. */
  scopes: string;
  /** Whether running it twice does no harm, so that a retry may settle a doubt. */
  isRepeatable: boolean;
}

interface Attempt {
  id: string;
  expiresAt: number;
  idempotency?: IdempotentRequest;
}

const earlierCall = z.object({
  state: z.enum(["running", "done", "in_doubt"]),
  scopes: z.string(),
  charge_id: z.string().nullable(),
  /** Whether the operator has settled its doubt by charging it. */
  is_confirmed: z.coerce.boolean(),
  result: z.string().nullable(),
});
export type EarlierCall = z.output<typeof earlierCall>;

/** A running attempt is never replaced here, however old: the cron decides what became of it. */
export function claimStatement({ id, expiresAt }: Attempt, request: IdempotentRequest, onlyIf: Sql): Sql {
  const wasVoided = sql`EXISTS (SELECT 1 FROM charges c WHERE c.id = idempotent_calls.charge_id AND c.voided_at IS NOT NULL)`;
  return sql`INSERT INTO idempotent_calls (id, call, scopes, state, expires_at)
    SELECT ${request.id}, ${id}, ${request.scopes}, 'running', ${isoTime(expiresAt)} WHERE ${onlyIf}
    ON CONFLICT (id) DO UPDATE SET call = excluded.call, scopes = excluded.scopes, state = 'running', charge_id = NULL,
      result = NULL, expires_at = excluded.expires_at
    WHERE (state != 'running' AND expires_at <= ${isoTime()})
      OR (state = 'in_doubt' AND (${request.isRepeatable} OR ${wasVoided}))`;
}

export function ownsClaim({ id, idempotency: request }: Attempt): Sql {
  return request ? sql`EXISTS (SELECT 1 FROM idempotent_calls WHERE id = ${request.id} AND call = ${id})` : ALWAYS;
}

/** JSON for `readEarlierCall`, or NULL unless another attempt has this one's idempotency key. */
export function earlierCallColumn({ id, idempotency: request }: Attempt): Sql {
  if (!request) return sql`NULL`;
  return sql`(SELECT json_object('state', state, 'scopes', scopes, 'charge_id', charge_id, 'result', result,
      'is_confirmed', EXISTS (SELECT 1 FROM charges c WHERE c.id = i.charge_id AND c.hold IS NULL))
    FROM idempotent_calls i WHERE id = ${request.id} AND call != ${id})`;
}

export function readEarlierCall(json: string): EarlierCall {
  return earlierCall.parse(JSON.parse(json));
}
