// What becomes of holds that no call will end: the cron's rules, and the operator's word on a write in doubt.
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { HttpError } from "../../platform/errors.ts";
import { formatCents } from "../../platform/money.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { type Sql, sql, transact } from "../../platform/sql.ts";
import { DAY_MS, isoTime, monthOf } from "../../platform/time.ts";
import { affordable, isReserved, spendingOf } from "./budget.ts";
import { REMEMBERED_MS } from "./idempotency.ts";
import { type ChargeView, findCharge } from "./ledger.ts";

export const DOUBT_DAYS = 30;
const PRUNED_PER_RUN = 1000;

/** A dead isolate's read is released. Its write is in doubt, but takes no budget, since the fault was the gateway's. */
export function expiryStatements(): Sql[] {
  const now = Date.now();
  const abandoned = sql`holds WHERE expires_at <= ${isoTime(now)}`;
  const writeOfCall = sql`(SELECT charge_id FROM holds WHERE call = idempotent_calls.call AND writes)`;
  const open = sql`SELECT id FROM charges INDEXED BY charges_open WHERE hold IS NOT NULL AND voided_at IS NULL`;
  const unreserved = sql`NOT ${isReserved(sql`charges.id`)}`;
  return [
    sql`UPDATE idempotent_calls SET state = 'in_doubt', charge_id = ${writeOfCall}, expires_at = ${isoTime(now + REMEMBERED_MS)}
      WHERE expires_at <= ${isoTime(now)} AND state = 'running' AND ${writeOfCall} IS NOT NULL`,
    sql`UPDATE charges SET hold = 'in_doubt' WHERE id IN (SELECT charge_id FROM ${abandoned} AND writes) AND hold = 'held'`,
    sql`DELETE FROM ${abandoned}`,
    sql`DELETE FROM charges WHERE id IN (${open} AND hold = 'held') AND ${unreserved}`,
    sql`UPDATE charges SET voided_at = ${isoTime(now)}, void_reason = ${`Still in doubt after ${DOUBT_DAYS} days.`}
      WHERE id IN (${open} AND created_at <= ${isoTime(now - DOUBT_DAYS * DAY_MS)}) AND ${unreserved}`,
    sql`DELETE FROM idempotent_calls WHERE rowid IN (
      SELECT rowid FROM idempotent_calls WHERE expires_at <= ${isoTime(now)} ORDER BY expires_at DESC LIMIT ${PRUNED_PER_RUN})`,
  ];
}

/**
 * Charges a write in doubt that did take effect. It counts in the current month, whose invoice is still open, and
 * must fit that month's budget. Confirming twice charges once.
 */
export async function confirmCharge({ db, settings }: Runtime, actor: string, id: string): Promise<ChargeView> {
  const { builder_id, amount_cents, email } = await findCharge(db, id);
  const now = Date.now();
  const fits = affordable(spendingOf(settings, builder_id, now, sql`charges.prepaid`), amount_cents);
  const confirmable = sql`id = ${id} AND hold = 'in_doubt' AND voided_at IS NULL AND (${isReserved(sql`charges.id`)} OR ${fits})`;
  await transact(db, [
    // What is reserved is an earlier month's budget, which is no help in this one.
    sql`DELETE FROM holds WHERE charge_id = (SELECT id FROM charges WHERE id = ${id} AND hold = 'in_doubt' AND month != ${monthOf(now)})`,
    auditStatement(
      { actor, action: "charge.confirm", subject: id },
      sql`EXISTS (SELECT 1 FROM charges WHERE ${confirmable})`,
    ),
    sql`UPDATE charges SET hold = NULL, month = ${monthOf(now)} WHERE ${confirmable}`,
  ]);
  const charge = await findCharge(db, id);
  if (charge.status === "charged") return charge;
  throw new HttpError(
    409,
    charge.status === "in_doubt"
      ? `${formatCents(amount_cents, settings.CURRENCY)} would pass the monthly budget or the credit of ${email}. Raise the budget or add credit first, or void the charge.`
      : `Only a charge in doubt can be confirmed, and this one is ${charge.status}.`,
  );
}
