// What the operator is told in Telegram about money. The figures are filled in by SQL, since only the transaction
// that makes a charge knows them.

import { dropStatement, noteStatement, usesTelegram } from "../../messaging/outbox.ts";
import { sendSoon } from "../../messaging/sender.ts";
import { block, escaped, inline, lines } from "../../messaging/telegram-text.ts";
import { clip } from "../../messaging/text.ts";
import { currencySymbol, decimalsOf, formatCents } from "../../platform/money.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Settings } from "../../platform/settings.ts";
import { type Sql, sql } from "../../platform/sql.ts";
import { DAY_MS, dayOf, monthOf, startOfNextMonth } from "../../platform/time.ts";
import type { KeyRecord } from "../keys/key-record.ts";
import type { SpendingSql } from "./budget.ts";

/** Calls can be charged faster than Telegram takes messages, so the backlog has to end somewhere. */
const CHARGE_NOTE_LIFETIME_MS = 7 * DAY_MS;

interface Note {
  id: Sql;
  statement: Sql;
}

interface Charged {
  id: string;
  tool: string;
  amountCents: number;
  subject?: { name: string };
  details: Record<string, unknown>;
}

const chargeNoteId = (chargeId: string): string => `msg_${chargeId}`;

/** As `formatCents`, for an amount that is not negative. */
function money({ CURRENCY }: Settings, cents: Sql): Sql {
  const decimals = decimalsOf(CURRENCY);
  const format = `${currencySymbol(CURRENCY)}%,d${decimals > 0 ? `.%0${decimals}d` : ""}`;
  return sql`(SELECT printf(${format}, cents / unit, cents % unit)
    FROM (SELECT CAST(${cents} AS INTEGER) AS cents, CAST(${10 ** decimals} AS INTEGER) AS unit))`;
}

export function chargeNote(
  settings: Settings,
  caller: KeyRecord,
  { id, tool, amountCents, subject, details }: Charged,
  { spent, budget }: SpendingSql,
  onlyIf: Sql,
): Note | undefined {
  if (!usesTelegram(settings)) return undefined;
  const given = Object.entries(details).filter(([, value]) => value && typeof value !== "object");
  const text = lines(
    `<b>${formatCents(amountCents, settings.CURRENCY)} charged for ${escaped(tool)}</b>`,
    subject && inline(subject.name),
    `Builder: ${inline(caller.name)} ${inline(caller.email)}`,
    given.length > 0 && block(given.map(([name, value]) => `${name}: ${value}`).join("\n")),
    `Charge: <code>${id}</code>`,
    "This month: ",
  );
  const envelope = {
    id: chargeNoteId(id),
    kind: "charge",
    about: id,
    summary: clip(
      `${formatCents(amountCents, settings.CURRENCY)} from ${caller.email} for ${subject?.name ?? tool}`,
      400,
    ),
    routine: true,
    expiresAtMs: Date.now() + CHARGE_NOTE_LIFETIME_MS,
  };
  return {
    id: sql`${envelope.id}`,
    statement: noteStatement(
      envelope,
      sql`${text} || ${money(settings, spent)} || ' of ' || ${money(settings, budget)}`,
      onlyIf,
    ),
  };
}

/** Sent once a month for each builder, and again if a changed budget is reached in its turn. */
export function budgetNote(
  settings: Settings,
  { builder_id, name, email }: KeyRecord,
  now: number,
  { spent, budget }: SpendingSql,
  onlyIf: Sql,
): Note | undefined {
  if (!usesTelegram(settings)) return undefined;
  const id = sql`${`msg_${builder_id}_${monthOf(now)}_`} || CAST(${budget} AS INTEGER)`;
  const opening = `<b>Monthly budget reached</b>\n${inline(name)} ${inline(email)} has spent `;
  const closing = lines(
    `. Calls that would pass it are refused until ${dayOf(startOfNextMonth(now))}.`,
    "To raise it: <code>edgewicket builders set ADDRESS --budget-cents CENTS</code>",
  );
  const text = sql`${opening} || ${money(settings, spent)} || ' of ' || ${money(settings, budget)} || ${closing}`;
  const envelope = { id, kind: "budget", about: builder_id, summary: `${email} reached their monthly budget` };
  return { id, statement: noteStatement(envelope, text, onlyIf) };
}

/** Withdraws the note and the emails of a charge that has been taken back, and corrects a note that may have gone. */
export function refundNoteStatements(chargeId: string): Sql[] {
  const voided = sql`EXISTS (SELECT 1 FROM charges WHERE id = ${chargeId} AND voided_at IS NOT NULL)`;
  const noteId = chargeNoteId(chargeId);
  return [
    noteStatement(
      { id: `${noteId}_refund`, kind: "refund", about: chargeId, summary: `${chargeId} was taken back`, routine: true },
      `Charge <code>${chargeId}</code> was taken back, because its call failed.`,
      sql`${voided} AND EXISTS (SELECT 1 FROM outbox WHERE id = ${noteId} AND unanswered > 0)`,
    ),
    dropStatement(
      sql`about = ${chargeId} AND (id = ${noteId} OR channel = 'email') AND ${voided}`,
      "The charge was taken back.",
    ),
  ];
}

/** SQL for a JSON list of those notes that are queued and have not been tried. `sendNotes` takes its value. */
export function untriedNotes(notes: readonly Note[]): Sql {
  const ids = notes.reduce((list, { id }) => sql`${list}, ${id}`, sql`NULL`);
  return sql`(SELECT json_group_array(id) FROM outbox WHERE id IN (${ids}) AND attempts = 0)`;
}

export function sendNotes(runtime: Runtime, untried: string): void {
  const ids: string[] = JSON.parse(untried);
  if (ids.length > 0) sendSoon(runtime, "telegram", ids);
}
