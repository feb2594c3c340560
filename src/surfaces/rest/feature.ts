import type { Feature } from "../../platform/feature.ts";
import type { Catalog } from "../../tools/catalog.ts";

export function restFeature(catalog: Catalog): Feature {
  return {
    routes: [
      { paths: ["/api/tools", "/openapi.json"], load: async () => (await import("./routes.ts")).restRoutes(catalog) },
      { paths: ["/api/balance", "/api/top-ups"], load: async () => (await import("./credit.ts")).creditRoutes },
    ],
  };
}
