// A KV read for the key, a KV read for the session, and an SDK 1.x server for each request.
import { McpServer } from "@modelcontextprotocol/sdk/server/mcp.js";
import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import { Hono } from "hono";
import { dealsResult, type Env, hasKnownKey, searchShape } from "./deals.ts";

export default new Hono<{ Bindings: Env }>().post("/mcp", async (c) => {
  if (!(await hasKnownKey(c.req.raw, c.env))) return c.body(null, 401);
  if (!(await c.env.KEYS.get(`session:${c.req.header("Mcp-Session-Id")}`, "json"))) return c.body(null, 404);
  const server = new McpServer({ name: "textbook", version: "1.0.0" });
  server.registerTool("fetch_deals", { inputSchema: searchShape }, (search) => dealsResult(c.env.DB, search));
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  return transport.handleRequest(c.req.raw);
});
