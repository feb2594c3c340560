import { Hono } from "hono";
import { TrieRouter } from "hono/router/trie-router";
import { assetsFeature } from "./assets/feature.ts";
import { assetsPack } from "./assets/pack.ts";
import { accessFeatures } from "./builders/access/features.ts";
import { billingFeature } from "./builders/billing/feature.ts";
import { creditFeature } from "./builders/credit/feature.ts";
import { reconcileKeys } from "./builders/keys/publish.ts";
import { keyAdminRoutes } from "./builders/keys/routes.ts";
import { usageAdminRoutes } from "./builders/metering/routes.ts";
import { operationsFeature } from "./operations/feature.ts";
import { auditAdminRoutes } from "./platform/audit/routes.ts";
import type { Env } from "./platform/env.ts";
import { HttpError, toHttpError } from "./platform/errors.ts";
import type { Feature, Job } from "./platform/feature.ts";
import { logFault } from "./platform/log.ts";
import { type AppEnv, Runtime } from "./platform/runtime.ts";
import { credentialsFeature } from "./sources/credentials/feature.ts";
import { sourcesFeature } from "./sources/feature.ts";
import { storedSourcesFeature } from "./sources/stored/feature.ts";
import { livePacks } from "./sources/stored/live.ts";
import { adminApi } from "./surfaces/admin/admin-api.ts";
import { mcpRoutes } from "./surfaces/mcp/routes.ts";
import { sseRoutes } from "./surfaces/mcp/sse-routes.ts";
import { oauthFeature } from "./surfaces/oauth/feature.ts";
import { pageFeatures } from "./surfaces/pages/features.ts";
import { restRoutes } from "./surfaces/rest/routes.ts";
import { Catalog } from "./tools/catalog.ts";
import type { Pack } from "./tools/pack.ts";
import { ensureMigrated } from "./tools/pack-migrations.ts";
import { sweepSubscriptions } from "./tools/subscriptions/subscriptions.ts";
import { errorPage } from "./ui/kit/error-page.tsx";

export interface GatewayOptions {
  packs: readonly Pack[];
  /** Lets tools ask 2025-era clients questions, and those clients subscribe to resources. Needs the RELAY binding. */
  heldSessions?: boolean;
  /** Serves the 2024 HTTP+SSE transport at `/sse`. Needs the RELAY binding. */
  legacySse?: boolean;
}

export interface Gateway {
  fetch(request: Request, env: Env, execution: ExecutionContext): Promise<Response>;
  scheduled(controller: ScheduledController, env: Env, execution: ExecutionContext): Promise<void>;
}

/** Builds the Worker. A bad declaration throws here, at start-up. */
export function createGateway({ packs, heldSessions = false, legacySse = false }: GatewayOptions): Gateway {
  const catalog = new Catalog([...packs, assetsPack], livePacks);
  const isolate = {};
  const features: Feature[] = [
    { routes: mcpRoutes(catalog, heldSessions), jobs: heldSessions ? { subscriptions: sweepSubscriptions } : {} },
    { routes: legacySse ? sseRoutes(catalog) : undefined },
    { routes: restRoutes(catalog) },
    { admin: keyAdminRoutes, jobs: { keys: reconcileKeys } },
    billingFeature,
    creditFeature,
    { admin: usageAdminRoutes },
    { admin: auditAdminRoutes },
    ...accessFeatures,
    assetsFeature,
    sourcesFeature(catalog),
    credentialsFeature(catalog),
    storedSourcesFeature(catalog),
    operationsFeature(catalog),
    oauthFeature(catalog),
    ...pageFeatures(catalog),
  ];

  // Not strict, so that `/mcp/` is served: a redirect would lose the key. Hono would come to this router by
  // itself, but only after trying another on an isolate's first request.
  const app = new Hono<AppEnv>({ strict: false, router: new TrieRouter() })
    .get("/health", (c) => c.json({ status: "ok" }))
    .route(
      "/admin/api",
      adminApi(
        features.flatMap(({ admin }) => admin ?? []),
        packs,
      ),
    )
    .notFound((c) =>
      c.req.header("Sec-Fetch-Mode") === "navigate"
        ? errorPage(c, new HttpError(404, "There is no such page."))
        : new HttpError(404, "Not found. MCP is served at /mcp.").toResponse(),
    )
    .onError(errorResponse);
  for (const { routes } of features) if (routes) app.route("/", routes);
  for (const pack of packs) {
    if (!pack.routes) continue;
    const path = `/packs/${pack.name}`;
    app.use(`${path}/*`, (c, next) => ensureMigrated(c.env.runtime, pack).then(next)).route(path, pack.routes);
  }

  const jobs: Record<string, Job> = Object.assign({}, ...features.map((feature) => feature.jobs));
  for (const pack of packs.filter(({ scheduled }) => scheduled)) {
    jobs[`pack:${pack.name}`] = (runtime) => ensureMigrated(runtime, pack).then(() => pack.scheduled?.(runtime));
  }

  return {
    async fetch(request, env, execution) {
      try {
        return await app.fetch(request, { runtime: new Runtime(env, execution, isolate) }, execution);
      } catch (error) {
        return errorResponse(error);
      }
    },
    async scheduled(_controller, env, execution) {
      const runtime = new Runtime(env, execution, isolate);
      // One job's failure must not keep the others from running.
      await Promise.all(
        Object.entries(jobs).map(([job, run]) =>
          run(runtime).catch((error) => logFault("cron_failed", error, { job })),
        ),
      );
    },
  };
}

function errorResponse(error: unknown): Response {
  const refusal = toHttpError(error);
  if (refusal.status >= 500) logFault("request_failed", refusal);
  return refusal.toResponse();
}
