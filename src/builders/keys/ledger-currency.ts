// The currency that amounts are shown in.
import type { Runtime } from "../../platform/runtime.ts";
import type { Settings } from "../../platform/settings.ts";
import { type Sql, selectRow, sql } from "../../platform/sql.ts";

/** From then on amounts are in the ledger's currency, even if CURRENCY is set to another by mistake. */
const LEDGER_HAS_ENTRIES = sql`EXISTS (SELECT 1 FROM charges) OR EXISTS (SELECT 1 FROM credit_entries) OR EXISTS (SELECT 1 FROM top_ups)`;

export function currencyColumn({ CURRENCY }: Settings): Sql {
  return sql`iif(${LEDGER_HAS_ENTRIES}, (SELECT currency FROM ledger), ${CURRENCY})`;
}

export async function ledgerCurrency({ db, settings }: Runtime): Promise<string> {
  const row = await selectRow<{ currency: string }>(db, sql`SELECT ${currencyColumn(settings)} AS currency`);
  return row?.currency ?? settings.CURRENCY;
}
