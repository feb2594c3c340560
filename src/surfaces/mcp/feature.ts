import type { Feature, LazyRoutes } from "../../platform/feature.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { sweepSubscriptions } from "../../tools/subscriptions/subscriptions.ts";
import { mcpRoutes } from "./routes.ts";

export function mcpFeature(
  catalog: Catalog,
  { heldSessions, legacySse }: { heldSessions: boolean; legacySse: boolean },
): Feature {
  const sse: LazyRoutes = {
    paths: ["/sse", "/messages"],
    load: async () => (await import("./sse-routes.ts")).sseRoutes(catalog),
  };
  return {
    routes: [
      { paths: ["/mcp", "/.well-known/ai-catalog.json"], load: () => mcpRoutes(catalog, heldSessions) },
      ...(legacySse ? [sse] : []),
    ],
    jobs: heldSessions ? { subscriptions: () => sweepSubscriptions } : {},
  };
}
