import { classifyInboundRequest, INVALID_REQUEST, SUPPORTED_PROTOCOL_VERSIONS } from "@modelcontextprotocol/server";
import { type Context, Hono } from "hono";
import { admit } from "../metering/admit.ts";
import { HttpError } from "../platform/errors.ts";
import { checkOrigin } from "../platform/origin.ts";
import type { AppEnv } from "../platform/runtime.ts";
import type { Catalog } from "../tools/catalog.ts";
import { timed } from "../tools/visit.ts";
import { enter } from "./enter.ts";
import { openStream, relayOf } from "./held/relay.ts";
import { renewSubscriptions, unsubscribe } from "./held/subscriptions.ts";
import { type LegacyBody, serveLegacy } from "./legacy.ts";
import { demandOf, readMessages } from "./messages.ts";
import { serveModern } from "./modern.ts";
import { RpcRefusal, sessionNotFound } from "./rpc-error.ts";
import { endSession, touchSession } from "./sessions.ts";

export function mcpRoutes(catalog: Catalog, holdsSessions: boolean): Hono<AppEnv> {
  const methods = `${holdsSessions ? "GET, " : ""}POST, DELETE, OPTIONS`;

  async function post(c: Context<AppEnv>, sessionId: string | null): Promise<Response> {
    const { visit, session, offered } = await enter(c, catalog, sessionId);
    const body = await readMessages(visit.request);
    admit(visit, demandOf(body));
    const version = visit.request.headers.get("MCP-Protocol-Version") ?? undefined;
    const route = classifyInboundRequest({ httpMethod: "POST", protocolVersionHeader: version, body });
    // The SDK's handler also words the refusal of a request that belongs to neither era.
    if (route.kind !== "legacy") return timed(visit, () => serveModern(visit, offered, body, route));

    // A client must be able to start afresh, whatever id and version it still sends.
    if (route.reason !== "initialize") {
      if (sessionId && !session) throw sessionNotFound();
      if (version !== undefined && !SUPPORTED_PROTOCOL_VERSIONS.includes(version)) {
        throw new RpcRefusal(
          400,
          INVALID_REQUEST,
          `Unsupported MCP-Protocol-Version. After initialize, use one of: ${SUPPORTED_PROTOCOL_VERSIONS.join(", ")}.`,
        );
      }
      if (session) touchSession(visit.runtime, session);
    }
    return timed(visit, () =>
      serveLegacy(visit, offered, body as LegacyBody, { session, transport: holdsSessions ? "held" : "plain" }),
    );
  }

  async function end(c: Context<AppEnv>, sessionId: string | null): Promise<Response> {
    const { visit, session } = await enter(c, catalog, sessionId);
    if (!sessionId) throw new HttpError(400, "DELETE needs the Mcp-Session-Id of the session to end.");
    if (!session) throw sessionNotFound();
    const { runtime } = visit;
    await endSession(runtime, session);
    if (holdsSessions)
      runtime.defer(
        "session_end",
        Promise.all([relayOf(runtime.env, session.nonce).hangUp(), unsubscribe(runtime, session)]),
      );
    return new Response(null, { status: 204 });
  }

  async function listen(c: Context<AppEnv>, sessionId: string): Promise<Response> {
    const { visit, session } = await enter(c, catalog, sessionId);
    admit(visit, { requests: 1, calls: 0 });
    if (!session) throw sessionNotFound();
    visit.runtime.defer("subscription_renewal", renewSubscriptions(visit.runtime, session));
    return openStream(visit.runtime.env, session.nonce, ": open\n\n");
  }

  return new Hono<AppEnv>().all("/mcp/:pack?", checkOrigin(methods), (c) => {
    const { method, headers } = c.req.raw;
    const sessionId = headers.get("Mcp-Session-Id");
    if (method === "POST") return post(c, sessionId);
    if (method === "DELETE") return end(c, sessionId);
    if (method === "GET" && holdsSessions && sessionId) return listen(c, sessionId);
    throw new HttpError(405, "This endpoint takes MCP requests by POST.", { headers: { Allow: methods } });
  });
}
