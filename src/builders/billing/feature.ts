import type { Feature } from "../../platform/feature.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { transact } from "../../platform/sql.ts";
import { sendAlerts } from "./credit-alerts.ts";
import { type DigestRow, queueDigest, untoldQuery } from "./digest.ts";
import { billingAdminRoutes } from "./routes.ts";
import { expiryStatements } from "./settle.ts";

/** One query when there is nothing to tell, since the free plan allows a cron run few. */
async function settleAndTell(runtime: Runtime): Promise<void> {
  const untold = await transact<DigestRow>(runtime.db, [...expiryStatements(), untoldQuery(runtime.settings)]);
  await queueDigest(runtime, untold);
}

export const billingFeature: Feature = {
  admin: billingAdminRoutes,
  jobs: { billing: settleAndTell, credit_alerts: sendAlerts },
};
