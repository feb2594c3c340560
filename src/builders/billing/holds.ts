// A paid call's money: reserved before it runs, and afterwards kept, released or left in doubt. Each step is one
// transaction, and each step after the first can safely be repeated.

import { transactOrRepeat } from "../../messaging/sender.ts";
import { ALWAYS, allOf, anyOf, type Sql, sql, transact } from "../../platform/sql.ts";
import { DAY_MS, isoTime, monthOf } from "../../platform/time.ts";
import { adoptKeyStatements, keyIsUsable } from "../keys/key-store.ts";
import { affordable, cannotAfford, isReserved, type Spending, spendingColumns, spendingOf } from "./budget.ts";
import { type ChargeRequest, draftCharge, keyRefused, type Payer, type Receipt } from "./charge.ts";
import { HAS_ALERTS, sendAlertsSoon } from "./credit-alerts.ts";
import { transactInCurrency } from "./currency.ts";
import {
  claimStatement,
  type EarlierCall,
  earlierCallColumn,
  type IdempotentRequest,
  ownsClaim,
  REMEMBERED_MS,
  readEarlierCall,
} from "./idempotency.ts";
import { budgetNote, sendNotes, untriedNotes } from "./notifications.ts";

/** How long a write in doubt keeps its share of the budget, so that an API that drops calls gives no unlimited work. */
const DOUBT_RESERVED_MS = DAY_MS;

/** One attempt at a paid call. */
export interface PaidCall extends Payer {
  id: string;
  writes: boolean;
  /** By then it has ended, or its isolate has died. */
  expiresAt: number;
  idempotency?: IdempotentRequest;
}

/** Either this attempt may go on, or an earlier one with its idempotency key answers for it. */
export type Reservation<Granted> = { granted: Granted } | { earlier: EarlierCall };

type Claimed = { usable: number; earlier: string | null };
type Reserved = Claimed & Spending & { paid_by: string | null; notes: string };

const heldBy = ({ id }: PaidCall): Sql => sql`(SELECT charge_id FROM holds WHERE call = ${id})`;
const ownClaim = ({ id, idempotency }: PaidCall): Sql => sql`id = ${idempotency?.id} AND call = ${id}`;

/** Takes the call's idempotency key, for a call that is free or whose price only its handler knows. */
export async function claim(call: PaidCall): Promise<Reservation<undefined>> {
  const outcome = usableOutcome(await transact<Claimed>(call.runtime.db, claiming(call, [], sql`1`)));
  return outcome.earlier ? { earlier: readEarlierCall(outcome.earlier) } : { granted: undefined };
}

/** Checks the key, the idempotency key, the duplicate rule and the budget, and holds the amount. Throws a refusal. */
export async function reserve(call: PaidCall, request: ChargeRequest): Promise<Reservation<Receipt>> {
  const { runtime, caller } = call;
  const { id, now, spending, covering, insert, receipt } = draftCharge(call, request);
  const mayRun = allOf(keyIsUsable(caller.hash), ownsClaim(call));
  const reserved = isReserved(sql`charges.id`);
  const forEarlier = spendingOf(runtime.settings, caller.builder_id, now, sql`charges.prepaid`);
  const paidBy = sql`(SELECT charge_id FROM holds WHERE charge_id = ${covering} AND call = ${call.id})`;
  const outOfBudget = sql`${mayRun} AND ${paidBy} IS NULL AND ${spending.spent} + ${request.amountCents} > ${spending.budget}`;
  const note = budgetNote(runtime.settings, caller, now, spending, outOfBudget);
  const notes = note ? [note] : [];
  const statements = [
    insert(mayRun),
    // A charge in doubt that has given back its share of the budget must find one again, in this month's.
    sql`UPDATE charges SET month = ${monthOf(now)} WHERE id = ${covering} AND hold = 'in_doubt' AND NOT ${reserved} AND ${mayRun}`,
    sql`INSERT INTO holds (call, charge_id, writes, expires_at)
      SELECT ${call.id}, id, ${call.writes}, ${isoTime(call.expiresAt)} FROM charges WHERE id = ${covering} AND ${mayRun}
        AND (id = ${id} OR hold IS NULL OR ${reserved} OR ${affordable(forEarlier, sql`charges.amount_cents`)})
      ON CONFLICT DO NOTHING`,
    ...notes.map(({ statement }) => statement),
  ];
  const columns = sql`${spendingColumns(spending)}, ${paidBy} AS paid_by, ${untriedNotes(notes)} AS notes`;
  const outcome = usableOutcome(await transactInCurrency<Reserved>(runtime, claiming(call, statements, columns)));
  if (outcome.earlier) return { earlier: readEarlierCall(outcome.earlier) };
  sendNotes(runtime, outcome.notes);
  if (!outcome.paid_by) throw cannotAfford(call, outcome, request.amountCents);
  return { granted: receipt(outcome.paid_by) };
}

