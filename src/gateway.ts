import { Hono } from "hono";
import { assetsFeature } from "./assets/feature.ts";
import { assetsPack } from "./assets/pack.ts";
import { accessFeature } from "./builders/access/feature.ts";
import { billingFeature } from "./builders/billing/feature.ts";
import { creditFeature } from "./builders/credit/feature.ts";
import { keysFeature } from "./builders/keys/feature.ts";
import { meteringFeature } from "./builders/metering/feature.ts";
import { messagingFeature } from "./messaging/feature.ts";
import { operationsFeature } from "./operations/feature.ts";
import { auditFeature } from "./platform/audit/feature.ts";
import type { Env } from "./platform/env.ts";
import type { Feature } from "./platform/feature.ts";
import { logFault } from "./platform/log.ts";
import { type AppEnv, Runtime } from "./platform/runtime.ts";
import { settingsSchema } from "./platform/settings-schema.ts";
import { credentialsFeature } from "./sources/credentials/feature.ts";
import { sourcesFeature } from "./sources/feature.ts";
import { storedSourcesFeature } from "./sources/stored/feature.ts";
import { livePacks } from "./sources/stored/live.ts";
import { adminRoutes } from "./surfaces/admin/admin-api.ts";
import { mcpFeature } from "./surfaces/mcp/feature.ts";
import { oauthFeature } from "./surfaces/oauth/feature.ts";
import { consoleFeature } from "./surfaces/pages/console/feature.ts";
import { pagesFeature } from "./surfaces/pages/feature.ts";
import { restFeature } from "./surfaces/rest/feature.ts";
import { errorResponse, Router } from "./surfaces/router.ts";
import { Catalog } from "./tools/catalog.ts";
import type { Pack } from "./tools/pack.ts";
import { packFeature } from "./tools/pack-feature.ts";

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
  // zod prepares a schema when it is first used, which is better done here than out of a first request's 10 ms.
  settingsSchema.safeParse({ ADMIN_SECRET: "0".repeat(32) });
  const mcp = mcpFeature(catalog, { heldSessions, legacySse });
  const features: Feature[] = [
    { routes: [{ paths: ["/health"], load: healthRoute }] },
    mcp,
    restFeature(catalog),
    keysFeature,
    billingFeature,
    creditFeature,
    meteringFeature,
    auditFeature,
    accessFeature,
    messagingFeature,
    assetsFeature,
    sourcesFeature(catalog),
    credentialsFeature(catalog),
    storedSourcesFeature(catalog),
    operationsFeature(catalog),
    oauthFeature(catalog),
    pagesFeature(catalog),
    consoleFeature(catalog),
    ...packs.map(packFeature),
  ];
  const admin = features.flatMap((feature) => feature.admin ?? []);
  const router = new Router([...features.flatMap(({ routes }) => routes ?? []), ...adminRoutes(admin, packs)]);
  const jobs = features.flatMap((feature) => Object.entries(feature.jobs ?? {}));

  return {
    async fetch(request, env, execution) {
      try {
        const runtime = new Runtime(env, execution, isolate);
        return await (mcp.shortcut(request, runtime) ?? router.fetch(request, runtime, execution));
      } catch (error) {
        return errorResponse(error);
      }
    },
    async scheduled(_controller, env, execution) {
      const runtime = new Runtime(env, execution, isolate);
      await Promise.all(
        jobs.map(async ([job, load]) => {
          try {
            const run = await load();
            await run(runtime);
          } catch (error) {
            // One job's failure must not keep the others from running.
            logFault("cron_failed", error, { job });
          }
        }),
      );
    },
  };
}

function healthRoute(): Hono<AppEnv> {
  return new Hono<AppEnv>().get("/health", (c) => c.json({ status: "ok" }));
}
