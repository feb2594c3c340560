import { Hono } from "hono";
import * as z from "zod";
import { readQuery } from "../platform/body.ts";
import { pageQuery } from "../platform/paging.ts";
import type { AppEnv } from "../platform/runtime.ts";
import { searchText } from "../platform/search.ts";
import { listAudit } from "./audit-log.ts";

const auditQuery = pageQuery.extend({
  action: z.string().optional(),
  subject: z.string().optional(),
  search: searchText,
});

export const auditAdminRoutes = new Hono<AppEnv>().get("/audit", async (c) => {
  const { items, next_cursor } = await listAudit(c.env.runtime.db, readQuery(c.req.raw, auditQuery));
  return c.json({ audit: items, next_cursor });
});
