import type { Feature } from "../platform/feature.ts";

export const assetsFeature: Feature = {
  routes: [{ paths: ["/assets"], load: async () => (await import("./routes.ts")).assetRoutes }],
  admin: [
    {
      paths: ["/assets", "/asset-links", "/asset-uploads"],
      load: async () => (await import("./admin-routes.ts")).assetAdminRoutes,
    },
  ],
};
