// A ledger has one currency, which is fixed by its first entry.
import { UnavailableError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { type Sql, selectRow, sql, transact } from "../../platform/sql.ts";

/** As `transact`, but it changes nothing and says why if CURRENCY is not the ledger's. */
export async function transactInCurrency<Row>({ db, settings }: Runtime, statements: readonly Sql[]): Promise<Row[]> {
  const { CURRENCY } = settings;
  // A trigger refuses this once the ledger holds anything.
  const adopt = sql`UPDATE ledger SET currency = ${CURRENCY} WHERE currency != ${CURRENCY}`;
  try {
    return await transact<Row>(db, [adopt, ...statements]);
  } catch (error) {
    if (!String(error).includes("the ledger is in another currency")) throw error;
    const ledger = await selectRow<{ currency: string }>(db, sql`SELECT currency FROM ledger`);
    throw new UnavailableError(
      `CURRENCY is ${CURRENCY}, but the ledger holds amounts in ${ledger?.currency}, which are not converted. The operator must set CURRENCY back to ${ledger?.currency}.`,
    );
  }
}

/** Before amounts are shown, since they would be shown as another currency's. */
export async function assertCurrency(runtime: Runtime): Promise<void> {
  await transactInCurrency(runtime, []);
}
