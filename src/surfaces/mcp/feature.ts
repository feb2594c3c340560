import type { Feature, LazyRoutes } from "../../platform/feature.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { sweepSubscriptions } from "../../tools/subscriptions/subscriptions.ts";
import { post } from "./post.ts";

const MCP_URL = /^[^/]*\/\/[^/]*\/mcp(?:\/([\w-]+))?(?:\?|$)/;

interface McpFeature extends Feature {
  /** Serves a client's messages as `routes` would, without a router. Undefined for any other request. */
  shortcut(request: Request, runtime: Runtime): Promise<Response> | undefined;
}

export function mcpFeature(
  catalog: Catalog,
  { heldSessions, legacySse }: { heldSessions: boolean; legacySse: boolean },
): McpFeature {
  const endpoint = { catalog, holdsSessions: heldSessions };
  const sse: LazyRoutes = {
    paths: ["/sse", "/messages"],
    load: async () => (await import("./sse-routes.ts")).sseRoutes(catalog),
  };
  return {
    shortcut(request, runtime) {
      // Only a browser sends an origin, and that is checked on the way through the routes.
      const match = request.method === "POST" && !request.headers.has("Origin") && MCP_URL.exec(request.url);
      return match ? post(endpoint, runtime, request, match[1]) : undefined;
    },
    routes: [
      {
        paths: ["/mcp", "/.well-known/ai-catalog.json"],
        load: async () => (await import("./routes.ts")).mcpRoutes(endpoint),
      },
      ...(legacySse ? [sse] : []),
    ],
    jobs: heldSessions ? { subscriptions: () => sweepSubscriptions } : {},
  };
}
