// A request's message in Telegram: first with its buttons, then edited as the outcome becomes known.
import { dropStatement, type TelegramMessage, telegramStatement, usesTelegram } from "../../messaging/outbox.ts";
import { sendSoon } from "../../messaging/sender.ts";
import { block, escaped, inline, lines } from "../../messaging/telegram-text.ts";
import { sha256Hex } from "../../platform/digest.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Settings } from "../../platform/settings.ts";
import { type Sql, selectRows, sql, transact } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import { describeHistory, describeOutcome, STATUS_TITLES } from "./describe.ts";
import { type History, outcomeNow, type RequestRow, type RequestView, requestRowsQuery, toView } from "./requests.ts";

export const NOTICE_KIND = "request";

const OUTCOME_KIND = "outcome";
const EDITS_PER_CRON = 8;

type Requester = Pick<RequestView, "id" | "email" | "name" | "building">;
type NotifiedRow = RequestRow & { notice: string | null };

function requesterLines({ email, name, building }: Requester): string {
  return lines(name && `Name: ${inline(name)}`, `Email: ${inline(email)}`, building && `Building:\n${block(building)}`);
}

export function requestNotification(
  settings: Settings,
  request: Requester,
  history: History,
  link: string,
): TelegramMessage {
  return {
    text: lines(
      `<b>Access request for ${escaped(settings.SERVICE_NAME)}</b>`,
      requesterLines(request),
      describeHistory(history),
      // In the text, because Telegram refuses the whole message if it dislikes a button's address, such as localhost.
      `<a href="${escaped(link)}">Decide in a browser</a>`,
    ),
    buttons: [
      { text: "Approve", callback_data: `approve:${request.id}` },
      { text: "Deny", callback_data: `deny:${request.id}` },
    ],
  };
}

/** Edits the request's message, or the one with the receipt `pressed`. Each outcome is shown once, whoever asks. */
export async function showOutcome(runtime: Runtime, id: string, pressed?: string): Promise<void> {
  if (!usesTelegram(runtime.settings)) return;
  const rows = await selectNotified(runtime, sql`r.id = ${id}`, pressed);
  // Whoever is sending the email will have more to say in a moment.
  const settled = rows.filter((row) => toView(row).delivery?.status !== "sending");
  const ids = await queueEdits(runtime, settled, pressed);
  if (ids.length > 0) sendSoon(runtime, "telegram", ids);
}

/** Catches up with what happened since the decision, or what an instance that died never showed. */
export async function showLateOutcomes(runtime: Runtime): Promise<void> {
  const stale = sql`r.shown_outcome IS NOT NULL AND r.shown_outcome != ${outcomeNow()} AND o.status IS NOT 'pending'`;
  await queueEdits(runtime, await selectNotified(runtime, stale));
}

/** Leaves out a request whose message is on its way to Telegram, as there is nothing to edit yet unless it was pressed. */
function selectNotified({ db }: Runtime, where: Sql, pressed?: string): Promise<NotifiedRow[]> {
  return selectRows<NotifiedRow>(
    db,
    sql`SELECT request.*, n.receipt AS notice FROM (${requestRowsQuery(where)}) request
      LEFT JOIN outbox n ON n.about = request.id AND n.kind = ${NOTICE_KIND}
      WHERE ${pressed !== undefined} OR coalesce(n.leased_until <= ${isoTime()}, 1) LIMIT ${EDITS_PER_CRON}`,
  );
}

async function queueEdits(
  { db, settings }: Runtime,
  rows: readonly NotifiedRow[],
  pressed?: string,
): Promise<string[]> {
  const ids: string[] = [];
  const statements: Sql[] = [];
  for (const row of rows) {
    const stillSo = sql`EXISTS (SELECT 1 FROM (${requestRowsQuery(sql`r.id = ${row.id}`)}) WHERE outcome = ${row.outcome})`;
    const mayChange = row.email_status === "pending" || row.email_status === "failed";
    statements.push(
      sql`UPDATE access_requests SET shown_outcome = ${mayChange ? row.outcome : null} WHERE id = ${row.id} AND ${stillSo}`,
    );
    const replaces = pressed ?? row.notice;
    if (!replaces || !usesTelegram(settings)) continue;
    const id = `msg_${(await sha256Hex(`${row.id} ${replaces} ${row.outcome}`)).slice(0, 20)}`;
    const title = STATUS_TITLES[row.status];
    const envelope = { id, kind: OUTCOME_KIND, about: row.id, summary: `${title}: ${row.email}`, routine: true };
    const text = lines(`<b>${title}</b>`, requesterLines(row), escaped(describeOutcome(toView(row))));
    ids.push(id);
    statements.push(
      // Sent late, an older edit would overwrite this one.
      dropStatement(
        sql`about = ${row.id} AND kind = ${OUTCOME_KIND} AND id != ${id} AND ${stillSo}`,
        "A later outcome replaced it.",
      ),
      await telegramStatement(settings, envelope, { text, replaces }, stillSo),
    );
  }
  await transact(db, statements);
  return ids;
}
