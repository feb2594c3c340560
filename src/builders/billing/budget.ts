// What a builder may still spend. Every way of charging asks `affordable`, inside its own transaction.

import { HttpError } from "../../platform/errors.ts";
import { formatCents } from "../../platform/money.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Settings } from "../../platform/settings.ts";
import { type Sql, sql } from "../../platform/sql.ts";
import { dayOf, monthOf, startOfNextMonth } from "../../platform/time.ts";

/**
 * `spent` and `held` are the current month's, and `held` is reserved for calls that are running or in doubt. `credit`
 * is a prepaid builder's balance less all their holds, and null for one who is invoiced.
 */
export interface Spending<Amount = number, Credit = Amount | null> {
  spent: Amount;
  held: Amount;
  budget: Amount;
  credit: Credit;
}

export type SpendingSql = Spending<Sql, Sql>;

/** True in SQL while some call reserves this charge. */
export function isReserved(chargeId: Sql): Sql {
  return sql`EXISTS (SELECT 1 FROM holds WHERE charge_id = ${chargeId})`;
}

export function isPrepaid({ DEFAULT_BILLING }: Settings, builderId: string): Sql {
  return sql`(coalesce((SELECT billing FROM builders WHERE id = ${builderId}), ${DEFAULT_BILLING}) = 'prepaid')`;
}

export function balanceOf(builderId: string | Sql): Sql {
  return sql`(SELECT coalesce(sum(cents), 0) FROM credit_totals WHERE builder_id = ${builderId})`;
}

/** In `where`, `o` is the charge. */
export function heldFor(builderId: string, where: Sql): Sql {
  return sql`(SELECT coalesce(sum(o.amount_cents), 0) FROM charges o INDEXED BY charges_open
    WHERE o.builder_id = ${builderId} AND o.hold IS NOT NULL AND o.voided_at IS NULL AND ${where} AND ${isReserved(sql`o.id`)})`;
}

/** `prepaid` says how a charge is paid for, where that is not how its builder pays now. */
export function spendingOf(
  settings: Settings,
  builderId: string,
  now: number,
  prepaid: Sql = isPrepaid(settings, builderId),
): SpendingSql {
  const month = monthOf(now);
  return {
    spent: sql`coalesce((SELECT cents FROM monthly_spend WHERE builder_id = ${builderId} AND month = ${month}), 0)`,
    held: heldFor(builderId, sql`o.month = ${month}`),
    budget: sql`coalesce((SELECT monthly_budget_cents FROM builders WHERE id = ${builderId}), ${settings.MONTHLY_BUDGET_CENTS})`,
    credit: sql`iif(${prepaid}, ${balanceOf(builderId)} - ${heldFor(builderId, sql`o.prepaid`)}, NULL)`,
  };
}

export function affordable({ spent, held, budget, credit }: SpendingSql, cents: number | Sql): Sql {
  return sql`(${cents} = 0 OR (${spent} + ${held} + ${cents} <= ${budget} AND coalesce(${credit} >= ${cents}, 1)))`;
}

export function spendingColumns({ spent, held, budget, credit }: SpendingSql): Sql {
  return sql`${spent} AS spent, ${held} AS held, ${budget} AS budget, ${credit} AS credit`;
}

export function cannotAfford(
  { runtime, request }: { runtime: Runtime; request: Request },
  { spent, held, budget, credit }: Spending,
  amountCents: number,
): HttpError {
  const money = (cents: number): string => formatCents(cents, runtime.settings.CURRENCY);
  if (credit !== null && credit < amountCents) {
    const account = `${runtime.publicUrl(request)}/account`;
    return new HttpError(
      402,
      `This call costs ${money(amountCents)}, and the available balance is ${money(credit)}. Nothing was charged. Add credit at ${account}`,
      { fields: { price_cents: amountCents, balance_cents: credit, account_url: account } },
    );
  }
  const reserved = held > 0 ? ` Another ${money(held)} is held for calls that are running or in doubt.` : "";
  return new HttpError(
    402,
    `This call costs ${money(amountCents)}, and ${money(spent)} of the monthly budget of ${money(budget)} is spent.${reserved} ` +
      `Nothing was charged. Ask the operator to raise the budget, or wait until ${dayOf(startOfNextMonth())}.`,
  );
}
