// The code for sources is loaded on first use, so that it costs nothing at start-up.
import { type Handler, Hono } from "hono";
import type { Feature } from "../../platform/feature.ts";
import type { AppEnv, Runtime } from "../../platform/runtime.ts";
import { selectRow, sql } from "../../platform/sql.ts";
import type { Catalog } from "../../tools/catalog.ts";

export function storedSourcesFeature(catalog: Catalog): Feature {
  const lazy =
    (handler: keyof typeof import("./routes.ts")): Handler<AppEnv> =>
    async (c) =>
      (await import("./routes.ts"))[handler](c, catalog);
  const admin = new Hono<AppEnv>()
    .get("/sources", lazy("list"))
    .post("/sources", lazy("add"))
    .get("/sources/:name", lazy("show"))
    .patch("/sources/:name", lazy("set"))
    .delete("/sources/:name", lazy("remove"))
    .post("/sources/:name/refresh", lazy("refresh"))
    .post("/sources/:name/accept", lazy("accept"))
    .post("/source-uploads", lazy("beginUpload"))
    .post("/source-uploads/:id/operations", lazy("receiveOperations"))
    .post("/source-uploads/:id/finish", lazy("finishUpload"))
    .delete("/source-uploads/:id", lazy("cancelUpload"));
  return { admin, jobs: { sources: checkIfAny } };
}

async function checkIfAny(runtime: Runtime): Promise<void> {
  if (await selectRow(runtime.db, sql`SELECT 1 FROM source_snapshots LIMIT 1`)) {
    await (await import("./cron.ts")).checkSources(runtime);
  }
}
