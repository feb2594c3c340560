import { Hono } from "hono";
import * as z from "zod";
import { readJson, readQuery, validated } from "../../platform/body.ts";
import { builderAddress } from "../../platform/email-address.ts";
import { pageQuery } from "../../platform/paging.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import { searchText } from "../../platform/search.ts";
import { findBuilder } from "../keys/builders.ts";
import { creditTotals, exportEntries, grantCredit, grantRequest, listEntries } from "./ledger.ts";
import { loadStripe } from "./load-stripe.ts";

const entryFilter = z.object({ email: builderAddress.optional(), search: searchText });
const entriesQuery = entryFilter.extend({ ...pageQuery.shape, format: z.enum(["json", "csv"]).default("json") });

export const creditAdminRoutes = new Hono<AppEnv>()
  .get("/credit", async (c) => {
    const { format, ...query } = readQuery(c.req.raw, entriesQuery);
    if (format === "csv") return exportEntries(c.env.runtime.db, entryFilter.parse(query));
    const { items, next_cursor } = await listEntries(c.env.runtime.db, query);
    return c.json({ entries: items, next_cursor });
  })
  .get("/credit/totals", async (c) => {
    const { email } = readQuery(c.req.raw, entryFilter);
    // Zeros for a mistyped address would read as an answer.
    if (email) await findBuilder(c.env.runtime, email);
    return c.json(await creditTotals(c.env.runtime, email));
  })
  .post("/builders/:email/credit", async (c) => {
    const { runtime } = c.env;
    const email = validated(c.req.param("email"), builderAddress);
    const grant = { idempotency_key: c.req.header("Idempotency-Key"), ...(await readJson(c.req.raw, grantRequest)) };
    return c.json(await grantCredit(runtime, { actor: "admin", origin: runtime.publicUrl(c.req.raw) }, email, grant));
  })
  .post("/stripe/webhook", async (c) => {
    const { runtime } = c.env;
    const { replace } = await readJson(c.req.raw, z.strictObject({ replace: z.boolean().default(false) }));
    return c.json(await (await loadStripe()).registerEndpoint(runtime, runtime.publicUrl(c.req.raw), replace));
  });

export const stripeWebhook = new Hono<AppEnv>().post("/admin/stripe", async (c) => {
  await (await loadStripe()).receiveEvent(c.env.runtime, c.req.raw);
  return c.json({ received: true });
});
