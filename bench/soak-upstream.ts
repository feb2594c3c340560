// An HTTP API and an MCP server on loopback. Neither honours idempotency keys, so a write that is sent twice counts twice.
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { z } from "zod";

export const UPSTREAM_TOKEN = "Bearer soak-upstream-0123456789";

const TOOLS = ["book", "quote"];
const message = z.object({
  id: z.unknown().optional(),
  method: z.string(),
  params: z
    .object({ name: z.string(), arguments: z.object({ order: z.string() }) })
    .partial()
    .optional(),
});

function documentOf(url: string): object {
  const parameters = [{ name: "order", in: "path", required: true, schema: { type: "string" } }];
  const paths = TOOLS.map((name) => [
    `/${name}/{order}`,
    { [name === "book" ? "post" : "get"]: { operationId: name, parameters } },
  ]);
  return { openapi: "3.1.0", servers: [{ url }], paths: Object.fromEntries(paths) };
}

export interface Upstream extends Disposable {
  mcpUrl: string;
  document: object;
  /** How often each order was booked. */
  bookings: Map<string, number>;
  /** Runs once a booking is made, before its reply is sent. */
  onBooking?: () => void;
}

export async function startUpstream(): Promise<Upstream> {
  function serve(tool = "", order = ""): object {
    if (tool !== "book") return { order };
    upstream.bookings.set(order, (upstream.bookings.get(order) ?? 0) + 1);
    upstream.onBooking?.();
    return { order };
  }

  function answer({ id, method, params }: z.output<typeof message>): object {
    const results: Record<string, () => object> = {
      initialize: () => ({
        protocolVersion: "2025-11-25",
        capabilities: { tools: {} },
        serverInfo: { name: "soak", version: "1.0.0" },
      }),
      "tools/list": () => ({
        tools: TOOLS.map((name) => ({
          name,
          inputSchema: { type: "object", properties: { order: { type: "string" } } },
          annotations: { readOnlyHint: name !== "book" },
        })),
      }),
      "tools/call": () => ({ content: [], structuredContent: serve(params?.name, params?.arguments?.order) }),
    };
    const result = results[method]?.();
    return { jsonrpc: "2.0", id, ...(result ? { result } : { error: { code: -32601, message: "Method not found" } }) };
  }

  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => undefined);
    if (body === undefined) return void response.destroy();
    if (request.headers.authorization !== UPSTREAM_TOKEN) return void response.writeHead(401).end();
    const reply = (value: object): void =>
      void response.writeHead(200, { "Content-Type": "application/json" }).end(JSON.stringify(value));
    const [, first, order] = (request.url ?? "").split("/");
    if (first !== "mcp") return reply(serve(first, order));
    if (request.method !== "POST") return void response.writeHead(405).end();
    const received = message.parse(JSON.parse(body));
    return received.id === undefined ? void response.writeHead(202).end() : reply(answer(received));
  });
  // Closing an idle connection under a write would put that write in doubt.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${z.object({ port: z.number() }).parse(server.address()).port}`;
  const upstream: Upstream = {
    mcpUrl: `${url}/mcp`,
    document: documentOf(url),
    bookings: new Map(),
    [Symbol.dispose]() {
      server.close().closeAllConnections();
    },
  };
  return upstream;
}
