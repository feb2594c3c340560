import { HttpError } from "../../platform/errors.ts";
import { selectRow, sql } from "../../platform/sql.ts";
import type { RestorePlan } from "../backup/format.ts";
import type { Table } from "../backup/schema.ts";
import { stagedRows } from "./merge.ts";

const MONEY_TABLES = ["charges", "credit_entries", "top_ups"];

/** The two ledgers are added together, and amounts are never converted. A backup that names no currency is in dollars. */
export async function assertSameCurrency(db: D1Database, plan: RestorePlan, tables: readonly Table[]): Promise<void> {
  const ledger = tables.find(({ name }) => name === "ledger");
  if (!ledger) return;
  const bringsMoney = plan.tables.some(({ name, rows }) => MONEY_TABLES.includes(name) && rows > 0);
  const bringsLedger = plan.tables.some(({ name }) => name === "ledger");
  const found = await selectRow<{ ours: string; theirs: string; has_money: number }>(
    db,
    sql`SELECT currency AS ours, coalesce((SELECT currency FROM ${stagedRows(plan, ledger)}), 'usd') AS theirs,
      EXISTS (SELECT 1 FROM charges) OR EXISTS (SELECT 1 FROM credit_entries) OR EXISTS (SELECT 1 FROM top_ups) AS has_money
    FROM ledger`,
  );
  if (!found || found.ours === found.theirs || !(bringsLedger ? found.has_money : bringsMoney)) return;
  throw new HttpError(
    409,
    `The backup's amounts are in ${found.theirs}, and this gateway's are in ${found.ours}. Restore it into an empty gateway whose CURRENCY is ${found.theirs}. The data is unchanged.`,
  );
}
