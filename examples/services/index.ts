// Fictional services for the examples to call: a parcel carrier's HTTP API, and a library's MCP server at /mcp.
import { Hono } from "hono";
import parcels from "../../templates/openapi/demo.ts";
import library from "../../templates/upstream/demo.ts";

export default new Hono().all("/mcp", (c) => library.fetch(c.req.raw)).all("*", (c) => parcels.fetch(c.req.raw));
