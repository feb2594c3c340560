import type { Context } from "hono";
import { type AuthenticatedRequest, timed } from "../../builders/authenticated-request.ts";
import { identify } from "../../builders/identify.ts";
import { admit } from "../../builders/metering/admit.ts";
import { HttpError } from "../../platform/errors.ts";
import { jsonResponse } from "../../platform/json.ts";
import type { AppEnv } from "../../platform/runtime.ts";

/** Serves JSON to a builder. `calls` count towards their quota. */
export async function keyed(
  c: Context<AppEnv>,
  calls: number,
  serveJson: (authed: AuthenticatedRequest) => Promise<string>,
): Promise<Response> {
  const authed = await identify(c.env.runtime, c.req.raw);
  admit(authed, { requests: 1, calls });
  return timed(authed, async () => jsonResponse(await serveJson(authed), { "Cache-Control": "private, no-store" }));
}

export function refuseMethod(allowed: string): () => never {
  return () => {
    throw new HttpError(405, `This route takes ${allowed}.`, { headers: { Allow: `${allowed}, OPTIONS` } });
  };
}
