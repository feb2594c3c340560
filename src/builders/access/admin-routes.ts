import { type Context, Hono } from "hono";
import * as z from "zod";
import { readJson, readQuery } from "../../platform/body.ts";
import { HttpError } from "../../platform/errors.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import { decideRequest, keyOptions } from "./decide.ts";
import { denyRequests, requestIds } from "./deny-many.ts";
import { describeOutcome, STATUS_TITLES } from "./describe.ts";
import { findRequest, listRequests, requestsQuery } from "./requests.ts";

const denial = z.strictObject({ ids: requestIds });

async function decide(c: Context<AppEnv>, id: string, decision: "approve" | "deny"): Promise<Response> {
  const { runtime } = c.env;
  const options = decision === "approve" ? await readJson(c.req.raw, keyOptions) : undefined;
  const origin = runtime.publicUrl(c.req.raw);
  const { request, result, warning } = await decideRequest(runtime, "admin", { id, decision, origin, options });
  const outcome = describeOutcome(request);
  if (result === "refused") {
    const state = request.status === "expired" ? "has" : "was already";
    throw new HttpError(409, `That request ${state} ${STATUS_TITLES[request.status].toLowerCase()}. ${outcome}`);
  }
  return c.json({ ...request, repeated: result === "repeated", outcome, warning });
}

export const requestAdminRoutes = new Hono<AppEnv>()
  .get("/requests", async (c) => {
    const { items, next_cursor } = await listRequests(c.env.runtime, readQuery(c.req.raw, requestsQuery));
    return c.json({ requests: items, next_cursor });
  })
  .get("/requests/:id", async (c) => c.json(await findRequest(c.env.runtime, c.req.param("id"))))
  .post("/requests/deny", async (c) => {
    const { ids } = await readJson(c.req.raw, denial);
    return c.json({ denied: await denyRequests(c.env.runtime, "admin", ids) });
  })
  .post("/requests/:id/approve", (c) => decide(c, c.req.param("id"), "approve"))
  .post("/requests/:id/deny", (c) => decide(c, c.req.param("id"), "deny"));
