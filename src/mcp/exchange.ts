import type { LoggingLevel } from "@modelcontextprotocol/server";
import type { Catalog } from "../tools/catalog.ts";
import type { Visit } from "../tools/visit.ts";

/** Who is asking, what is on offer, and what their connection can carry. */
export interface Exchange {
  visit: Visit;
  catalog: Catalog;
  /** Whether notifications can reach the client during a call. */
  canStream: boolean;
  /** Whether a tool's questions can. */
  canAsk: boolean;
  wantsLog(level: LoggingLevel): boolean;
}

export function acceptsStream(request: Request): boolean {
  return request.headers.get("Accept")?.includes("text/event-stream") ?? false;
}
