// The 2025 revisions, with or without a session.

import {
  INVALID_REQUEST,
  isInitializeRequest,
  type JSONRPCMessage,
  type JSONRPCRequest,
  type LoggingLevel,
  PerRequestHTTPServerTransport,
  SdkError,
  SdkErrorCode,
} from "@modelcontextprotocol/server";
import * as z from "zod";
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import { jsonResponse } from "../../platform/json.ts";
import { Cancellation } from "../../tools/cancellation.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { capabilitiesIn } from "../../tools/conversation.ts";
import { cancelRequest } from "./cancel-notification.ts";
import { askClient, deliverAnswer } from "./client-requests.ts";
import { serveDirectly } from "./direct-call.ts";
import { acceptsStream, type Exchange } from "./exchange.ts";
import { RpcRefusal } from "./rpc-error.ts";
import { createServer } from "./server.ts";
import { type Session, startSession, updateSession } from "./sessions.ts";

export type LegacyBody = JSONRPCMessage | JSONRPCMessage[];

export interface LegacyConnection {
  session?: Session;
  /** `held`: Streamable HTTP on a gateway that holds sessions. `sse`: the 2024 transport, whose session exists before `initialize`. */
  transport: "plain" | "held" | "sse";
}

const LOG_LEVELS: readonly unknown[] = [
  "debug",
  "info",
  "notice",
  "warning",
  "error",
  "critical",
  "alert",
  "emergency",
] satisfies LoggingLevel[];

const initialized = z.object({ result: z.object({ protocolVersion: z.string() }) });
const cancelNotice = z.object({ requestId: z.union([z.string(), z.number()]) });

export async function serveLegacy(
  authed: AuthenticatedRequest,
  catalog: Catalog,
  body: LegacyBody,
  connection: LegacyConnection,
): Promise<Response> {
  const { session, transport } = connection;
  const isBatch = Array.isArray(body);
  const messages = isBatch ? body : [body];
  const requests = messages.filter((message) => "method" in message && "id" in message);
  if (isBatch && requests.some(({ method }) => method === "initialize")) {
    throw new RpcRefusal(400, INVALID_REQUEST, "initialize cannot be part of a batch.");
  }
  if (session) for (const message of messages) await applyToSession(authed, session, transport, message);
  const [first] = requests;
  if (!first) return new Response(null, { status: 202 });

  const exchange: Exchange = {
    authed,
    catalog,
    canStream: !isBatch && (transport === "sse" || acceptsStream(authed.request)),
    holdsSessions: transport === "held",
    session,
    clientCapabilities: session?.clientCapabilities ?? [],
    disconnectCancels: false,
    wantsLog: (level) => LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(session?.record?.log_level ?? "debug"),
  };
  if (first.method === "initialize" && transport !== "sse") return initialize(exchange, first);
  if (!isBatch) return answer(exchange, first);
  const replies = await Promise.all(requests.map(async (request) => (await answer(exchange, request)).text()));
  return jsonResponse(`[${replies.filter(Boolean).join()}]`);
}

/** The messages whose effect outlasts their own request, which a server made for one request cannot keep. */
async function applyToSession(
  { runtime }: AuthenticatedRequest,
  session: Session,
  transport: LegacyConnection["transport"],
  message: JSONRPCMessage,
): Promise<void> {
  const held = transport === "held";
  if (!("method" in message)) {
    if (held) await deliverAnswer(runtime.env, session, message);
  } else if (message.method === "notifications/cancelled") {
    const cancelled = cancelNotice.safeParse(message.params).data;
    if (cancelled) await cancelRequest(runtime, session, held, cancelled.requestId);
  } else if (message.method === "logging/setLevel" && LOG_LEVELS.includes(message.params?.level)) {
    updateSession(runtime, session, { log_level: String(message.params?.level) });
  }
}

async function initialize(exchange: Exchange, request: JSONRPCRequest): Promise<Response> {
  const reply: unknown = await (await answer(exchange, request)).json();
  const revision = initialized.safeParse(reply).data?.result.protocolVersion;
  if (!revision || !isInitializeRequest(request)) return Response.json(reply);
  const { runtime, caller } = exchange.authed;
  const { clientInfo, capabilities } = request.params;
  const clientCapabilities = capabilitiesIn(capabilities);
  const { id } = await startSession(
    runtime,
    caller.hash,
    { revision, client: clientInfo.name.slice(0, 100) },
    clientCapabilities,
  );
  return Response.json(reply, { headers: { "Mcp-Session-Id": id } });
}

/** Plain JSON, unless the handler sends something first, which turns the response into a stream. */
function answer(exchange: Exchange, request: JSONRPCRequest): Promise<Response> {
  // A held session may be asked a question at any moment, which takes the SDK's transport.
  if (exchange.holdsSessions) return answerBySdk(exchange, request);
  return serveDirectly(exchange, request, {}, (given) => answerBySdk(given, request));
}

async function answerBySdk(exchange: Exchange, request: JSONRPCRequest): Promise<Response> {
  const { authed, session, holdsSessions, canStream, cancellation = new Cancellation() } = exchange;
  const transport = new PerRequestHTTPServerTransport({ classification: { era: "legacy" } });
  const send = (question: JSONRPCRequest): Promise<void> => transport.send(question, { relatedRequestId: request.id });
  const askNow: Exchange["asking"] =
    session && holdsSessions && canStream
      ? (question, signal) => askClient(authed.runtime.env, session, question, signal, send)
      : undefined;
  const server = createServer({ ...exchange, asking: askNow, cancellation });
  await server.connect(transport);
  cancellation.onCallerGone(() => void transport.close());
  try {
    const response = await transport.handleMessage(request, { request: authed.request });
    // The transport gives an unknown method the 2026 era's 404, which a 2025 client takes for a lost session.
    return response.ok ? response : new Response(response.body, { headers: response.headers });
  } catch (error) {
    // A cancelled request gets no reply.
    if (error instanceof SdkError && error.code === SdkErrorCode.ConnectionClosed)
      return new Response(null, { status: 202 });
    throw error;
  }
}
