import type { Feature } from "../../platform/feature.ts";

export const accessFeature: Feature = {
  routes: [
    { paths: ["/admin/request"], load: async () => (await import("./request-route.ts")).requestRoute },
    { paths: ["/admin/approve"], load: async () => (await import("./approval-page.tsx")).approvalRoutes },
    { paths: ["/claim"], load: async () => (await import("./claim-page.tsx")).claimRoutes },
    { paths: ["/admin/telegram"], load: async () => (await import("./telegram-webhook.ts")).telegramWebhook },
  ],
  admin: [{ paths: ["/requests"], load: async () => (await import("./admin-routes.ts")).requestAdminRoutes }],
  jobs: { requests: async () => (await import("./cron.ts")).sweepRequests },
};
