import { ZodJsonSchemaAdapter } from "@tmcp/adapter-zod";
import { HttpTransport } from "@tmcp/transport-http";
import { McpServer } from "tmcp";
import { z } from "zod";
import { essay, picture, serve, text } from "./common.js";

const server = new McpServer(
  { name: "sample", version: "1.0.0" },
  { adapter: new ZodJsonSchemaAdapter(), capabilities: { tools: {}, resources: {}, prompts: {} } },
);
const [schema, outputSchema] = [z.object({ a: z.number(), b: z.number() }), z.object({ sum: z.number() })];
server.tool({ name: "add", description: "Adds.", schema, outputSchema }, ({ a, b }) => ({
  content: [text(`The sum is ${a + b}.`)],
  structuredContent: { sum: a + b },
}));
server.tool({ name: "essay", description: "Writes.", schema: z.object({ lines: z.int() }) }, ({ lines }) => ({
  content: [text(essay(lines))],
}));
server.tool({ name: "picture", description: "Draws.", icons: [{ src: "https://example.com/brush.png" }] }, picture);
server.tool({ name: "fail", description: "Fails." }, () => ({ isError: true, content: [text("Out of stock.")] }));
server.resource({ name: "readme", description: "About.", uri: "docs://readme" }, (uri) => ({
  contents: [{ uri, text: "Hi" }],
}));
server.template({ name: "note", description: "A note.", uri: "notes://{id}{?format}" }, (uri, { id }) => ({
  contents: [{ uri, text: `Note ${id}` }],
}));
server.prompt({ name: "greet", description: "Greets.", schema: z.object({ who: z.string() }) }, ({ who }) => ({
  messages: [{ role: "user", content: text(`Greet ${who}`) }],
}));
const transport = new HttpTransport(server, { path: "/mcp" });
serve((request) => transport.respond(request));
