// The stock gateway, with two upstream servers for the console to report on.
import { createGateway, upstreamMcp } from "../../../src/library.ts";
import { marketplace } from "../../../src/marketplace/pack.ts";

export { Meter } from "../../../src/library.ts";

export default createGateway({
  packs: [
    marketplace(),
    upstreamMcp({ name: "weather", url: "{env.UPSTREAM_URL}/mcp" }),
    upstreamMcp({ name: "tides", url: "{env.UPSTREAM_URL}/broken" }),
  ],
});
