// mcp-proxy in front of an HTTP upstream. Its command takes only stdio servers, so this is its library, wired as that
// command wires it. Resumability is off, which its README offers and which spares it work.
import { createServer } from "node:net";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { Server } from "@modelcontextprotocol/server";
import { proxyServer, startHTTPServer } from "mcp-proxy";

const [url, token, apiKey] = process.argv.slice(2);
const host = "127.0.0.1";

const client = new Client({ name: "mcp-proxy", version: "1.0.0" }, { versionNegotiation: { mode: "auto" } });
const requestInit = { headers: { Authorization: `Bearer ${token}` } };
await client.connect(new StreamableHTTPClientTransport(new URL(url), { requestInit }));

// It does not say which port it took, so a free one is found first.
const probe = createServer();
await new Promise((resolve) => probe.listen(0, host, resolve));
const { port } = probe.address();
await new Promise((resolve) => probe.close(resolve));

await startHTTPServer({
  ...{ host, port, apiKey },
  eventStore: false,
  sseEndpoint: null,
  async createServer() {
    const serverCapabilities = client.getServerCapabilities();
    const server = new Server(client.getServerVersion(), { capabilities: serverCapabilities });
    await proxyServer({ client, server, serverCapabilities });
    return server;
  },
});
process.send(port);
process.on("disconnect", () => process.exit());
