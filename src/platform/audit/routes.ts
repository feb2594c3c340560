import { Hono } from "hono";
import * as z from "zod";
import { readQuery } from "../body.ts";
import { pageQuery } from "../paging.ts";
import type { AppEnv } from "../runtime.ts";
import { searchText } from "../search.ts";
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
