// The SDK answers what runs nothing here: it words the refusal of a malformed request, takes a 2026 notification, and
// tells a listener that no change will be announced.
import { createMcpHandler, Server } from "@modelcontextprotocol/server";
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { capabilitiesOf, serverInfo } from "./server-info.ts";

export function answerBySdk(
  { request, runtime }: AuthenticatedRequest,
  catalog: Catalog,
  body: unknown,
): Promise<Response> {
  const capabilities = capabilitiesOf({ catalog, holdsSessions: false });
  const handler = createMcpHandler(() => new Server(serverInfo(runtime.settings), { capabilities }), {
    legacy: "reject",
  });
  return handler.fetch(request, { parsedBody: body });
}
