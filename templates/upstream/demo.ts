// A fictional library's MCP server, at /mcp.
import { createMcpHandler, McpServer } from "@modelcontextprotocol/server";
import { Hono } from "hono";
import { bearerAuth } from "hono/bearer-auth";
import { z } from "zod";

const BOOKS = ["The Salt Orchard", "A Field Guide to Imaginary Moss", "Nine Ferries"];
const text = (value: string) => ({ content: [{ type: "text" as const, text: value }] });

function library(): McpServer {
  const server = new McpServer({ name: "fictional-library", version: "1.0.0" });
  const inputSchema = z.object({ title: z.string() });
  const search = { description: "Finds books by part of a title.", inputSchema, annotations: { readOnlyHint: true } };
  server.registerTool("search_books", search, ({ title }) =>
    text(BOOKS.filter((book) => book.toLowerCase().includes(title.toLowerCase())).join("\n")),
  );
  server.registerTool("reserve_book", { description: "Holds a book for a week.", inputSchema }, ({ title }) =>
    BOOKS.includes(title) ? text(`${title} is reserved.`) : { ...text("No book has that title."), isError: true },
  );
  server.registerTool("delete_book", { description: "For staff.", inputSchema }, () => text("Ask at the desk."));
  server.registerResource("catalogue", "books://all", {}, ({ href }) => ({
    contents: [{ uri: href, text: BOOKS.join("\n") }],
  }));
  return server;
}

const { fetch } = new Hono()
  .use(bearerAuth({ token: "fictional-token" }))
  .all("/mcp", (c) => createMcpHandler(library).fetch(c.req.raw));

export default { fetch };
