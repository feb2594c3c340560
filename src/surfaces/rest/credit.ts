// An agent's own balance and top-ups.
import { Hono } from "hono";
import * as z from "zod";
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import { findBalance } from "../../builders/credit/ledger.ts";
import { loadStripe } from "../../builders/credit/load-stripe.ts";
import { adoptKeyStatements } from "../../builders/keys/key-store.ts";
import { readJson } from "../../platform/body.ts";
import { checkOrigin } from "../../platform/origin.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import { transact } from "../../platform/sql.ts";
import { keyed, refuseMethod } from "./keyed.ts";

async function balance({ runtime, caller }: AuthenticatedRequest): Promise<string> {
  return JSON.stringify(await findBalance(runtime, caller.builder_id));
}

async function topUp({ runtime, request, caller }: AuthenticatedRequest): Promise<string> {
  const { amount_cents } = await readJson(request, z.strictObject({ amount_cents: z.int() }));
  await transact(runtime.db, adoptKeyStatements(caller));
  const builder = { id: caller.builder_id, email: caller.email };
  return JSON.stringify(
    await (await loadStripe()).createTopUp(runtime, runtime.publicUrl(request), builder, amount_cents),
  );
}

export const creditRoutes = new Hono<AppEnv>()
  .use("/api/balance", checkOrigin("GET, OPTIONS"))
  .get("/api/balance", (c) => keyed(c, 0, balance))
  .all("/api/balance", refuseMethod("GET"))
  .use("/api/top-ups", checkOrigin("POST, OPTIONS"))
  .post("/api/top-ups", (c) => keyed(c, 0, topUp))
  .all("/api/top-ups", refuseMethod("POST"));
