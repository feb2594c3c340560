// The code for sources is loaded on first use, so that it costs nothing at start-up.
import { type Handler, Hono } from "hono";
import type { Feature } from "../../platform/feature.ts";
import type { AppEnv, Runtime } from "../../platform/runtime.ts";
import { selectRow, sql } from "../../platform/sql.ts";
import type { Catalog } from "../../tools/catalog.ts";

export function storedSourcesFeature(catalog: Catalog): Feature {
  let routes: Hono<AppEnv> | undefined;
  const serve: Handler<AppEnv> = async (c) => {
    routes ??= (await import("./routes.ts")).sourceRoutes(catalog);
    return routes.fetch(c.req.raw, c.env);
  };
  return {
    admin: new Hono<AppEnv>().all("/sources/*", serve).all("/source-uploads/*", serve),
    jobs: { sources: tend },
  };
}

async function tend(runtime: Runtime): Promise<void> {
  if (await selectRow(runtime.db, sql`SELECT 1 FROM source_snapshots LIMIT 1`)) {
    await (await import("./cron.ts")).tendSources(runtime);
  }
}
