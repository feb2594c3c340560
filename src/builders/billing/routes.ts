import { Hono } from "hono";
import * as z from "zod";
import { readJson, readQuery } from "../../platform/body.ts";
import { pageQuery } from "../../platform/paging.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import { exportCharges } from "./csv-export.ts";
import { assertCurrency } from "./currency.ts";
import { chargeFilter, chargeGroup, listCharges, totalCharges, voidCharge } from "./ledger.ts";
import { confirmCharge } from "./settle.ts";

const listQuery = chargeFilter.extend({ ...pageQuery.shape, format: z.enum(["json", "csv"]).default("json") });
const totalsQuery = chargeFilter.extend({ by: chargeGroup.default("builder") });
const voiding = z.strictObject({ reason: z.string().trim().max(500).optional() });

export const billingAdminRoutes = new Hono<AppEnv>()
  .use("/charges/*", (c, next) => assertCurrency(c.env.runtime).then(next))
  .get("/charges", async (c) => {
    const query = readQuery(c.req.raw, listQuery);
    if (query.format === "csv") return exportCharges(c.env.runtime.db, chargeFilter.parse(query));
    const { items, next_cursor } = await listCharges(c.env.runtime.db, query);
    return c.json({ charges: items, next_cursor });
  })
  .get("/charges/totals", async (c) => {
    const query = readQuery(c.req.raw, totalsQuery);
    return c.json({
      by: query.by,
      currency: c.env.runtime.settings.CURRENCY,
      totals: await totalCharges(c.env.runtime.db, query.by, query),
    });
  })
  .post("/charges/:id/confirm", async (c) => c.json(await confirmCharge(c.env.runtime, "admin", c.req.param("id"))))
  .post("/charges/:id/void", async (c) => {
    const { reason } = await readJson(c.req.raw, voiding);
    return c.json(await voidCharge(c.env.runtime.db, "admin", c.req.param("id"), reason));
  });
