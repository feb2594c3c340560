import type { Context, Hono } from "hono";
import { admit } from "../../builders/metering/admit.ts";
import { HttpError } from "../../platform/errors.ts";
import { checkOrigin } from "../../platform/origin.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import { openStream, relayOf } from "../../tools/subscriptions/relay.ts";
import { renewSubscriptions, unsubscribe } from "../../tools/subscriptions/subscriptions.ts";
import { type Endpoint, post } from "./post.ts";
import { resolveRoute } from "./resolve-request.ts";
import { sessionNotFound } from "./rpc-error.ts";
import { serverCardRoutes } from "./server-card.ts";
import { endSession } from "./sessions.ts";

export function mcpRoutes(endpoint: Endpoint): Hono<AppEnv> {
  const { catalog, holdsSessions } = endpoint;
  const methods = `${holdsSessions ? "GET, " : ""}POST, DELETE, OPTIONS`;

  async function end(c: Context<AppEnv>, sessionId: string | null): Promise<Response> {
    const { authed, session } = await resolveRoute(c, catalog, sessionId);
    if (!sessionId) throw new HttpError(400, "DELETE needs the Mcp-Session-Id of the session to end.");
    if (!session) throw sessionNotFound();
    const { runtime } = authed;
    await endSession(runtime, session);
    if (holdsSessions)
      runtime.defer(
        "session_end",
        Promise.all([relayOf(runtime.env, session.nonce).hangUp(), unsubscribe(runtime, session)]),
      );
    return new Response(null, { status: 204 });
  }

  async function listen(c: Context<AppEnv>, sessionId: string): Promise<Response> {
    const { authed, session } = await resolveRoute(c, catalog, sessionId);
    admit(authed, { requests: 1, calls: 0 });
    if (!session) throw sessionNotFound();
    authed.runtime.defer("subscription_renewal", renewSubscriptions(authed.runtime, session));
    return openStream(authed.runtime.env, session.nonce, ": open\n\n");
  }

  // The card comes first, since any page may read it.
  return serverCardRoutes().all("/mcp/:pack?", checkOrigin(methods), (c) => {
    const { method, headers } = c.req.raw;
    const sessionId = headers.get("Mcp-Session-Id");
    if (method === "POST") return post(endpoint, c.env.runtime, c.req.raw, c.req.param("pack"));
    if (method === "DELETE") return end(c, sessionId);
    if (method === "GET" && holdsSessions && sessionId) return listen(c, sessionId);
    throw new HttpError(405, "This endpoint takes MCP requests by POST.", { headers: { Allow: methods } });
  });
}
