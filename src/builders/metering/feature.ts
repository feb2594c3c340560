import type { Feature } from "../../platform/feature.ts";

export const meteringFeature: Feature = {
  admin: [{ paths: ["/usage"], load: async () => (await import("./routes.ts")).usageAdminRoutes }],
};
