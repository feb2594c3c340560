import { Hono } from "hono";
import * as z from "zod";
import { type AppEnv, readJson, readQuery } from "../../library.ts";
import { businessesQuery, businessView, dealsQuery, dealView, listBusinesses, listDeals } from "./browse.ts";
import { editBusiness, editDeal, findBusiness, findDeal, recordChanges } from "./edit.ts";
import { listingsDue, MAX_REPUBLISHED, republishBatch } from "./republish.ts";

const republishing = z.strictObject({
  cursor: z.string().max(100).default(""),
  limit: z.int().min(1).max(MAX_REPUBLISHED).default(MAX_REPUBLISHED),
});

export const recordRoutes = new Hono<AppEnv>()
  .get("/republish", async (c) => c.json({ due: await listingsDue(c.env.runtime) }))
  .post("/republish", async (c) => {
    const { cursor, limit } = await readJson(c.req.raw, republishing);
    return c.json(await republishBatch(c.env.runtime, cursor, limit));
  })
  .get("/businesses", async (c) => {
    const { items, next_cursor } = await listBusinesses(c.env.runtime.db, readQuery(c.req.raw, businessesQuery));
    return c.json({ businesses: items, next_cursor });
  })
  .get("/businesses/:id", async (c) => c.json(businessView(await findBusiness(c.env.runtime.db, c.req.param("id")))))
  .patch("/businesses/:id", async (c) => {
    const changes = await readJson(c.req.raw, recordChanges);
    return c.json(businessView(await editBusiness(c.env.runtime, "admin", c.req.param("id"), changes)));
  })
  .get("/deals", async (c) => {
    const { items, next_cursor } = await listDeals(c.env.runtime.db, readQuery(c.req.raw, dealsQuery));
    return c.json({ deals: items, next_cursor });
  })
  .get("/deals/:id", async (c) => c.json(dealView(await findDeal(c.env.runtime.db, c.req.param("id")))))
  .patch("/deals/:id", async (c) => {
    const changes = await readJson(c.req.raw, recordChanges);
    return c.json(dealView(await editDeal(c.env.runtime, "admin", c.req.param("id"), changes)));
  });
