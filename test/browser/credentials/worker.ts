// A gateway in front of another, which it reaches in each of the three ways.
import { createGateway, upstreamMcp } from "../../../src/library.ts";

export { Meter } from "../../../src/library.ts";

const url = "{env.UPSTREAM_URL}/mcp";

export default createGateway({
  packs: [
    upstreamMcp({
      name: "keyed",
      description: "Takes a key of the other gateway.",
      url,
      headers: { Authorization: "Bearer {credential}" },
    }),
    upstreamMcp({ name: "own", description: "Each builder signs in.", url, oauth: "builder" }),
    upstreamMcp({ name: "common", url, oauth: "shared" }),
  ],
});
