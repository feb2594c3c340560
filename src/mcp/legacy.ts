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
  SUPPORTED_PROTOCOL_VERSIONS,
} from "@modelcontextprotocol/server";
import { z } from "zod";
import type { Catalog } from "../tools/catalog.ts";
import type { Visit } from "../tools/visit.ts";
import { acceptsStream, type Exchange } from "./exchange.ts";
import { RpcRefusal } from "./rpc-error.ts";
import { createServer } from "./server.ts";
import { type Session, startSession, updateSession } from "./sessions.ts";

const LOG_LEVELS: readonly string[] = [
  "debug",
  "info",
  "notice",
  "warning",
  "error",
  "critical",
  "alert",
  "emergency",
] satisfies LoggingLevel[];
const CLIENT_CLOSED_REQUEST = 499;

const initialized = z.object({ result: z.object({ protocolVersion: z.string() }) });

export async function serveLegacy(
  visit: Visit,
  catalog: Catalog,
  body: JSONRPCMessage | JSONRPCMessage[],
  session?: Session,
): Promise<Response> {
  const isBatch = Array.isArray(body);
  const requests = [body].flat().filter((message) => "method" in message && "id" in message);
  const [first] = requests;
  const exchange: Exchange = {
    visit,
    catalog,
    canStream: !isBatch && acceptsStream(visit.request),
    canAsk: false,
    wantsLog: (level) => LOG_LEVELS.indexOf(level) >= LOG_LEVELS.indexOf(session?.record?.log_level ?? "debug"),
  };
  if (first && requests.some(({ method }) => method === "initialize")) {
    if (isBatch) throw new RpcRefusal(400, INVALID_REQUEST, "initialize cannot be part of a batch.");
    return initialize(exchange, first);
  }
  checkVersionHeader(visit.request);
  if (!first) return new Response(null, { status: 202 });

  for (const { method, params } of requests) {
    const level = String(params?.level);
    if (session && method === "logging/setLevel" && LOG_LEVELS.includes(level))
      updateSession(visit.runtime, session, { log_level: level });
  }
  if (!isBatch) return answer(exchange, first);
  const replies = await Promise.all(requests.map(async (request) => (await answer(exchange, request)).text()));
  return new Response(`[${replies.join()}]`, { headers: { "Content-Type": "application/json" } });
}

function checkVersionHeader(request: Request): void {
  const version = request.headers.get("MCP-Protocol-Version");
  if (version !== null && !SUPPORTED_PROTOCOL_VERSIONS.includes(version)) {
    throw new RpcRefusal(
      400,
      INVALID_REQUEST,
      `Unsupported MCP-Protocol-Version. With initialize, use one of: ${SUPPORTED_PROTOCOL_VERSIONS.join(", ")}.`,
    );
  }
}

async function initialize(exchange: Exchange, request: JSONRPCRequest): Promise<Response> {
  const reply: unknown = await (await answer(exchange, request)).json();
  const revision = initialized.safeParse(reply).data?.result.protocolVersion;
  if (!revision || !isInitializeRequest(request)) return Response.json(reply);
  const { runtime, caller } = exchange.visit;
  const client = request.params.clientInfo.name.slice(0, 100);
  return Response.json(reply, {
    headers: { "Mcp-Session-Id": await startSession(runtime, caller.hash, { revision, client }) },
  });
}

/** Plain JSON, unless the handler sends a notification first, which turns the response into a stream. */
async function answer(exchange: Exchange, request: JSONRPCRequest): Promise<Response> {
  const transport = new PerRequestHTTPServerTransport({ classification: { era: "legacy" } });
  await createServer(exchange).connect(transport);
  try {
    const response = await transport.handleMessage(request, { request: exchange.visit.request });
    // The transport gives an unknown method the 2026 era's 404, which a 2025 client takes for a lost session.
    return response.ok ? response : new Response(response.body, { headers: response.headers });
  } catch (error) {
    if (error instanceof SdkError && error.code === SdkErrorCode.ConnectionClosed)
      return new Response(null, { status: CLIENT_CLOSED_REQUEST });
    throw error;
  }
}
