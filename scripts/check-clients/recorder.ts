// Stands between the clients and the gateway, so that a pass rests on what a client sent and not only on what it says.
// It is also the clients' HTTPS proxy, and tunnels nothing, which keeps them off the network.
import { once } from "node:events";
import { createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

const SERVER_METADATA_PATH = "/.well-known/oauth-authorization-server";

interface Exchange {
  path: string;
  status: number;
  credential: "key" | "token" | "none";
  /** The JSON-RPC method, and the revision in the request's header. */
  method?: string;
  revision?: string;
}

export interface Recorder {
  url: string;
  /** Where requests go. */
  gateway: string;
  exchanges: Exchange[];
  stop(): void;
}

export async function startRecorder(): Promise<Recorder> {
  const server = createServer(async (incoming, outgoing) => {
    const { url: path = "", method } = incoming;
    if (!path.startsWith("/")) return void outgoing.writeHead(403).end();
    const body = await text(incoming).catch(() => "");
    const { "transfer-encoding": _chunked, "accept-encoding": _compressed, ...given } = incoming.headers;
    const headers = { ...given, "content-length": Buffer.byteLength(body) };
    const forwarded = request(recorder.gateway + path, { method, headers }, async (reply) => {
      const status = reply.statusCode ?? 502;
      const bearer = given.authorization?.match(/^bearer (.+)/i)?.[1];
      recorder.exchanges.push({
        path: path.replace(/\?.*/, ""),
        status,
        credential: bearer ? (bearer.startsWith("pk_live_") ? "key" : "token") : "none",
        method: /"method":\s*"([^"]+)"/.exec(body)?.[1],
        revision: given["mcp-protocol-version"]?.toString(),
      });
      if (path !== SERVER_METADATA_PATH) return void reply.pipe(outgoing.writeHead(status, reply.headers));
      // Given the choice, some clients name a document on their maker's site, which the gateway would have to fetch.
      const metadata = { ...JSON.parse(await text(reply)), client_id_metadata_document_supported: undefined };
      outgoing.writeHead(status, { "Content-Type": "application/json" }).end(JSON.stringify(metadata));
    });
    forwarded.on("error", () => outgoing.destroy()).end(body);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const recorder: Recorder = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    gateway: "",
    exchanges: [],
    stop: () => server.close().closeAllConnections(),
  };
  return recorder;
}
