import { z } from "zod";
import { createGateway, httpTool, upstreamMcp } from "../../../../src/library.ts";

const upstream = (name, url) =>
  upstreamMcp({
    name,
    url,
    headers: { Authorization: "Bearer {env.UPSTREAM_TOKEN}" },
    allow: ["math.*", "echo", "picture", "fail", "work", "hang", "count", "ask", "greet", "*://*"],
    mayAsk: ["ask"],
    terms: { hang: { timeoutMs: 2000 } },
  });

const getOrder = httpTool({
  name: "get_order",
  description: "Gets an order.",
  url: "{env.API_URL}/orders/{id}",
  input: z.object({ id: z.string() }),
  headers: { Authorization: "Bearer {env.UPSTREAM_TOKEN}" },
});

export { Meter, Relay } from "../../../../src/library.ts";
export default createGateway({
  heldSessions: true,
  packs: [
    { name: "api", tools: [getOrder] },
    upstream("v1", "{env.V1_URL}/mcp"),
    upstream("v2", "{env.V2_URL}/mcp"),
    upstream("dead", "{env.DEAD_URL}"),
  ],
});
