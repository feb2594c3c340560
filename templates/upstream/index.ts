// Keys, limits and billing in front of another MCP server. To serve your own:
//   1. Delete demo.ts, the lines here that name it, and the last section of wrangler.toml.
//   2. Put UPSTREAM_URL and UPSTREAM_TOKEN in .dev.vars, and for a deployment run `npx wrangler secret put` for each.
// `npx edgewicket doctor` then says whether the server answers, and what it offers.
import { createGateway, upstreamMcp } from "edgewicket";

const library = upstreamMcp({
  name: "library",
  url: "{env.UPSTREAM_URL}",
  headers: { Authorization: "Bearer {env.UPSTREAM_TOKEN}" },
  // These two are for the demo alone. What `allow` leaves out, such as its delete_book, stays out of reach.
  service: "DEMO",
  allow: ["search_*", "reserve_book", "books://*"],
});

export { Meter } from "edgewicket";
export { default as Demo } from "./demo.ts";
export default createGateway({ packs: [library] });
