import { csvDownload } from "../../platform/csv.ts";
import { selectRow, sql } from "../../platform/sql.ts";
import { type ChargeFilter, type ChargeView, listCharges } from "./ledger.ts";

const COLUMNS: (keyof ChargeView)[] = [
  "id",
  "created_at",
  "month",
  "email",
  "key_id",
  "tool",
  "amount_cents",
  "status",
  "subject_id",
  "subject_name",
  "details",
  "voided_at",
  "void_reason",
];

/** Every matching charge that is neither held nor in doubt. */
export async function exportCharges(db: D1Database, filter: ChargeFilter): Promise<Response> {
  // A gateway that has only ever invoiced keeps the columns that its spreadsheets expect.
  const usesCredit = await selectRow(db, sql`SELECT 1 FROM credit_entries LIMIT 1`);
  return csvDownload("charges.csv", usesCredit ? [...COLUMNS, "billing"] : COLUMNS, (position) =>
    listCharges(db, { ...filter, ...position, settledOnly: true }),
  );
}
