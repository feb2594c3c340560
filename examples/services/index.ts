// Fictional services for the examples to call: a parcel carrier's HTTP API, and a library's MCP server at /mcp.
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

const booking = z.object({ city: z.string(), grams: z.int() });
const parcels: (z.output<typeof booking> & { id: string; customer?: string; status: string })[] = [];
const parcelsOf = (customer?: string) => parcels.filter((parcel) => parcel.customer === customer);

export default new Hono()
  .use(bearerAuth({ token: "fictional-token" }))
  .all("/mcp", (c) => createMcpHandler(library).fetch(c.req.raw))
  .get("/parcels", (c) => {
    const wanted = c.req.query("city");
    return c.json({ parcels: parcelsOf(c.req.header("X-Customer")).filter(({ city }) => !wanted || city === wanted) });
  })
  .get("/parcels/:id", (c) => {
    const parcel = parcelsOf(c.req.header("X-Customer")).find(({ id }) => id === c.req.param("id"));
    return parcel ? c.json(parcel) : c.json({ error: "You have no such parcel." }, 404);
  })
  .post("/parcels", async (c) => {
    const booked = booking.parse(await c.req.json());
    const parcel = { id: `P${parcels.length + 1}`, ...booked, customer: c.req.header("X-Customer"), status: "booked" };
    parcels.push(parcel);
    return c.json(parcel, 201);
  });
