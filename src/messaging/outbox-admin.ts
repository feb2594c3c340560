// The outbox as the operator sees it: what each message is and how it fared, never what it holds.
import * as z from "zod";
import { auditStatement } from "../platform/audit/audit-log.ts";
import { HttpError } from "../platform/errors.ts";
import { type Page, pageQuery, selectPage } from "../platform/paging.ts";
import type { Runtime } from "../platform/runtime.ts";
import { contains, searchText } from "../platform/search.ts";
import { ALWAYS, allOf, type Sql, selectRow, sql, transact } from "../platform/sql.ts";
import { DAY_MS, isoTime } from "../platform/time.ts";
import { composeEmail } from "./email-layout.tsx";
import { type Channel, dropStatement, emailStatement, newMessageId } from "./outbox.ts";
import { allFinished, sendDue, sendNow } from "./sender.ts";

/** On each channel. Both together stay within the free plan's 50 queries and 50 subrequests. */
const SENT_PER_RETRY = 12;
const UNSENT = sql`status IN ('pending', 'failed')`;

export const outboxQuery = pageQuery.extend({
  /** `unsent` is `pending` and `failed` together. */
  status: z.enum(["unsent", "pending", "failed", "sent", "dropped"]).optional(),
  channel: z.enum(["email", "telegram"]).optional(),
  search: searchText,
});

export interface MessageView {
  id: string;
  channel: Channel;
  kind: string;
  about: string | null;
  /** Null for the operator's chat. */
  recipient: string | null;
  summary: string;
  /** `pending` will be tried again, `failed` only when the operator retries, and `dropped` never. */
  status: "pending" | "sent" | "failed" | "dropped";
  attempts: number;
  last_error: string | null;
  created_at: string;
  next_attempt_at: string | null;
  sent_at: string | null;
}

export interface RetryReport {
  sent: number;
  /** Tried again, in vain. */
  failed: number;
  /** All that are still unsent, whether or not this call got to them. */
  unsent: number;
}

const VIEW_COLUMNS = sql`id, channel, kind, about, recipient, summary, status, attempts, last_error, created_at,
  iif(status = 'pending', next_attempt_at, NULL) AS next_attempt_at, sent_at`;

export function listOutbox(runtime: Runtime, query: z.output<typeof outboxQuery>): Promise<Page<MessageView>> {
  const { status, channel, search } = query;
  const filter = allOf(
    status && (status === "unsent" ? UNSENT : sql`status = ${status}`),
    channel && sql`channel = ${channel}`,
    search && contains(search, sql`id`, sql`about`, sql`recipient`, sql`summary`),
  );
  return selectPage<MessageView>(runtime.db, sql`SELECT seq, ${VIEW_COLUMNS} FROM outbox WHERE ${filter}`, query);
}

export async function countUnsent({ db }: Runtime): Promise<Record<"pending" | "failed", number>> {
  const counts = await selectRow<Record<"pending" | "failed", number>>(
    db,
    sql`SELECT count(*) FILTER (WHERE status = 'pending') AS pending, count(*) FILTER (WHERE status = 'failed') AS failed
      FROM outbox WHERE ${UNSENT}`,
  );
  return counts ?? { pending: 0, failed: 0 };
}

/** Makes every unsent message due, and sends as many as one request may. The cron sends the rest. */
export async function retryOutbox(runtime: Runtime, actor: string): Promise<RetryReport> {
  await transact(runtime.db, retryStatements(actor, "all", ALWAYS));
  const lanes = [sendDue(runtime, "email", SENT_PER_RETRY), sendDue(runtime, "telegram", SENT_PER_RETRY)];
  const outcomes = (await allFinished(lanes)).flat();
  const failed = outcomes.filter(({ failure }) => failure).length;
  const counts = await countUnsent(runtime);
  return { sent: outcomes.length - failed, failed, unsent: counts.pending + counts.failed };
}

/** A message that has been sent is not sent again. */
export async function retryMessage(runtime: Runtime, actor: string, id: string): Promise<MessageView> {
  const message = await findMessage(runtime, id);
  if (message.status === "sent") return message;
  if (message.status === "dropped") throw new HttpError(409, `That message was dropped. ${message.last_error}`);
  await transact(runtime.db, retryStatements(actor, id, sql`id = ${id}`));
  await sendNow(runtime, message.channel, [id]);
  return findMessage(runtime, id);
}

/** Gives up on a message, and erases what it holds. */
export async function discardMessage(runtime: Runtime, actor: string, id: string): Promise<MessageView> {
  await transact(runtime.db, [
    auditStatement(
      { actor, action: "outbox.discard", subject: id },
      sql`EXISTS (SELECT 1 FROM outbox WHERE id = ${id} AND ${UNSENT})`,
    ),
    dropStatement(sql`id = ${id}`, "The operator discarded it."),
  ]);
  const message = await findMessage(runtime, id);
  if (message.status === "sent") throw new HttpError(409, "That message has already been sent.");
  return message;
}

/** The only way to learn whether Postmark takes EMAIL_FROM. */
export async function sendTestEmail(runtime: Runtime, actor: string, to: string): Promise<MessageView> {
  const { db, settings } = runtime;
  const id = newMessageId();
  const content = composeEmail(settings, `A test from ${settings.SERVICE_NAME}`, [
    { paragraph: "The gateway can send email. This message's headers show whether DKIM and SPF passed." },
  ]);
  await transact(db, [
    await emailStatement(settings, { id, kind: "test", expiresAtMs: Date.now() + DAY_MS }, { to, ...content }),
    auditStatement({ actor, action: "outbox.test", subject: id, details: { to } }),
  ]);
  await sendNow(runtime, "email", [id]);
  return findMessage(runtime, id);
}

/** Leases stand, so a message that is being sent at this moment is not sent twice. */
function retryStatements(actor: string, subject: string, where: Sql): Sql[] {
  const now = isoTime();
  return [
    sql`UPDATE outbox SET status = 'pending', next_attempt_at = min(next_attempt_at, ${now})
      WHERE ${where} AND ${UNSENT} AND (status = 'failed' OR next_attempt_at > ${now})`,
    sql`UPDATE telegram_chats SET quiet_until = NULL`,
    auditStatement({ actor, action: "outbox.retry", subject }),
  ];
}

async function findMessage({ db }: Runtime, id: string): Promise<MessageView> {
  const message = await selectRow<MessageView>(db, sql`SELECT ${VIEW_COLUMNS} FROM outbox WHERE id = ${id}`);
  if (!message) throw new HttpError(404, "No message has that id. `outbox list` shows them.");
  return message;
}
