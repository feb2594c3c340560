import type {
  CallToolResult,
  InputRequest,
  InputRequiredResult,
  LoggingLevel,
  ServerContext,
} from "@modelcontextprotocol/server";
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import type { Cancellation } from "../../tools/cancellation.ts";
import type { Catalog } from "../../tools/catalog.ts";
import type { ClientCapability } from "../../tools/conversation.ts";
import type { Session } from "./sessions.ts";

/** Who is asking, what is on offer, and what their connection can carry. */
export interface Exchange {
  authed: AuthenticatedRequest;
  catalog: Catalog;
  /** Whether notifications can reach the client during a call. */
  canStream: boolean;
  /** How a handler's question reaches the client: as the call's result, or at once by this function. Absent: it cannot. */
  asking?: "in-result" | ((question: InputRequest, signal?: AbortSignal) => Promise<unknown>);
  clientCapabilities: readonly ClientCapability[];
  /** The 2026 era cancels by closing the connection. In the 2025 era that must not cancel; a notification does. */
  disconnectCancels: boolean;
  /** That of the request's call, where the transport has to know that the caller has gone. */
  cancellation?: Cancellation;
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

/** Tells a call when the connection that `signal` belongs to has closed. */
export function watchConnection(
  { disconnectCancels }: Exchange,
  cancellation: Cancellation,
  signal: AbortSignal,
): void {
  if (disconnectCancels) cancellation.follow(signal);
  else cancellation.watchDisconnect(signal);
}
