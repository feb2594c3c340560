import type { Feature } from "../../platform/feature.ts";
import type { Catalog } from "../../tools/catalog.ts";

export function oauthFeature(catalog: Catalog): Feature {
  return {
    routes: [
      {
        paths: ["/oauth", "/.well-known/oauth-protected-resource", "/.well-known/oauth-authorization-server"],
        load: async () => (await import("./routes.ts")).oauthRoutes(catalog),
      },
    ],
  };
}
