import type {
  CallToolResult,
  InputRequest,
  InputRequiredResult,
  LoggingLevel,
  ServerContext,
} from "@modelcontextprotocol/server";
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import type { Catalog } from "../../tools/catalog.ts";
import type { Session } from "./sessions.ts";

/** Who is asking, what is on offer, and what their connection can carry. */
export interface Exchange {
  authed: AuthenticatedRequest;
  catalog: Catalog;
  /** Whether notifications can reach the client during a call. */
  canStream: boolean;
  /** How a tool's question reaches the client: as the call's result, or at once by this function. Absent: it cannot. */
  asking?: "in-result" | ((question: InputRequest, signal: AbortSignal) => Promise<unknown>);
  /** Whether this gateway keeps a stream for each 2025-era session, for subscriptions. */
  holdsSessions: boolean;
  session?: Session;
  wantsLog(level: LoggingLevel): boolean;
  /** Present when the request's call has already begun; see direct-call.ts. */
  adopt?(context: ServerContext): Promise<CallToolResult | InputRequiredResult>;
}

export function acceptsStream(request: Request): boolean {
  return request.headers.get("Accept")?.includes("text/event-stream") ?? false;
}
