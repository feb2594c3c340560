import type { Feature } from "../feature.ts";

export const auditFeature: Feature = {
  admin: [{ paths: ["/audit"], load: async () => (await import("./routes.ts")).auditAdminRoutes }],
};
