// Hono and the query, with no key check and no MCP; and R2's body passed through.
import { Hono } from "hono";
import { type Env, fetchDeals } from "./deals.ts";

export default new Hono<{ Bindings: Env }>()
  .post("/deals", async (c) =>
    c.body(await fetchDeals(c.env.DB, await c.req.json()), 200, { "Content-Type": "application/json" }),
  )
  .get("/assets/:path", async (c) => new Response((await c.env.BUCKET.get(c.req.param("path")))?.body));
