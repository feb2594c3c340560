import type { Feature } from "../../platform/feature.ts";

export const keysFeature: Feature = {
  admin: [{ paths: ["/keys", "/builders"], load: async () => (await import("./routes.ts")).keyAdminRoutes }],
  jobs: {
    keys: async () => (await import("./publish.ts")).reconcileKeys,
    blocked_keys: async () => (await import("./block.ts")).recordBlockedKeys,
  },
};
