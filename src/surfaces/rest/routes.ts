// The same tools over plain HTTP.

import type { Tool as ListedTool } from "@modelcontextprotocol/server";
import { Hono } from "hono";
import * as z from "zod";
import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import { readJson, readQuery } from "../../platform/body.ts";
import { HttpError } from "../../platform/errors.ts";
import { parseExactJson } from "../../platform/json.ts";
import { checkOrigin } from "../../platform/origin.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import { callTool } from "../../tools/call.ts";
import { Cancellation } from "../../tools/cancellation.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { listedTool } from "../../tools/listing.ts";
import { PRICE_META_KEY } from "../../tools/widgets/protocol.ts";
import { keyed, refuseMethod } from "./keyed.ts";
import { openApiDocument } from "./openapi.ts";

const listQuery = z.object({ format: z.enum(["json", "openai"]).default("json") });
const toolArguments = z.record(z.string(), z.unknown(), "The body must be a JSON object of the tool's arguments.");

function asOwnFormat({ name, title, description, inputSchema, outputSchema, annotations, _meta }: ListedTool): object {
  return {
    name,
    title,
    description,
    input_schema: inputSchema,
    output_schema: outputSchema,
    annotations,
    price_cents: _meta?.[PRICE_META_KEY],
  };
}

function asOpenAiFunction({ name, description, inputSchema }: ListedTool): object {
  return { type: "function", function: { name, description, parameters: inputSchema } };
}

export function restRoutes(catalog: Catalog): Hono<AppEnv> {
  const toolsFor = async (authed: AuthenticatedRequest): Promise<ListedTool[]> =>
    (await catalog.list(authed, "tools")).map(({ item }) => listedTool(item, authed.runtime.settings));

  async function list(authed: AuthenticatedRequest): Promise<string> {
    const { format } = readQuery(authed.request, listQuery);
    return JSON.stringify({
      tools: (await toolsFor(authed)).map(format === "openai" ? asOpenAiFunction : asOwnFormat),
    });
  }

  async function describe(authed: AuthenticatedRequest): Promise<string> {
    const { runtime, request } = authed;
    return JSON.stringify(
      openApiDocument(runtime.settings.SERVICE_NAME, runtime.publicUrl(request), await toolsFor(authed)),
    );
  }

  async function call(authed: AuthenticatedRequest, name: string): Promise<string> {
    const entry = await catalog.find(authed, "tools", name);
    if (!entry) throw new HttpError(404, "No tool has that name. GET /api/tools lists this key's tools.");
    const result = await callTool(authed, entry, await readJson(authed.request, toolArguments, parseExactJson), {
      cancellation: Cancellation.following(authed.request.signal),
    });
    return result.json ?? JSON.stringify({ content: result.content });
  }

  return new Hono<AppEnv>()
    .use("/openapi.json", checkOrigin("GET, OPTIONS"))
    .get("/openapi.json", (c) => keyed(c, 0, describe))
    .all("/openapi.json", refuseMethod("GET"))
    .use("/api/tools", checkOrigin("GET, OPTIONS"))
    .get("/api/tools", (c) => keyed(c, 0, list))
    .all("/api/tools", refuseMethod("GET"))
    .use("/api/tools/:name", checkOrigin("POST, OPTIONS"))
    .post("/api/tools/:name", (c) => keyed(c, 1, (authed) => call(authed, c.req.param("name"))))
    .all("/api/tools/:name", refuseMethod("POST"));
}
