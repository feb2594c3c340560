import { Hono } from "hono";
import { readQuery } from "../../platform/body.ts";
import { pageQuery } from "../../platform/paging.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import { listUsage, usageFilter } from "./usage-store.ts";

const listQuery = usageFilter.extend(pageQuery.shape);

export const usageAdminRoutes = new Hono<AppEnv>().get("/usage", async (c) => {
  const { items, next_cursor } = await listUsage(c.env.runtime, readQuery(c.req.raw, listQuery));
  return c.json({ usage: items, next_cursor });
});
