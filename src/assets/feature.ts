import type { Feature } from "../platform/feature.ts";
import { assetAdminRoutes } from "./admin-routes.ts";
import { assetRoutes } from "./routes.ts";

export const assetsFeature: Feature = { routes: assetRoutes, admin: assetAdminRoutes };
