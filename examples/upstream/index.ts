// Keys, limits and billing in front of an MCP server that has none of its own.
import { createGateway, upstreamMcp } from "edgewicket";

const library = upstreamMcp({
  name: "library",
  url: "{env.LIBRARY_URL}",
  headers: { Authorization: "Bearer {env.LIBRARY_TOKEN}" },
  // Whatever else the server offers, such as its delete_book, stays out of reach.
  allow: ["search_*", "reserve_book", "books://*"],
  terms: {
    "search_*": { cache: { seconds: 30, shared: true } },
    reserve_book: { priceCents: 25 },
  },
});

export { Meter } from "edgewicket";
export default createGateway({ packs: [library] });
