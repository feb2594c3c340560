import { upstreamMcp } from "../../../src/library.ts";
import { packOf, tool } from "../../support/tools.ts";
import { gatewayBefore } from "../support.ts";

export const OBJECT = { type: "object" };
export const IMAGE = { type: "image", data: "aGk=", mimeType: "image/png" };
export const text = (value) => ({ type: "text", text: value });
// Lists are stored by URL, and the tests share one KV.
export const newUrl = () => `https://up.example/mcp?test=${crypto.randomUUID()}`;
export const declare = (options) => upstreamMcp({ name: "up", url: newUrl(), service: "API", ...options });

/** A 2025-era server with sessions. Each of `methods` gives a result, an `rpcError` or a whole response. */
export function server(methods = {}, { lapsedStatus = 404 } = {}) {
  const sessions = new Set();
  const answers = {
    initialize: () => ({
      protocolVersion: "2025-06-18",
      capabilities: { tools: {}, resources: {}, prompts: {} },
      serverInfo: { name: "up", version: "1" },
    }),
    "tools/list": () => ({ tools: [{ name: "go", inputSchema: OBJECT }] }),
    "tools/call": (_params, session) => ({ content: [text(session)] }),
    ...methods,
  };
  async function handler(request) {
    let session = request.headers.get("Mcp-Session-Id");
    if (request.method === "DELETE") return new Response(null, { status: sessions.delete(session) ? 200 : 404 });
    const { id, method, params } = await request.json();
    if (method === "initialize") session = crypto.randomUUID();
    else if (!sessions.has(session)) return new Response("No session", { status: session ? lapsedStatus : 400 });
    sessions.add(session);
    if (id === undefined) return new Response(null, { status: 202 });
    const result = await answers[method]?.(params, session, id);
    if (result instanceof Response) return result;
    if (result?.rpcError)
      return Response.json({ jsonrpc: "2.0", id, error: result.rpcError }, { status: result.status });
    const reply = result ? { result } : { error: { code: -32601, message: "Method not found" } };
    return Response.json({ jsonrpc: "2.0", id, ...reply }, { headers: { "Mcp-Session-Id": session } });
  }
  return Object.assign(handler, { sessions });
}

/** With its list already read, which a busy machine might not manage within a list's patience. */
export async function before(handler, options = {}, gatewayOptions = {}) {
  const gateway = await gatewayBefore(handler, [packOf([tool("local")]), declare(options)], gatewayOptions);
  const [health] = (await gateway.admin("GET", "upstreams")).body.upstreams;
  return { ...gateway, health, names: async () => (await gateway.list()).map(({ name }) => name) };
}

export const listing = (...tools) => ({ "tools/list": () => ({ tools }) });
export const answering = (result, rest = {}) => server({ "tools/call": () => result, ...rest });

export const rpcError = (code, message, status = 200) => ({ rpcError: { code, message }, status });
export const sent = ({ seen }, method) => seen.filter(({ body }) => body.includes(`"method":"${method}"`));
