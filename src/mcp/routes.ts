import { classifyInboundRequest, type JSONRPCMessage } from "@modelcontextprotocol/server";
import { type Context, Hono } from "hono";
import { presentedKeyHash } from "../keys/authenticate.ts";
import { admit } from "../metering/admit.ts";
import { HttpError } from "../platform/errors.ts";
import { checkOrigin } from "../platform/origin.ts";
import type { AppEnv } from "../platform/runtime.ts";
import { Catalog } from "../tools/catalog.ts";
import { beginVisit, timed } from "../tools/visit.ts";
import { serveLegacy } from "./legacy.ts";
import { demandOf, readMessages } from "./messages.ts";
import { serveModern } from "./modern.ts";
import { sessionNotFound } from "./rpc-error.ts";
import { endSession, findSession, touchSession } from "./sessions.ts";

const METHODS = "POST, DELETE, OPTIONS";

export function mcpRoutes(catalog: Catalog): Hono<AppEnv> {
  const byPack = new Map(catalog.packs.map((pack) => [pack.name, new Catalog([pack])]));

  async function serve(c: Context<AppEnv>): Promise<Response> {
    const request = c.req.raw;
    const { runtime } = c.env;
    if (request.method !== "POST" && request.method !== "DELETE") {
      throw new HttpError(405, "This endpoint takes MCP requests by POST.", { headers: { Allow: METHODS } });
    }
    const keyHash = await presentedKeyHash(request.headers);
    const sessionId = request.headers.get("Mcp-Session-Id");
    // Side by side, so that a cold isolate waits for KV once.
    const [visit, session] = await Promise.all([
      beginVisit(runtime, request, keyHash),
      sessionId ? findSession(runtime, keyHash, sessionId) : undefined,
    ]);
    const packName = c.req.param("pack");
    const offered = packName === undefined ? catalog : byPack.get(packName);
    if (!offered) throw new HttpError(404, `No pack has that name. The packs are: ${[...byPack.keys()].join(", ")}.`);

    if (request.method === "DELETE") {
      if (!sessionId) throw new HttpError(400, "DELETE needs the Mcp-Session-Id of the session to end.");
      if (!session) throw sessionNotFound();
      await endSession(runtime, session);
      return new Response(null, { status: 204 });
    }

    const body = await readMessages(request);
    admit(visit, demandOf(body));
    const route = classifyInboundRequest({
      httpMethod: "POST",
      protocolVersionHeader: request.headers.get("MCP-Protocol-Version") ?? undefined,
      body,
    });
    // The SDK's handler also words the refusal of a request that belongs to neither era.
    if (route.kind !== "legacy") return timed(visit, () => serveModern(visit, offered, body));
    // A client must be able to start afresh whatever id it still sends.
    if (sessionId && !session && route.reason !== "initialize") throw sessionNotFound();
    if (session) touchSession(runtime, session);
    return timed(visit, () => serveLegacy(visit, offered, body as JSONRPCMessage | JSONRPCMessage[], session));
  }

  return new Hono<AppEnv>().all("/mcp/:pack?", checkOrigin(METHODS), serve);
}
