import { Hono } from "hono";
import type { Feature } from "../platform/feature.ts";
import type { AppEnv } from "../platform/runtime.ts";
import type { Catalog } from "../tools/catalog.ts";
import { backupRoutes } from "./backup/routes.ts";
import { doctorRoutes } from "./doctor/routes.ts";
import { restoreRoutes } from "./restore/routes.ts";
import { tidyTables } from "./retention.ts";

export function operationsFeature(catalog: Catalog): Feature {
  return {
    admin: new Hono<AppEnv>()
      .route("/", doctorRoutes(catalog.packs))
      .route("/", backupRoutes)
      .route("/", restoreRoutes(catalog)),
    jobs: { retention: tidyTables },
  };
}
