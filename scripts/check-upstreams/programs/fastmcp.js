import { FastMCP, UserError } from "fastmcp";
import { z } from "zod";
import { essay, picture, port } from "./common.js";

const server = new FastMCP({ name: "sample", version: "1.0.0" });
server.addTool({
  name: "add",
  description: "Adds.",
  parameters: z.object({ a: z.number(), b: z.number() }),
  outputSchema: z.object({ sum: z.number() }),
  execute: async ({ a, b }) => ({ sum: a + b }),
});
server.addTool({
  name: "essay",
  description: "Writes.",
  parameters: z.object({ lines: z.int() }),
  execute: async ({ lines }) => essay(lines),
});
server.addTool({ name: "picture", description: "Draws.", execute: async () => picture() });
server.addTool({ name: "fail", description: "Fails.", execute: () => Promise.reject(new UserError("Out of stock.")) });
server.addResource({
  uri: "docs://readme",
  name: "readme",
  mimeType: "text/plain",
  load: async () => ({ text: "Hi" }),
});
server.addResourceTemplate({
  uriTemplate: "notes://{id}",
  name: "note",
  arguments: [{ name: "id", required: true }],
  load: async ({ id }) => ({ text: `Note ${id}` }),
});
server.addPrompt({
  name: "greet",
  arguments: [{ name: "who", required: true }],
  load: async ({ who }) => `Greet ${who}`,
});
await server.start({ transportType: "httpStream", httpStream: { port, host: "127.0.0.1" } });
