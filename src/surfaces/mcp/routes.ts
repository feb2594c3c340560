import type { Context, Hono } from "hono";
import { timed } from "../../builders/authenticated-request.ts";
import { admit } from "../../builders/metering/admit.ts";
import { HttpError } from "../../platform/errors.ts";
import { checkOrigin } from "../../platform/origin.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { INVALID_REQUEST, LEGACY_REVISIONS } from "../../tools/protocol.ts";
import { openStream, relayOf } from "../../tools/subscriptions/relay.ts";
import { renewSubscriptions, unsubscribe } from "../../tools/subscriptions/subscriptions.ts";
import { isLegacy } from "./classify.ts";
import { isInitialize, serveLegacy } from "./legacy.ts";
import { costOf, readMessages } from "./messages.ts";
import { serveModern } from "./modern.ts";
import { resolveRequest } from "./resolve-request.ts";
import { RpcRefusal, sessionNotFound } from "./rpc-error.ts";
import { serverCardRoutes } from "./server-card.ts";
import { endSession, touchSession } from "./sessions.ts";

export function mcpRoutes(catalog: Catalog, holdsSessions: boolean): Hono<AppEnv> {
  const methods = `${holdsSessions ? "GET, " : ""}POST, DELETE, OPTIONS`;

  async function post(c: Context<AppEnv>, sessionId: string | null): Promise<Response> {
    const { authed, session, offered } = await resolveRequest(c, catalog, sessionId);
    const body = await readMessages(authed.request);
    admit(authed, costOf(body));
    const version = authed.request.headers.get("MCP-Protocol-Version");
    if (!isLegacy(body, version)) return timed(authed, () => serveModern(authed, offered, body));

    // A client must be able to start afresh, whatever id and version it still sends.
    if (!isInitialize(body)) {
      if (sessionId && !session) throw sessionNotFound();
      if (version !== null && !LEGACY_REVISIONS.includes(version)) {
        throw new RpcRefusal(
          400,
          INVALID_REQUEST,
          `Unsupported MCP-Protocol-Version. After initialize, use one of: ${LEGACY_REVISIONS.join(", ")}.`,
        );
      }
      if (session) touchSession(authed.runtime, session);
    }
    return timed(authed, () =>
      serveLegacy(authed, offered, body, { session, transport: holdsSessions ? "held" : "plain" }),
    );
  }

  async function end(c: Context<AppEnv>, sessionId: string | null): Promise<Response> {
    const { authed, session } = await resolveRequest(c, catalog, sessionId);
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
    const { authed, session } = await resolveRequest(c, catalog, sessionId);
    admit(authed, { requests: 1, calls: 0 });
    if (!session) throw sessionNotFound();
    authed.runtime.defer("subscription_renewal", renewSubscriptions(authed.runtime, session));
    return openStream(authed.runtime.env, session.nonce, ": open\n\n");
  }

  // The card comes first, since any page may read it.
  return serverCardRoutes().all("/mcp/:pack?", checkOrigin(methods), (c) => {
    const { method, headers } = c.req.raw;
    const sessionId = headers.get("Mcp-Session-Id");
    if (method === "POST") return post(c, sessionId);
    if (method === "DELETE") return end(c, sessionId);
    if (method === "GET" && holdsSessions && sessionId) return listen(c, sessionId);
    throw new HttpError(405, "This endpoint takes MCP requests by POST.", { headers: { Allow: methods } });
  });
}
