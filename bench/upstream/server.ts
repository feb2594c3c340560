// The upstream, in a process of its own. Its MCP servers are the SDKs' low-level ones, which are their quickest.
//   /2025/N  N tools, with sessions, answering in an event stream
//   /2026/N  N tools, answering in JSON
//   /api/…   the same orders as plain JSON
import { randomUUID } from "node:crypto";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { Server as LegacyServer } from "@modelcontextprotocol/sdk/server/index.js";
import { StreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/streamableHttp.js";
import { CallToolRequestSchema, ListToolsRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { createMcpHandler, Server } from "@modelcontextprotocol/server";
import { ordersOf, TOKEN, toolResultOf, toolsOf } from "./orders.ts";

const INFO = { name: "orders", version: "1.0.0" };
const OPTIONS = { capabilities: { tools: { listChanged: true } } };

const sessions = new Map<unknown, StreamableHTTPServerTransport>();

async function openSession(count: number): Promise<StreamableHTTPServerTransport> {
  const transport: StreamableHTTPServerTransport = new StreamableHTTPServerTransport({
    sessionIdGenerator: randomUUID,
    onsessioninitialized: (id) => void sessions.set(id, transport),
  });
  const server = new LegacyServer(INFO, OPTIONS);
  server.setRequestHandler(ListToolsRequestSchema, () => ({ tools: toolsOf(count) }));
  server.setRequestHandler(CallToolRequestSchema, ({ params }) => toolResultOf(Number(params.arguments?.account)));
  await server.connect(transport);
  return transport;
}

async function serveLegacy(request: IncomingMessage, response: ServerResponse, count: number): Promise<void> {
  const transport = sessions.get(request.headers["mcp-session-id"]) ?? (await openSession(count));
  await transport.handleRequest(request, response, request.method === "POST" ? await json(request) : undefined);
}

const modern = createMcpHandler(
  ({ requestInfo }) => {
    const server = new Server(INFO, OPTIONS);
    server.setRequestHandler("tools/list", () => ({ tools: toolsOf(Number(requestInfo?.url.split("/").at(-1))) }));
    server.setRequestHandler("tools/call", ({ params }) => toolResultOf(Number(params.arguments?.account)));
    return server;
  },
  { legacy: "reject" },
);

async function serveModern(request: IncomingMessage, response: ServerResponse, url: URL): Promise<void> {
  const init = { method: request.method, headers: request.headers as Record<string, string> };
  const reply = await modern.fetch(new Request(url, init), { parsedBody: await json(request) });
  response.statusCode = reply.status;
  response.setHeaders(reply.headers);
  // A client that listens for changes has a stream that stays open.
  const isStream = reply.headers.get("Content-Type")?.includes("text/event-stream");
  if (isStream) for await (const chunk of reply.body ?? []) response.write(chunk);
  response.end(isStream ? undefined : await reply.text());
}

async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const url = new URL(request.url ?? "", "http://127.0.0.1");
  const [, kind, count] = url.pathname.split("/");
  if (request.headers.authorization !== `Bearer ${TOKEN}`) response.writeHead(401).end();
  else if (kind === "2025") await serveLegacy(request, response, Number(count));
  else if (kind === "2026") await serveModern(request, response, url);
  else {
    const orders = ordersOf(Number(url.searchParams.get("account")));
    response.setHeader("Content-Type", "application/json").end(JSON.stringify(orders));
  }
}

// Idle connections stay open, so that none is closed under a request between turns.
const http = createServer({ keepAliveTimeout: 0 }, (request, response) => {
  serve(request, response).catch((error: unknown) => response.writeHead(500).end(String(error)));
});
http.listen(0, "127.0.0.1", () => process.send?.((http.address() as AddressInfo).port));
process.on("disconnect", () => process.exit());
