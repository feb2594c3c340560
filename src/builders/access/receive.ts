import { newMessageId, telegramStatement, usesTelegram } from "../../messaging/outbox.ts";
import { sendSoon, transactOrRepeat } from "../../messaging/sender.ts";
import { randomId } from "../../platform/digest.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { ALWAYS, type Sql, sql } from "../../platform/sql.ts";
import { DAY_MS, isoTime } from "../../platform/time.ts";
import { approvalLink } from "./approval-link.ts";
import { type Cap, capReached, digestStatements, noRoom, noticesAreUsedUp, senderOf } from "./flood.ts";
import { NOTICE_KIND, requestNotification } from "./notifications.ts";
import { readHistory } from "./requests.ts";
import type { Submission } from "./submission.ts";

const PENDING_MS = 30 * DAY_MS;

/**
 * Stores the request and tells the operator, unless it is a redelivery or the address has one pending. The caller is
 * not told which, and waits for the same work either way. A request that there is no room for is refused aloud.
 */
export async function receiveRequest(
  runtime: Runtime,
  origin: string,
  submission: Submission,
  network?: string,
): Promise<void> {
  const { db, settings } = runtime;
  const { email, name, building, source, submissionId } = submission;
  const id = randomId("req");
  const messageId = newMessageId();
  const expiresAtMs = Date.now() + PENDING_MS;
  const sender = network && (await senderOf(settings, network));
  const stored = sql`EXISTS (SELECT 1 FROM access_requests WHERE id = ${id})`;
  const digested = sql`(SELECT digested FROM access_requests WHERE id = ${id})`;
  const refusedBy = sql`iif(${stored}, NULL, ${capReached(sender)})`;

  const statements = [
    ...expiryStatements(sql`email = ${email}`),
    sql`INSERT INTO access_requests (id, email, name, building, source, status, created_at, expires_at, sender, digested)
      SELECT ${id}, ${email}, ${name}, ${building}, ${source}, 'pending', ${isoTime()}, ${isoTime(expiresAtMs)},
        ${sender}, ${noticesAreUsedUp(sender)}
      WHERE ${capReached(sender)} IS NULL AND NOT EXISTS (SELECT 1 FROM form_submissions WHERE id = ${submissionId} AND email = ${email})
      ON CONFLICT DO NOTHING`,
  ];
  if (submissionId) {
    statements.push(
      sql`INSERT INTO form_submissions (id, email, created_at)
        SELECT ${submissionId}, ${email}, ${isoTime()} WHERE ${refusedBy} IS NULL ON CONFLICT DO NOTHING`,
    );
  }
  if (usesTelegram(settings)) {
    const link = await approvalLink(settings, origin, id, expiresAtMs);
    const notice = requestNotification(settings, { id, email, name, building }, await readHistory(db, email), link);
    const envelope = {
      id: messageId,
      kind: NOTICE_KIND,
      about: id,
      summary: `Access request from ${email}`,
      expiresAtMs,
    };
    statements.push(
      await telegramStatement(settings, envelope, notice, sql`${digested} = 0`),
      ...digestStatements(settings, origin, sql`${digested} = 1`),
    );
  }
  const [outcome] = await transactOrRepeat<{ queued: number; cap: Cap | null }>(db, [
    ...statements,
    sql`SELECT EXISTS (SELECT 1 FROM outbox WHERE id = ${messageId}) AS queued, ${refusedBy} AS cap`,
  ]);
  if (outcome?.cap) throw noRoom(outcome.cap);
  if (outcome?.queued) sendSoon(runtime, "telegram", [messageId]);
}

/** Ends the requests that nobody decided in time. */
export function expiryStatements(where: Sql = ALWAYS): Sql[] {
  const overdue = sql`${where} AND status = 'pending' AND expires_at <= ${isoTime()}`;
  return [
    sql`INSERT INTO audit_log (created_at, actor, action, subject, details)
      SELECT ${isoTime()}, 'system', 'request.expire', id, json_object('email', email) FROM access_requests WHERE ${overdue}`,
    sql`UPDATE access_requests SET status = 'expired', shown_outcome = '' WHERE ${overdue}`,
  ];
}
