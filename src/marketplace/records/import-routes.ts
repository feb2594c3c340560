import { Hono } from "hono";
import { type AppEnv, readJson } from "../../library.ts";
import { businessBatch, dealBatch } from "../import-rows.ts";
import { importBusinesses } from "./import-businesses.ts";
import { importDeals } from "./import-deals.ts";

export const importRoutes = new Hono<AppEnv>()
  .post("/import/businesses", async (c) =>
    c.json(await importBusinesses(c.env.runtime, await readJson(c.req.raw, businessBatch))),
  )
  .post("/import/deals", async (c) => c.json(await importDeals(c.env.runtime, await readJson(c.req.raw, dealBatch))));
