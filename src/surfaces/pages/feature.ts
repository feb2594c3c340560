import type { Feature } from "../../platform/feature.ts";
import type { Catalog } from "../../tools/catalog.ts";

export function pagesFeature(catalog: Catalog): Feature {
  return {
    routes: [
      { paths: ["/static", "/scripts"], load: async () => (await import("./static-routes.ts")).pageFileRoutes },
      { paths: ["/"], load: async () => (await import("./landing/routes.tsx")).landingRoutes(catalog.packs) },
      { paths: ["/account"], load: async () => (await import("./account/routes.ts")).accountRoutes(catalog) },
      { paths: ["/playground"], load: async () => (await import("./playground/routes.ts")).playgroundRoutes },
    ],
  };
}
