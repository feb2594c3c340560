import { createGateway, upstreamMcp } from "../../../../src/library.ts";

const upstream = (name, url) =>
  upstreamMcp({
    name,
    url,
    headers: { Authorization: "Bearer {env.UPSTREAM_TOKEN}" },
    allow: ["math.*", "echo", "picture", "fail", "work", "hang", "count", "ask", "greet", "*://*"],
    mayAsk: ["ask"],
    terms: { hang: { timeoutMs: 2000 } },
  });

export { Meter, Relay } from "../../../../src/library.ts";
export default createGateway({
  heldSessions: true,
  packs: [upstream("v1", "{env.V1_URL}/mcp"), upstream("v2", "{env.V2_URL}/mcp"), upstream("dead", "{env.DEAD_URL}")],
});
