import { InMemorySessionAdapter, McpServer, StreamableHttpTransport } from "mcp-lite";
import { z } from "zod";
import { essay, picture, serve, text } from "./common.js";

const server = new McpServer({ name: "sample", version: "1.0.0", schemaAdapter: (schema) => z.toJSONSchema(schema) });
server.tool("add", {
  description: "Adds.",
  inputSchema: z.object({ a: z.number(), b: z.number() }),
  outputSchema: z.object({ sum: z.number() }),
  handler: ({ a, b }) => ({ content: [text(String(a + b))], structuredContent: { sum: a + b } }),
});
server.tool("essay", {
  description: "Writes.",
  inputSchema: z.object({ lines: z.int() }),
  handler: ({ lines }) => ({ content: [text(essay(lines))] }),
});
server.tool("picture", { description: "Draws.", handler: picture });
server.tool("fail", { description: "Fails.", handler: () => ({ isError: true, content: [text("Out of stock.")] }) });
server.resource("docs://readme", { name: "readme" }, async ({ href }) => ({ contents: [{ uri: href, text: "Hi" }] }));
server.resource("notes://{id}", { name: "note" }, async ({ href }, { id }) => ({
  contents: [{ uri: href, text: `Note ${id}` }],
}));
server.prompt("greet", {
  arguments: z.object({ who: z.string() }),
  handler: ({ who }) => ({ description: "A greeting.", messages: [{ role: "user", content: text(`Greet ${who}`) }] }),
});
const sessionAdapter = new InMemorySessionAdapter({ maxEventBufferSize: 100 });
serve(new StreamableHttpTransport({ sessionAdapter }).bind(server));
