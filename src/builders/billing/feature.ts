import type { Feature } from "../../platform/feature.ts";

export const billingFeature: Feature = {
  admin: [{ paths: ["/charges"], load: async () => (await import("./routes.ts")).billingAdminRoutes }],
  jobs: {
    billing: async () => (await import("./cron.ts")).expireHoldsAndSendDigest,
    credit_alerts: async () => (await import("./credit-alerts.ts")).sendAlerts,
  },
};
