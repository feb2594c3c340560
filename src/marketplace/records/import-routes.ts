import { Hono } from "hono";
import * as z from "zod";
import { type AppEnv, readJson } from "../../library.ts";
import { businessRow, dealRow, MAX_ROWS_PER_REQUEST } from "../import-rows.ts";
import { importBusinesses } from "./import-businesses.ts";
import { importDeals } from "./import-deals.ts";

const batch = z.strictObject({ dry_run: z.boolean().default(false) });
const businessBatch = batch.extend({ rows: z.array(businessRow).max(MAX_ROWS_PER_REQUEST) });
const dealBatch = batch.extend({ rows: z.array(dealRow).max(MAX_ROWS_PER_REQUEST) });

export const importRoutes = new Hono<AppEnv>()
  .post("/import/businesses", async (c) => {
    const { rows, dry_run } = await readJson(c.req.raw, businessBatch);
    return c.json({ results: await importBusinesses(c.env.runtime, rows, dry_run) });
  })
  .post("/import/deals", async (c) => {
    const { rows, dry_run } = await readJson(c.req.raw, dealBatch);
    return c.json({ results: await importDeals(c.env.runtime, rows, dry_run) });
  });
