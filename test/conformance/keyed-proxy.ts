// The suite can send no header of its own, so it talks to this proxy, which adds the key.
import { once } from "node:events";
import { createServer, request } from "node:http";
import { text } from "node:stream/consumers";

export async function startKeyedProxy(gatewayUrl: string, key: string) {
  const server = createServer(async (incoming, outgoing) => {
    const body = await text(incoming);
    const { "transfer-encoding": _chunked, ...given } = incoming.headers;
    const headers = { ...given, authorization: `Bearer ${key}`, "content-length": Buffer.byteLength(body) };
    const forwarded = request(`${gatewayUrl}/mcp`, { method: incoming.method, headers }, (reply) => {
      outgoing.writeHead(reply.statusCode, reply.headers).flushHeaders();
      reply.pipe(outgoing);
    });
    forwarded.on("error", () => outgoing.destroy()).end(body);
    outgoing.on("close", () => forwarded.destroy());
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  return {
    url: `http://127.0.0.1:${server.address().port}/mcp`,
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}
