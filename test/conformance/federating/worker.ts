import { createGateway, upstreamMcp } from "edgewicket";

export { Meter, Relay } from "edgewicket";

const fixture = upstreamMcp({
  name: "fixture",
  url: "{env.UPSTREAM_URL}/mcp",
  headers: { Authorization: "Bearer {env.UPSTREAM_KEY}" },
  // The suite calls its tools by fixed names.
  prefix: false,
  mayAsk: ["*"],
  schemas: "original",
});

export default createGateway({ packs: [fixture], heldSessions: true });
