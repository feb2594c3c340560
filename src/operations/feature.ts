import type { Feature } from "../platform/feature.ts";
import type { Catalog } from "../tools/catalog.ts";

export function operationsFeature(catalog: Catalog): Feature {
  return {
    admin: [
      { paths: ["/doctor"], load: async () => (await import("./doctor/routes.ts")).doctorRoutes(catalog.packs) },
      { paths: ["/backup"], load: async () => (await import("./backup/routes.ts")).backupRoutes },
      { paths: ["/restore"], load: async () => (await import("./restore/routes.ts")).restoreRoutes(catalog) },
    ],
    jobs: { retention: async () => (await import("./retention.ts")).tidyTables },
  };
}
