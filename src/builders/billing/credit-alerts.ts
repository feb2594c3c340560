// Warns a builder of a low balance, and tells the operator of a negative one. A trigger decides when.
import type { Runtime } from "../../platform/runtime.ts";
import { selectRows, sql } from "../../platform/sql.ts";
import type { Alert } from "./alert-messages.ts";
import { balanceOf } from "./budget.ts";

const ALERTS_PER_RUN = 10;

export const HAS_ALERTS = sql`EXISTS (SELECT 1 FROM credit_alerts)`;

export function sendAlertsSoon(runtime: Runtime): void {
  runtime.defer("credit_alerts", sendAlerts(runtime));
}

export async function sendAlerts(runtime: Runtime): Promise<void> {
  const alerts = await selectRows<Alert>(
    runtime.db,
    sql`SELECT a.*, b.email, ${balanceOf(sql`a.builder_id`)} AS balance, (SELECT origin FROM ledger) AS origin
      FROM credit_alerts a JOIN builders b ON b.id = a.builder_id LIMIT ${ALERTS_PER_RUN}`,
  );
  if (alerts.length > 0) await (await import("./alert-messages.ts")).queueAlerts(runtime, alerts);
}
