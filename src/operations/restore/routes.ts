import { Hono } from "hono";
import * as z from "zod";
import { MAX_BODY_BYTES, readJson, readText, validated } from "../../platform/body.ts";
import { HttpError } from "../../platform/errors.ts";
import { parseJson } from "../../platform/json.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import { transact } from "../../platform/sql.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { ensureMigrated } from "../../tools/pack-migrations.ts";
import { restorePlan, storedRows } from "../backup/format.ts";
import { advanceRestore } from "./advance.ts";
import { cleanUpStatements, currentProgress, lostRace, progressOf } from "./progress.ts";
import { beginRestore, loadPage } from "./stage.ts";

/** Room for D1's largest row, of 2 MB, even if JSON has to escape every character. */
const MAX_PAGE_BYTES = 16 * MAX_BODY_BYTES;

const beginning = restorePlan.extend({ overwrite: z.boolean().default(false) });
const uploadedPage = z.strictObject({ page: z.int().min(0), table: z.string(), rows: storedRows });

/** A request that timed out may still be at work when it is sent again. Whichever comes second has nothing to do. */
function unlessOvertaken(error: unknown): undefined {
  if (!lostRace(error)) throw error;
  return undefined;
}

export function restoreRoutes(catalog: Catalog): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .post("/restore", async (c) => {
      const { runtime } = c.env;
      const { overwrite, ...plan } = await readJson(c.req.raw, beginning);
      // A new gateway has a pack's tables only once the pack has been used.
      for (const pack of catalog.packs) await ensureMigrated(runtime, pack);
      return c.json(await beginRestore(runtime.db, plan, overwrite));
    })
    .post("/restore/:id/rows", async (c) => {
      const { db } = c.env.runtime;
      const page = validated(parseJson(await readText(c.req.raw, MAX_PAGE_BYTES)), uploadedPage);
      await loadPage(db, await progressOf(db, c.req.param("id")), page).catch(unlessOvertaken);
      return c.json({ page: page.page });
    })
    .post("/restore/:id/advance", async (c) => {
      const { runtime } = c.env;
      const progress = await progressOf(runtime.db, c.req.param("id"));
      return c.json({ outcome: await advanceRestore(runtime, catalog, progress).catch(unlessOvertaken) });
    })
    .delete("/restore", async (c) => {
      const { db } = c.env.runtime;
      const progress = await currentProgress(db);
      if (progress && progress.step.phase !== "loading") {
        throw new HttpError(409, "The restore has already replaced the data. Run it again to finish it.");
      }
      await transact(db, await cleanUpStatements(db));
      return c.json({ cancelled: progress !== undefined });
    });
}
