import { type Handler, Hono } from "hono";
import type { Feature } from "../../platform/feature.ts";
import type { AppEnv, Runtime } from "../../platform/runtime.ts";
import { selectRow, sql } from "../../platform/sql.ts";
import type { Catalog } from "../../tools/catalog.ts";

export function storedSourcesFeature(catalog: Catalog): Feature {
  return {
    admin: [{ paths: ["/sources", "/source-uploads"], load: () => adminRoutes(catalog) }],
    jobs: { sources: () => checkIfAny },
  };
}

async function adminRoutes(catalog: Catalog): Promise<Hono<AppEnv>> {
  const handlers = await import("./routes.ts");
  const handle =
    (name: keyof typeof handlers): Handler<AppEnv> =>
    (c) =>
      handlers[name](c, catalog);
  return new Hono<AppEnv>()
    .get("/sources", handle("list"))
    .post("/sources", handle("add"))
    .get("/sources/:name", handle("show"))
    .patch("/sources/:name", handle("set"))
    .delete("/sources/:name", handle("remove"))
    .post("/sources/:name/refresh", handle("refresh"))
    .post("/sources/:name/accept", handle("accept"))
    .post("/source-uploads", handle("beginUpload"))
    .post("/source-uploads/:id/operations", handle("receiveOperations"))
    .post("/source-uploads/:id/finish", handle("finishUpload"))
    .delete("/source-uploads/:id", handle("cancelUpload"));
}

async function checkIfAny(runtime: Runtime): Promise<void> {
  if (await selectRow(runtime.db, sql`SELECT 1 FROM source_snapshots LIMIT 1`)) {
    await (await import("./cron.ts")).checkSources(runtime);
  }
}
