import type { Feature } from "../../platform/feature.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";

async function resealIfRotating(runtime: Runtime): Promise<void> {
  if (runtime.settings.ADMIN_SECRET_PREVIOUS) await (await import("./store.ts")).resealCredentials(runtime);
}

export function credentialsFeature(catalog: Catalog): Feature {
  return {
    admin: [
      {
        paths: ["/credentials", "/builders"],
        load: async () => (await import("./admin-routes.ts")).credentialAdminRoutes(catalog),
      },
    ],
    jobs: { credentials: () => resealIfRotating },
  };
}