function claiming(call: PaidCall, statements: readonly Sql[], columns: Sql): Sql[] {
  const { caller, idempotency } = call;
  const usable = keyIsUsable(caller.hash);
  return [
    ...adoptKeyStatements(caller),
    ...(idempotency ? [claimStatement(call, idempotency, usable)] : []),
    ...statements,
    sql`SELECT ${usable} AS usable, ${earlierCallColumn(call)} AS earlier, ${columns}`,
  ];
}

function usableOutcome<Row extends Claimed>([outcome]: readonly Row[]): Row {
  if (!outcome?.usable) throw keyRefused();
  return outcome;
}

/**
 * Makes the call's charges final, and stores its result for repeats. False if a hold had expired meanwhile, so that
 * the call is not paid for.
 */
export async function keep(call: PaidCall, chargeIds: readonly string[], result: string | undefined): Promise<boolean> {
  const { runtime, caller } = call;
  const now = Date.now();
  const spending = spendingOf(runtime.settings, caller.builder_id, now);
  const own = sql`charges WHERE id IN ${anyOf(chargeIds)}`;
  const paid = sql`(SELECT count(*) FROM ${own} AND (hold IS NULL OR voided_at IS NOT NULL)) = ${new Set(chargeIds).size}`;
  const spendsTheLast = sql`EXISTS (SELECT 1 FROM ${own} AND amount_cents > 0) AND ${spending.spent} >= ${spending.budget}`;
  const note = budgetNote(runtime.settings, caller, now, spending, spendsTheLast);
  const notes = note ? [note] : [];
  const [outcome] = await transactOrRepeat<{ paid: number; notes: string; alerts: number }>(runtime.db, [
    sql`UPDATE charges SET repeats = repeats + (hold IS NULL), hold = NULL WHERE id IN ${heldBy(call)} AND voided_at IS NULL`,
    sql`DELETE FROM holds WHERE call = ${call.id}`,
    sql`UPDATE idempotent_calls SET state = 'done', result = ${result}, expires_at = ${isoTime(now + REMEMBERED_MS)}
      WHERE ${ownClaim(call)} AND ${call.writes ? ALWAYS : paid}`,
    ...notes.map(({ statement }) => statement),
    sql`SELECT ${paid} AS paid, ${untriedNotes(notes)} AS notes, ${HAS_ALERTS} AS alerts`,
  ]);
  if (outcome) sendNotes(runtime, outcome.notes);
  if (outcome?.alerts) sendAlertsSoon(runtime);
  return Boolean(outcome?.paid);
}

/** Gives the amounts back, and frees the idempotency key. A hold that no other call shares leaves no trace. */
export async function release(call: PaidCall): Promise<void> {
  await transactOrRepeat(call.runtime.db, [
    sql`DELETE FROM charges WHERE id IN ${heldBy(call)} AND hold = 'held'
      AND NOT EXISTS (SELECT 1 FROM holds WHERE charge_id = charges.id AND call != ${call.id})`,
    sql`DELETE FROM holds WHERE call = ${call.id}`,
    sql`DELETE FROM idempotent_calls WHERE ${ownClaim(call)} AND state = 'running'`,
  ]);
}

/** For a write that may have taken effect. It is not charged, and its idempotency key stays taken. */
export async function markInDoubt(call: PaidCall): Promise<void> {
  const now = Date.now();
  await transactOrRepeat(call.runtime.db, [
    sql`UPDATE charges SET hold = 'in_doubt' WHERE id IN ${heldBy(call)} AND hold = 'held'`,
    sql`UPDATE holds SET expires_at = ${isoTime(now + DOUBT_RESERVED_MS)} WHERE call = ${call.id}`,
    sql`UPDATE idempotent_calls SET state = 'in_doubt', charge_id = ${heldBy(call)}, expires_at = ${isoTime(now + REMEMBERED_MS)}
      WHERE ${ownClaim(call)} AND state = 'running'`,
  ]);
}
