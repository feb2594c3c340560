// Anyone can ask for access, so what a flood of requests can store, and send to the operator, is bounded.
import { dropStatement, newMessageId, noteStatement } from "../../messaging/outbox.ts";
import { escaped } from "../../messaging/telegram-text.ts";
import { HttpError } from "../../platform/errors.ts";
import type { Settings } from "../../platform/settings.ts";
import { sign } from "../../platform/signing.ts";
import { type Sql, sql } from "../../platform/sql.ts";
import { isoTime, MINUTE_MS } from "../../platform/time.ts";

export const MAX_PENDING = 500;
const MAX_PENDING_PER_SENDER = 50;
/** Undecided requests of the last hour that have a message of their own. One sender cannot take them all. */
const MAX_NOTICES = 10;
const MAX_NOTICES_PER_SENDER = 8;
const NOTICE_WINDOW_MS = 60 * MINUTE_MS;
const DIGEST_INTERVAL_MINUTES = 30;
const DIGEST = "request-digest";

/** The same for every request from one network address, which it does not reveal. */
export async function senderOf(settings: Settings, network: string): Promise<string> {
  return `from_${(await sign(settings, "request-sender", network)).slice(0, 12)}`;
}

export type Cap = "sender" | "all";

/** SQL for the `Cap` that leaves no room for another request, or NULL. */
export function capReached(sender: string | undefined): Sql {
  return sql`iif((SELECT count(*) FROM access_requests WHERE status = 'pending' AND sender = ${sender}) >= ${MAX_PENDING_PER_SENDER},
    'sender', iif((SELECT count(*) FROM access_requests WHERE status = 'pending') >= ${MAX_PENDING}, 'all', NULL))`;
}

export function noRoom(cap: Cap): HttpError {
  const waiting =
    cap === "sender" ? `${MAX_PENDING_PER_SENDER} requests from your network address` : `${MAX_PENDING} requests`;
  return new HttpError(
    429,
    `Your request was not saved: ${waiting} are waiting for a decision, which is the limit. Try again later.`,
    { headers: { "Retry-After": "3600" } },
  );
}

/** True in SQL if the next request is left to a digest. Deciding a request makes room for another's message. */
export function noticesAreUsedUp(sender: string | undefined): Sql {
  return sql`(SELECT count(*) >= ${MAX_NOTICES} OR count(*) FILTER (WHERE sender = ${sender}) >= ${MAX_NOTICES_PER_SENDER}
    FROM access_requests WHERE status = 'pending' AND digested = 0 AND created_at > ${isoTime(Date.now() - NOTICE_WINDOW_MS)})`;
}

/** Brings the digest that waits for the cron up to date, or queues one. */
export function digestStatements({ SERVICE_NAME }: Settings, origin: string, onlyIf: Sql): Sql[] {
  const heading = `<b>Many access requests for ${escaped(SERVICE_NAME)}</b>\n`;
  const full = `\nThat is the limit, so new requests are refused until you decide some.`;
  const link = `\n<a href="${escaped(`${origin}/admin/requests`)}">Review them, or deny them together</a>`;
  const text = sql`(SELECT ${heading} || count(*) || ' are waiting, ' || sum(digested) || ' of them with no message here.'
    || iif(count(*) >= ${MAX_PENDING}, ${full}, '') || ${link} FROM access_requests WHERE status = 'pending')`;
  const waiting = sql`about = ${DIGEST} AND status = 'pending' AND lease IS NULL`;
  const notBefore = sql`max(${isoTime()}, coalesce((
    SELECT strftime('%Y-%m-%dT%H:%M:%fZ', max(coalesce(sent_at, next_attempt_at)), ${`+${DIGEST_INTERVAL_MINUTES} minutes`})
    FROM outbox WHERE about = ${DIGEST} AND status != 'dropped'), ''))`;
  const envelope = { id: newMessageId(), kind: DIGEST, about: DIGEST, summary: "Many access requests", routine: true };
  return [
    sql`UPDATE outbox SET payload = json_object('text', ${text}) WHERE ${onlyIf} AND ${waiting}`,
    noteStatement(
      { ...envelope, notBefore },
      text,
      sql`${onlyIf} AND NOT EXISTS (SELECT 1 FROM outbox WHERE ${waiting})`,
    ),
  ];
}

export function dropEmptyDigestStatement(): Sql {
  return dropStatement(
    sql`about = ${DIGEST} AND NOT EXISTS (SELECT 1 FROM access_requests WHERE status = 'pending' AND digested = 1)`,
    "Its requests were decided first.",
  );
}
