// Revision 2026-07-28: each request stands alone, and the SDK's handler checks its headers against its body.

import {
  CLIENT_CAPABILITIES_META_KEY,
  type ClientCapabilities,
  createMcpHandler,
  type InboundClassificationOutcome,
  SERVER_INFO_META_KEY,
} from "@modelcontextprotocol/server";
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { capabilitiesIn } from "../../tools/conversation.ts";
import { serveDirectly } from "./direct-call.ts";
import { acceptsStream, type Exchange } from "./exchange.ts";
import { createServer, serverInfo } from "./server.ts";

export const MODERN_REVISION = "2026-07-28";

export function serveModern(
  authed: AuthenticatedRequest,
  catalog: Catalog,
  body: unknown,
  route: InboundClassificationOutcome,
): Promise<Response> {
  const { request, runtime } = authed;
  // The SDK applies the log level that the request itself names.
  const exchange: Exchange = {
    authed,
    catalog,
    canStream: acceptsStream(request),
    asking: "in-result",
    clientCapabilities: capabilitiesIn(declaredIn(route)),
    disconnectCancels: true,
    holdsSessions: false,
    wantsLog: () => true,
  };
  const serveBySdk = (given: Exchange): Promise<Response> =>
    createMcpHandler(() => createServer(given), { legacy: "reject" }).fetch(request, { parsedBody: body });
  if (route.kind !== "modern" || route.messageKind !== "request") return serveBySdk(exchange);

  // The body's version is already known to agree with the header. Any other spelling is for the SDK to judge.
  const { headers } = request;
  const headersAgree =
    headers.get("MCP-Protocol-Version") === MODERN_REVISION &&
    headers.get("Mcp-Method") === route.message.method &&
    headers.get("Mcp-Name") === route.message.params?.name;
  if (!headersAgree) return serveBySdk(exchange);
  const eraFields = { resultType: "complete", _meta: { [SERVER_INFO_META_KEY]: serverInfo(runtime.settings) } };
  return serveDirectly(exchange, route.message, eraFields, serveBySdk);
}

/** Classifying a request as modern has checked its `_meta`. */
function declaredIn(route: InboundClassificationOutcome): ClientCapabilities | undefined {
  if (route.kind !== "modern") return undefined;
  return route.message.params?._meta?.[CLIENT_CAPABILITIES_META_KEY] as ClientCapabilities | undefined;
}
