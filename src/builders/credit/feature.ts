import type { Feature } from "../../platform/feature.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { loadStripe } from "./load-stripe.ts";

async function reconcileIfOn(runtime: Runtime): Promise<void> {
  if (runtime.settings.STRIPE_SECRET_KEY) await (await loadStripe()).reconcile(runtime);
}

export const creditFeature: Feature = {
  routes: [{ paths: ["/admin/stripe"], load: async () => (await import("./routes.ts")).stripeWebhook }],
  admin: [
    { paths: ["/credit", "/builders", "/stripe"], load: async () => (await import("./routes.ts")).creditAdminRoutes },
  ],
  jobs: { stripe: () => reconcileIfOn },
};
