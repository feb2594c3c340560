// The 2025 revisions, with or without a session.
import type { JSONRPCMessage, JSONRPCRequest } from "@modelcontextprotocol/server";
import * as z from "zod";
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import { jsonResponse } from "../../platform/json.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { INVALID_REQUEST, isLogLevel } from "../../tools/protocol.ts";
import { answer } from "./answer.ts";
import { cancelRequest } from "./cancel-notification.ts";
import type { LegacyBody } from "./classify.ts";
import { deliverAnswer } from "./client-requests.ts";
import { acceptsStream, type Exchange } from "./exchange.ts";
import { sessionTermsOf } from "./methods.ts";
import { RpcRefusal } from "./rpc-error.ts";
import { type Session, startSession } from "./sessions.ts";

export interface LegacyConnection {
  session?: Session;
  /** `held`: Streamable HTTP on a gateway that holds sessions. `sse`: the 2024 transport, whose session exists before `initialize`. */
  transport: "plain" | "held" | "sse";
}

const cancelNotice = z.object({ requestId: z.union([z.string(), z.number()]) });

export function serveLegacy(
  authed: AuthenticatedRequest,
  catalog: Catalog,
  body: LegacyBody,
  { session, transport }: LegacyConnection,
): Promise<Response> {
  const isBatch = Array.isArray(body);
  const level = session?.record?.log_level;
  const exchange: Exchange = {
    authed,
    catalog,
    era: "legacy",
    canStream: !isBatch && (transport === "sse" || acceptsStream(authed.request)),
    logLevel: isLogLevel(level) ? level : "debug",
    holdsSessions: transport === "held",
    session,
  };
  if (isBatch) return serveBatch(exchange, body);
  if (!isRequest(body)) return receive(exchange, body).then(accepted);
  return isInitialize(body) && transport !== "sse" ? initialize(exchange, body) : answer(exchange, body);
}

export function isInitialize(body: LegacyBody): boolean {
  return !Array.isArray(body) && isRequest(body) && body.method === "initialize";
}

function isRequest(message: JSONRPCMessage): message is JSONRPCRequest {
  return "method" in message && "id" in message;
}

function accepted(): Response {
  return new Response(null, { status: 202 });
}

async function serveBatch(exchange: Exchange, messages: JSONRPCMessage[]): Promise<Response> {
  if (messages.some(isInitialize)) throw new RpcRefusal(400, INVALID_REQUEST, "initialize cannot be part of a batch.");
  for (const message of messages) if (!isRequest(message)) await receive(exchange, message);
  const requests = messages.filter(isRequest);
  if (requests.length === 0) return accepted();
  const replies = await Promise.all(requests.map(async (request) => (await answer(exchange, request)).text()));
  return jsonResponse(`[${replies.filter(Boolean).join()}]`);
}

/** A notification, or the answer to a question. Both are about another request, which only a session can find. */
async function receive(
  { authed: { runtime }, session, holdsSessions }: Exchange,
  message: JSONRPCMessage,
): Promise<void> {
  if (!session) return;
  if (!("method" in message)) {
    if (holdsSessions) await deliverAnswer(runtime.env, session, message);
  } else if (message.method === "notifications/cancelled") {
    const cancelled = cancelNotice.safeParse(message.params).data;
    if (cancelled) await cancelRequest(runtime, session, holdsSessions, cancelled.requestId);
  }
}

async function initialize(exchange: Exchange, request: JSONRPCRequest): Promise<Response> {
  const response = await answer(exchange, request);
  const terms = sessionTermsOf(request.params);
  if (!terms) return response;
  const { runtime, caller } = exchange.authed;
  const { clientCapabilities, ...details } = terms;
  response.headers.set("Mcp-Session-Id", (await startSession(runtime, caller.hash, details, clientCapabilities)).id);
  return response;
}
