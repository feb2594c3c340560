import type { Feature } from "../platform/feature.ts";

export const messagingFeature: Feature = {
  admin: [
    { paths: ["/outbox", "/telegram"], load: async () => (await import("./admin-routes.ts")).messagingAdminRoutes },
  ],
  jobs: { outbox: async () => (await import("./sender.ts")).drainOutbox },
};
