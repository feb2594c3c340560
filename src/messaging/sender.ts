import { randomHex } from "../platform/digest.ts";
import { logEvent } from "../platform/log.ts";
import type { Runtime } from "../platform/runtime.ts";
import { type Sql, sql, transact } from "../platform/sql.ts";
import { isoTime, SECOND_MS } from "../platform/time.ts";
import { leaseStatements, outcomeStatements } from "./lease.ts";
import { type Channel, dropStatement } from "./outbox.ts";
import type { Outcome } from "./service-call.ts";
import type { LeasedMessage } from "./transport.ts";

/**
 * A message takes one D1 query and one or two calls to its service. These leave room for the cron's other jobs within
 * the free plan's 50 of each.
 */
const SENT_PER_CRON: Record<Channel, number> = { email: 5, telegram: 8 };
/** A longer retry_after is left to the cron. */
const MAX_WAIT_SECONDS = 5;
/** A timer that ends a moment early would find nothing due. */
const TIMER_SLACK_MS = 50;

/** For statements that can safely run twice, since D1 can fail after committing as well as before. */
export function transactOrRepeat<Row>(db: D1Database, statements: readonly Sql[]): Promise<Row[]> {
  return transact<Row>(db, statements).catch(() => transact<Row>(db, statements));
}

/** Sends due messages one by one, and stops early if the service is down or asks for a pause. */
export async function sendDue(
  runtime: Runtime,
  channel: Channel,
  limit: number,
  ids?: readonly string[],
): Promise<Outcome[]> {
  const { db, settings } = runtime;
  const leaseNext = (): Sql[] => leaseStatements(settings, channel, randomHex(10), ids);
  const outcomes: Outcome[] = [];
  let [message] = await transactOrRepeat<LeasedMessage>(db, leaseNext());
  while (message) {
    const { transmit } = await import("./transport.ts");
    const outcome = await transmit(settings, message);
    outcomes.push(outcome);
    if (outcome.failure) logEvent("message_failed", { message_id: message.id, channel, reason: outcome.reason });
    const stop = outcomes.length >= limit || outcome.failure === "unanswered" || outcome.failure === "throttled";
    // One query records this message and leases the next.
    const statements: Sql[] = [...outcomeStatements(settings, message, outcome), ...(stop ? [] : leaseNext())];
    [message] = await transactOrRepeat<LeasedMessage>(db, statements);
  }
  return outcomes;
}

/** Tries these messages now. What fails is left to the cron. */
export function sendNow(runtime: Runtime, channel: Channel, ids: readonly string[]): Promise<Outcome[]> {
  return sendDue(runtime, channel, ids.length, ids);
}

/** Tries these messages after the response. */
export function sendSoon(runtime: Runtime, channel: Channel, ids: readonly string[]): void {
  const send = async (): Promise<void> => {
    const last = (await sendNow(runtime, channel, ids)).at(-1);
    const seconds = last?.failure && last.retryAfterSeconds;
    if (!seconds || seconds > MAX_WAIT_SECONDS) return;
    await scheduler.wait(Math.max(seconds, 1) * SECOND_MS + TIMER_SLACK_MS);
    await sendNow(runtime, channel, ids);
  };
  runtime.defer("send", send());
}

export async function drainOutbox(runtime: Runtime): Promise<void> {
  const tidying = transact(runtime.db, [
    dropStatement(sql`expires_at <= ${isoTime()}`, "It expired before it could be sent."),
  ]);
  await allFinished([
    tidying,
    sendDue(runtime, "email", SENT_PER_CRON.email),
    sendDue(runtime, "telegram", SENT_PER_CRON.telegram),
  ]);
}

/** As `Promise.all`, but one failure does not end the invocation while another sender is in mid-call. */
export async function allFinished<T>(work: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}
