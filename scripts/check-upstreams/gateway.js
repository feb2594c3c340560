import { createGateway, upstreamMcp } from "../../src/library.ts";
import { SERVERS, settingOf } from "./servers.ts";

// Each server twice: as a gateway offers it by default, and with its schemas as written.
const packs = SERVERS.flatMap((server) => {
  const options = {
    url: `{env.${settingOf(server)}}`,
    listSeconds: 3600,
    listTimeoutMs: 20_000,
    listSubrequests: 1000,
  };
  return [
    upstreamMcp({ ...options, name: server.name }),
    upstreamMcp({ ...options, name: `${server.name}-original`, schemas: "original" }),
  ];
});

export { Meter } from "../../src/library.ts";
export default createGateway({ packs });
