// What a builder may still spend. Every way of charging asks `affordable`, inside its own transaction.
import { HttpError } from "../../platform/errors.ts";
import { formatCents } from "../../platform/money.ts";
import type { Settings } from "../../platform/settings.ts";
import { type Sql, sql } from "../../platform/sql.ts";
import { isoTime, monthOf, startOfNextMonth } from "../../platform/time.ts";

/** In cents, for the current month. `held` is reserved for calls that are running or in doubt. */
export type Spending<Amount = number> = Record<"spent" | "held" | "budget", Amount>;

/** True in SQL while some call reserves this charge. */
export function isReserved(chargeId: Sql): Sql {
  return sql`EXISTS (SELECT 1 FROM holds WHERE charge_id = ${chargeId})`;
}

export function spendingOf(settings: Settings, builderId: string, now: number): Spending<Sql> {
  const month = monthOf(now);
  return {
    spent: sql`coalesce((SELECT cents FROM monthly_spend WHERE builder_id = ${builderId} AND month = ${month}), 0)`,
    held: sql`(SELECT coalesce(sum(o.amount_cents), 0) FROM charges o INDEXED BY charges_open
      WHERE o.builder_id = ${builderId} AND o.hold IS NOT NULL AND o.voided_at IS NULL AND o.month = ${month}
        AND ${isReserved(sql`o.id`)})`,
    budget: sql`coalesce((SELECT monthly_budget_cents FROM builders WHERE id = ${builderId}), ${settings.MONTHLY_BUDGET_CENTS})`,
  };
}

export function affordable({ spent, held, budget }: Spending<Sql>, cents: number | Sql): Sql {
  return sql`(${cents} = 0 OR ${spent} + ${held} + ${cents} <= ${budget})`;
}

export function spendingColumns({ spent, held, budget }: Spending<Sql>): Sql {
  return sql`${spent} AS spent, ${held} AS held, ${budget} AS budget`;
}

export function overBudget({ spent, held, budget }: Spending, amountCents: number): HttpError {
  const reserved = held > 0 ? ` Another ${formatCents(held)} is held for calls that are running or in doubt.` : "";
  return new HttpError(
    402,
    `This call costs ${formatCents(amountCents)}, and ${formatCents(spent)} of the monthly budget of ${formatCents(budget)} is spent.${reserved} ` +
      `Nothing was charged. Ask the operator to raise the budget, or wait until ${isoTime(startOfNextMonth()).slice(0, 10)}.`,
  );
}
