import { Hono } from "hono";
import { type AppEnv, readJson, readQuery } from "../../library.ts";
import { businessesQuery, businessView, dealsQuery, dealView, listBusinesses, listDeals } from "./browse.ts";
import { editBusiness, editDeal, findBusiness, findDeal, recordChanges } from "./edit.ts";

export const recordRoutes = new Hono<AppEnv>()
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
