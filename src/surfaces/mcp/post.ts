// POST /mcp: every MCP message.
import { timed } from "../../builders/authenticated-request.ts";
import { admit } from "../../builders/metering/admit.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { INVALID_REQUEST, LEGACY_REVISIONS } from "../../tools/protocol.ts";
import { isLegacy } from "./classify.ts";
import { isInitialize, serveLegacy } from "./legacy.ts";
import { costOf, readMessages } from "./messages.ts";
import { serveModern } from "./modern.ts";
import { resolveRequest } from "./resolve-request.ts";
import { RpcRefusal, sessionNotFound } from "./rpc-error.ts";
import { touchSession } from "./sessions.ts";

export interface Endpoint {
  catalog: Catalog;
  holdsSessions: boolean;
}

export async function post(
  { catalog, holdsSessions }: Endpoint,
  runtime: Runtime,
  request: Request,
  pack: string | undefined,
): Promise<Response> {
  const { headers } = request;
  const sessionId = headers.get("Mcp-Session-Id");
  const { authed, session, offered } = await resolveRequest(runtime, request, catalog, pack, sessionId);
  const body = await readMessages(request);
  admit(authed, costOf(body));
  const version = headers.get("MCP-Protocol-Version");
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
    if (session) touchSession(runtime, session);
  }
  const transport = holdsSessions ? "held" : "plain";
  return timed(authed, () => serveLegacy(authed, offered, body, { session, transport }));
}
