import { messagingFeature } from "../../messaging/feature.ts";
import type { Feature } from "../../platform/feature.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { transact } from "../../platform/sql.ts";
import { recordBlockedKeys } from "../keys/block.ts";
import { requestAdminRoutes } from "./admin-routes.ts";
import { approvalRoutes } from "./approval-page.tsx";
import { expireClaimStatements } from "./claim.ts";
import { claimRoutes } from "./claim-page.tsx";
import { dropRevokedKeysStatement } from "./decide.ts";
import { showLateOutcomes } from "./notifications.ts";
import { expiryStatements } from "./receive.ts";
import { requestRoute } from "./request-route.ts";
import { telegramWebhook } from "./telegram-webhook.ts";

async function sweepRequests(runtime: Runtime): Promise<void> {
  await transact(runtime.db, [...expiryStatements(), dropRevokedKeysStatement(), ...expireClaimStatements()]);
  await showLateOutcomes(runtime);
}

export const accessFeatures: Feature[] = [
  { routes: requestRoute, admin: requestAdminRoutes, jobs: { requests: sweepRequests } },
  { jobs: { blocked_keys: recordBlockedKeys } },
  { routes: approvalRoutes },
  { routes: claimRoutes },
  { routes: telegramWebhook },
  messagingFeature,
];
