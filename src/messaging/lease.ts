// A sender takes a lease on a message before it sends, and ends the lease by recording the outcome. A lease that is
// never ended lapses, and the message is due again.
import type { Settings } from "../platform/settings.ts";
import { ALWAYS, type Sql, sql } from "../platform/sql.ts";
import { DAY_MS, isoTime, MINUTE_MS, SECOND_MS } from "../platform/time.ts";
import { type Channel, newMessageId, noteStatement, usesTelegram } from "./outbox.ts";
import type { Failure, Outcome } from "./service-call.ts";
import { currentChat, rememberChatStatement } from "./telegram-chat.ts";
import { escaped, inline, lines } from "./telegram-text.ts";
import type { LeasedMessage } from "./transport.ts";

/** Twice as long as the slowest attempt. */
const LEASE_MS = MINUTE_MS;
const FIRST_DELAY_MS = 30 * SECOND_MS;
const LONGEST_DELAY_MS = 60 * MINUTE_MS;
/** With the delays above, about a day. */
const MAX_ATTEMPTS = 31;

/** Leases the next due message, of `ids` if given, and selects it. Running them twice leases no second one. */
export function leaseStatements(settings: Settings, channel: Channel, lease: string, ids?: readonly string[]): Sql[] {
  const now = isoTime();
  const mayWrite =
    channel === "telegram"
      ? sql`NOT EXISTS (SELECT 1 FROM telegram_chats WHERE configured_id = ${settings.TELEGRAM_CHAT_ID} AND quiet_until > ${now})`
      : ALWAYS;
  // The plans are forced, since SQLite would otherwise walk a whole backlog to find one message.
  const candidates = ids
    ? sql`json_each(${JSON.stringify(ids)}) wanted CROSS JOIN outbox ON outbox.id = wanted.value`
    : sql`outbox INDEXED BY outbox_due`;
  return [
    sql`UPDATE outbox
      SET lease = ${lease}, leased_until = ${isoTime(Date.now() + LEASE_MS)}, attempts = attempts + 1, unanswered = unanswered + 1
      WHERE ${mayWrite} AND NOT EXISTS (SELECT 1 FROM outbox WHERE lease = ${lease}) AND seq = (
        SELECT seq FROM ${candidates} WHERE status = 'pending' AND channel = ${channel} AND next_attempt_at <= ${now}
          AND coalesce(leased_until <= ${now}, 1) AND coalesce(expires_at > ${now}, 1)
        ORDER BY routine, next_attempt_at, seq LIMIT 1)`,
    sql`SELECT *, ${currentChat(settings)} AS chat FROM outbox WHERE lease = ${lease} AND payload IS NOT NULL`,
  ];
}

/** Running them twice changes nothing more. */
export function outcomeStatements(
  settings: Settings,
  message: LeasedMessage,
  outcome: Outcome & { movedTo?: string },
): Sql[] {
  const moved = outcome.movedTo ? [rememberChatStatement(settings, { movedTo: outcome.movedTo })] : [];
  if (outcome.failure) return [...moved, ...failureStatements(settings, message, outcome)];
  // Whoever holds the lease by now, it did go.
  const sent = sql`UPDATE outbox SET status = 'sent', payload = NULL, sent_at = ${isoTime()}, receipt = ${outcome.receipt},
    last_error = NULL, lease = NULL, leased_until = NULL WHERE id = ${message.id}`;
  return [...moved, sent];
}

function failureStatements(settings: Settings, message: LeasedMessage, outcome: Failure): Sql[] {
  const { failure, retryAfterSeconds } = outcome;
  const exhausted = failure !== "permanent" && message.attempts >= MAX_ATTEMPTS;
  const final = failure === "permanent" || exhausted;
  const reason = exhausted ? `Gave up after ${message.attempts} attempts. ${outcome.reason}` : outcome.reason;
  const delayMs = retryAfterSeconds
    ? Math.min(Math.max(retryAfterSeconds, 1) * SECOND_MS, DAY_MS)
    : Math.min(FIRST_DELAY_MS * 2 ** (message.attempts - 1), LONGEST_DELAY_MS);
  const nextAttempt = isoTime(Date.now() + (final ? 0 : delayMs));
  const stillOurs = sql`lease = ${message.lease} AND status = 'pending'`;

  const statements: Sql[] = [];
  if (message.channel === "telegram" && failure === "throttled") {
    statements.push(rememberChatStatement(settings, { quietUntil: nextAttempt }));
  }
  if (message.channel === "email" && final && usesTelegram(settings)) {
    statements.push(alertStatement(message, reason, stillOurs));
  }
  statements.push(sql`UPDATE outbox SET status = ${final ? "failed" : "pending"}, last_error = ${reason},
    next_attempt_at = ${nextAttempt}, unanswered = unanswered - ${failure !== "unanswered"}, lease = NULL, leased_until = NULL
    WHERE ${stillOurs}`);
  return statements;
}

/** Tells the operator, once for each email, however often they retry it. */
function alertStatement({ id, recipient, summary }: LeasedMessage, reason: string, stillOurs: Sql): Sql {
  const text = lines(
    "<b>An email could not be sent</b>",
    `To ${inline(recipient ?? "")}: ${escaped(summary)}`,
    escaped(reason),
    `Once that is put right: <code>edgewicket outbox retry ${id}</code>`,
  );
  return noteStatement(
    { id: newMessageId(), kind: "alert", about: id, summary: `An email to ${recipient} could not be sent` },
    text,
    sql`EXISTS (SELECT 1 FROM outbox WHERE ${stillOurs}) AND NOT EXISTS (SELECT 1 FROM outbox WHERE about = ${id})`,
  );
}
