// Cloudflare's own handler, behind one KV read for the key.
import { McpServer } from "@modelcontextprotocol/server";
import { createMcpHandler } from "agents/mcp/server";
import * as z from "zod";
import { dealsResult, type Env, hasKnownKey, searchShape } from "./deals.ts";

const inputSchema = z.object(searchShape);

export default {
  async fetch(request: Request, env: Env, context: ExecutionContext): Promise<Response> {
    if (!(await hasKnownKey(request, env))) return new Response(null, { status: 401 });
    return createMcpHandler(() => {
      const server = new McpServer({ name: "agents", version: "1.0.0" });
      server.registerTool("fetch_deals", { inputSchema }, (search) => dealsResult(env.DB, search));
      return server;
    })(request, env, context);
  },
};
