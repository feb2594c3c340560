import type { Feature } from "../../platform/feature.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { transact } from "../../platform/sql.ts";
import { sendAlerts } from "./credit-alerts.ts";
import { type DigestRow, pendingDigestQuery, queueDigest } from "./digest.ts";
import { billingAdminRoutes } from "./routes.ts";
import { expiryStatements } from "./settle.ts";

/** One query when there is nothing to tell, since the free plan allows a cron run few. */
async function expireHoldsAndSendDigest(runtime: Runtime): Promise<void> {
  const pending = await transact<DigestRow>(runtime.db, [...expiryStatements(), pendingDigestQuery(runtime.settings)]);
  await queueDigest(runtime, pending);
}

export const billingFeature: Feature = {
  admin: billingAdminRoutes,
  jobs: { billing: expireHoldsAndSendDigest, credit_alerts: sendAlerts },
};
