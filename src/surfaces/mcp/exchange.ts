import type { ClientCapabilities, LoggingLevel } from "@modelcontextprotocol/server";
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import type { Catalog } from "../../tools/catalog.ts";
import type { Session } from "./sessions.ts";

/** Who is asking, what is on offer, and what their connection can carry. */
export interface Exchange {
  authed: AuthenticatedRequest;
  catalog: Catalog;
  /** `legacy`: the revisions that begin with `initialize`. `modern`: 2026-07-28, where each request stands alone. */
  era: "legacy" | "modern";
  /** Whether notifications can reach the client during a call. */
  canStream: boolean;
  /** The least severe log message that the client wants. Absent: none. */
  logLevel?: LoggingLevel;
  /** As a modern request declares them. A legacy client's are in its session. */
  capabilities?: ClientCapabilities;
  /** Whether this gateway keeps a stream for each legacy session, for subscriptions and questions. */
  holdsSessions: boolean;
  session?: Session;
}

export function acceptsStream(request: Request): boolean {
  return request.headers.get("Accept")?.includes("text/event-stream") ?? false;
}
