import type { Feature } from "../../platform/feature.ts";
import { billingAdminRoutes } from "./routes.ts";

export const billingFeature: Feature = { admin: billingAdminRoutes };
