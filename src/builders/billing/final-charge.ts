// A charge that is its call's only effect, such as a match. It needs no hold, so it is one transaction.

import { type Sql, sql, transact } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import { adoptKeyStatements, keyIsUsable } from "../keys/key-store.ts";
import { cannotAfford, type Spending, spendingColumns } from "./budget.ts";
import { type ChargeRequest, draftCharge, keyRefused, type Payer, type Receipt } from "./charge.ts";
import { HAS_ALERTS, sendAlertsSoon } from "./credit-alerts.ts";
import { transactInCurrency } from "./currency.ts";
import { budgetNote, chargeNote, refundNoteStatements, sendNotes, untriedNotes } from "./notifications.ts";

type Outcome = Spending & { usable: number; paid_by: string | null; notes: string; alerts: number };

/** Checks the key, the duplicate rule and the budget, and writes the charge. It resolves only if the call is paid for. */
export async function chargeNow(payer: Payer, request: ChargeRequest): Promise<Receipt> {
  const { runtime, caller, tool } = payer;
  const { amountCents, subject, details = {} } = request;
  const { id, now, spending, covering, insert, receipt } = draftCharge(payer, request);
  const { spent, budget } = spending;
  const usable = keyIsUsable(caller.hash);
  const charged = sql`EXISTS (SELECT 1 FROM charges WHERE id = ${id})`;
  // This call either spends the last of the budget, or is refused for want of it.
  const reached = sql`${amountCents > 0} AND ${usable}
    AND iif(${charged}, ${spent} >= ${budget}, ${covering} IS NULL AND ${spent} + ${amountCents} > ${budget})`;
  const notes = [
    chargeNote(runtime.settings, caller, { id, tool, amountCents, subject, details }, spending, charged),
    budgetNote(runtime.settings, caller, now, spending, reached),
  ].filter((note) => note !== undefined);
  const statements: Sql[] = [
    ...adoptKeyStatements(caller),
    sql`UPDATE charges SET repeats = repeats + 1 WHERE id = ${covering} AND ${usable}`,
    insert(usable),
    ...((await request.statements?.(charged, id)) ?? []),
    ...notes.map(({ statement }) => statement),
    sql`SELECT ${usable} AS usable, ${spendingColumns(spending)}, ${untriedNotes(notes)} AS notes, ${HAS_ALERTS} AS alerts,
      ${covering} AS paid_by`,
  ];
  const [outcome] = await transactInCurrency<Outcome>(runtime, statements).catch(async (error: unknown) => {
    // D1 can fail after committing, and this call is about to fail either way.
    await refund(payer, id).catch(() => undefined);
    throw error;
  });
  if (!outcome?.usable) throw keyRefused();
  sendNotes(runtime, outcome.notes);
  if (outcome.alerts) sendAlertsSoon(runtime);
  if (!outcome.paid_by) throw cannotAfford(payer, outcome, amountCents);
  return receipt(outcome.paid_by);
}

/** Takes a failed call off its charge, and voids a charge that no other call was served on. Call it once for a call. */
export async function refund({ runtime }: Payer, chargeId: string): Promise<void> {
  await transact(runtime.db, [
    sql`UPDATE charges SET voided_at = ${isoTime()}, void_reason = 'The call failed.'
      WHERE id = ${chargeId} AND repeats = 0 AND voided_at IS NULL`,
    sql`UPDATE charges SET repeats = repeats - 1 WHERE id = ${chargeId} AND repeats > 0`,
    ...refundNoteStatements(chargeId),
  ]);
}
