import { randomId } from "../../platform/digest.ts";
import { HttpError } from "../../platform/errors.ts";
import { formatCents } from "../../platform/money.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { type Sql, selectRow, sql, transact } from "../../platform/sql.ts";
import { isoTime, monthOf, SECOND_MS, startOfNextMonth } from "../../platform/time.ts";
import { unauthorized } from "../keys/authenticate.ts";
import type { KeyRecord } from "../keys/key-record.ts";
import { adoptKeyStatements, keyIsUsable } from "../keys/key-store.ts";
import { budgetNote, chargeNote, queueNote, refundNoteStatements, sendNotes, untriedNotes } from "./notifications.ts";

export interface ChargeRequest {
  amountCents: number;
  /** A builder's calls with the same key share one charge for this long. */
  once?: { key: string; seconds: number };
  /** What is being paid for. The ledger can be filtered and totalled by it. */
  subject?: { id: string; name: string };
  /** Kept with the charge, for the operator. */
  details?: Record<string, unknown>;
}

export interface Receipt {
  id: string;
  /** 0 for a repeat. */
  amountCents: number;
  /** Whether an earlier charge covers this call. */
  repeat: boolean;
}

interface Spending {
  spent: number;
  budget: number;
}

/**
 * Checks the key, the duplicate rule and the budget, and writes the charge, in one transaction. It resolves only if
 * the call is paid for.
 */
export async function charge(
  runtime: Runtime,
  caller: KeyRecord,
  tool: string,
  request: ChargeRequest,
): Promise<Receipt> {
  const { amountCents, once, subject, details = {} } = request;
  if (!Number.isSafeInteger(amountCents) || amountCents < 0) {
    throw new RangeError(`${tool} tried to charge ${amountCents}, which is not a whole number of cents.`);
  }
  const id = randomId("chg");
  const now = Date.now();
  const { earlier, spent, budget } = terms(runtime, caller, tool, request, now);
  const usable = keyIsUsable(caller.hash);
  const charged = sql`EXISTS (SELECT 1 FROM charges WHERE id = ${id})`;
  // This call either spends the last of the budget, or is refused for want of it.
  const reached = sql`${amountCents > 0} AND ${usable} AND iif(${charged}, ${spent} >= ${budget}, ${earlier} IS NULL)`;
  const notes = [
    chargeNote(runtime.settings, caller, { id, tool, amountCents, subject, details }, { spent, budget }, charged),
    budgetNote(runtime.settings, caller, now, { spent, budget }, reached),
  ].filter((note) => note !== undefined);
  const [outcome] = await transact<Spending & { usable: number; paid_by: string | null; notes: string }>(runtime.db, [
    ...adoptKeyStatements(caller),
    sql`UPDATE charges SET repeats = repeats + 1 WHERE id = ${earlier} AND ${usable}`,
    sql`INSERT INTO charges (id, builder_id, key_id, tool, amount_cents, subject_id, subject_name, details, once_key, month, created_at)
      SELECT ${id}, ${caller.builder_id}, ${caller.id}, ${tool}, ${amountCents}, ${subject?.id}, ${subject?.name},
        ${JSON.stringify(details)}, ${once?.key}, ${monthOf(now)}, ${isoTime(now)}
      WHERE ${usable} AND ${earlier} IS NULL AND (${amountCents} = 0 OR ${spent} + ${amountCents} <= ${budget})`,
    ...notes.map(({ statement }) => statement),
    sql`SELECT ${usable} AS usable, ${spent} AS spent, ${budget} AS budget, ${untriedNotes(notes)} AS notes,
      coalesce((SELECT id FROM charges WHERE id = ${id}), ${earlier}) AS paid_by`,
  ]).catch(async (error: unknown) => {
    // D1 can fail after committing, and this call is about to fail either way.
    await refund(runtime, id).catch(() => undefined);
    throw error;
  });
  if (!outcome?.usable) throw keyRefused();
  sendNotes(runtime, outcome.notes);
  if (!outcome.paid_by) throw overBudget(outcome, amountCents);
  const repeat = outcome.paid_by !== id;
  return { id: outcome.paid_by, amountCents: repeat ? 0 : amountCents, repeat };
}

/** Spares a tool work that could not be paid for. It reserves nothing, and `charge` still decides. */
export async function assertAffordable(
  runtime: Runtime,
  caller: KeyRecord,
  tool: string,
  request: ChargeRequest,
): Promise<void> {
  const now = Date.now();
  const { earlier, spent, budget } = terms(runtime, caller, tool, request, now);
  const spending = await selectRow<Spending & { paid_by: string | null; refused: number }>(
    runtime.db,
    sql`SELECT ${spent} AS spent, ${budget} AS budget, ${earlier} AS paid_by,
      EXISTS (SELECT 1 FROM api_keys WHERE hash = ${caller.hash}) AND NOT ${keyIsUsable(caller.hash)} AS refused`,
  );
  if (!spending || spending.refused) throw keyRefused();
  const free = spending.paid_by !== null || request.amountCents === 0;
  if (free || spending.spent + request.amountCents <= spending.budget) return;
  const note = budgetNote(runtime.settings, caller, now, { spent, budget });
  if (note) runtime.defer("budget_note", queueNote(runtime, note));
  throw overBudget(spending, request.amountCents);
}

/** Takes back the charge of a call that then failed, unless another call has since been served on it. */
export async function refund(runtime: Runtime, chargeId: string): Promise<void> {
  await transact(runtime.db, [
    sql`UPDATE charges SET voided_at = ${isoTime()}, void_reason = 'The call failed.'
      WHERE id = ${chargeId} AND repeats = 0 AND voided_at IS NULL`,
    ...refundNoteStatements(chargeId),
  ]);
}

function terms(
  { settings }: Runtime,
  { builder_id }: KeyRecord,
  tool: string,
  { once }: ChargeRequest,
  now: number,
): Record<"earlier" | "spent" | "budget", Sql> {
  return {
    earlier: once
      ? sql`(SELECT id FROM charges WHERE builder_id = ${builder_id} AND once_key = ${once.key} AND tool = ${tool}
          AND created_at > ${isoTime(now - once.seconds * SECOND_MS)} AND voided_at IS NULL LIMIT 1)`
      : sql`NULL`,
    spent: sql`coalesce((SELECT cents FROM monthly_spend WHERE builder_id = ${builder_id} AND month = ${monthOf(now)}), 0)`,
    budget: sql`coalesce((SELECT monthly_budget_cents FROM builders WHERE id = ${builder_id}), ${settings.MONTHLY_BUDGET_CENTS})`,
  };
}

function keyRefused(): HttpError {
  return unauthorized(
    "This key was revoked, has expired or is suspended, so nothing was charged. Ask the operator for a new one.",
  );
}

function overBudget({ spent, budget }: Spending, amountCents: number): HttpError {
  return new HttpError(
    402,
    `This call costs ${formatCents(amountCents)}, and ${formatCents(spent)} of the monthly budget of ${formatCents(budget)} is spent. ` +
      `Nothing was charged. Ask the operator to raise the budget, or wait until ${isoTime(startOfNextMonth()).slice(0, 10)}.`,
  );
}
