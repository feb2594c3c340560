// Revision 2026-07-28, and whatever belongs to no revision.
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { answer } from "./answer.ts";
import { asModern } from "./classify.ts";
import { acceptsStream } from "./exchange.ts";

export function serveModern(authed: AuthenticatedRequest, catalog: Catalog, body: unknown): Promise<Response> {
  const { request } = authed;
  const modern = asModern(body, request.headers);
  if (!modern || modern.message.method === "subscriptions/listen")
    return import("./sdk-fallback.ts").then(({ answerBySdk }) => answerBySdk(authed, catalog, body));
  const { message, capabilities, logLevel } = modern;
  const canStream = acceptsStream(request);
  return answer({ authed, catalog, era: "modern", canStream, logLevel, capabilities, holdsSessions: false }, message);
}
