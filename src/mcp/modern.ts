// Revision 2026-07-28: each request stands alone, and the SDK's handler checks its headers against its body.
import { createMcpHandler } from "@modelcontextprotocol/server";
import type { Catalog } from "../tools/catalog.ts";
import type { Visit } from "../tools/visit.ts";
import { acceptsStream, type Exchange } from "./exchange.ts";
import { createServer } from "./server.ts";

export function serveModern(visit: Visit, catalog: Catalog, body: unknown): Promise<Response> {
  // The SDK applies the log level that the request itself names.
  const exchange: Exchange = {
    visit,
    catalog,
    canStream: acceptsStream(visit.request),
    asking: "in-result",
    holdsSessions: false,
    wantsLog: () => true,
  };
  return createMcpHandler(() => createServer(exchange), { legacy: "reject" }).fetch(visit.request, {
    parsedBody: body,
  });
}
