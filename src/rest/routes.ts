// The same tools over plain HTTP.
import type { Tool as ListedTool } from "@modelcontextprotocol/server";
import { type Context, Hono } from "hono";
import * as z from "zod";
import { admit } from "../metering/admit.ts";
import { identify } from "../oauth/identify.ts";
import { readJson, readQuery } from "../platform/body.ts";
import { HttpError } from "../platform/errors.ts";
import { jsonResponse } from "../platform/json.ts";
import { checkOrigin } from "../platform/origin.ts";
import type { AppEnv } from "../platform/runtime.ts";
import { callTool } from "../tools/call.ts";
import type { Catalog } from "../tools/catalog.ts";
import { Interruption } from "../tools/interruption.ts";
import { listedTool, PRICE_META_KEY } from "../tools/listing.ts";
import { timed, type Visit } from "../tools/visit.ts";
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

async function keyed(
  c: Context<AppEnv>,
  calls: number,
  serveJson: (visit: Visit) => Promise<string>,
): Promise<Response> {
  const visit = await identify(c.env.runtime, c.req.raw);
  admit(visit, { requests: 1, calls });
  return timed(visit, async () => jsonResponse(await serveJson(visit), { "Cache-Control": "private, no-store" }));
}

function refuseMethod(allowed: string): () => never {
  return () => {
    throw new HttpError(405, `This route takes ${allowed}.`, { headers: { Allow: `${allowed}, OPTIONS` } });
  };
}

export function restRoutes(catalog: Catalog): Hono<AppEnv> {
  const toolsFor = async (visit: Visit): Promise<ListedTool[]> =>
    (await catalog.list(visit, "tools")).map(({ item }) => listedTool(item, visit.runtime.settings));

  async function list(visit: Visit): Promise<string> {
    const { format } = readQuery(visit.request, listQuery);
    return JSON.stringify({ tools: (await toolsFor(visit)).map(format === "openai" ? asOpenAiFunction : asOwnFormat) });
  }

  async function describe(visit: Visit): Promise<string> {
    const { runtime, request } = visit;
    return JSON.stringify(
      openApiDocument(runtime.settings.SERVICE_NAME, runtime.publicUrl(request), await toolsFor(visit)),
    );
  }

  async function call(visit: Visit, name: string): Promise<string> {
    const offer = await catalog.find(visit, "tools", name);
    if (!offer) throw new HttpError(404, "No tool has that name. GET /api/tools lists this key's tools.");
    const result = await callTool(visit, offer, await readJson(visit.request, toolArguments), {
      interruption: Interruption.following(visit.request.signal),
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
    .post("/api/tools/:name", (c) => keyed(c, 1, (visit) => call(visit, c.req.param("name"))))
    .all("/api/tools/:name", refuseMethod("POST"));
}
