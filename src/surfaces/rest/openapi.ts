import type { Tool as ListedTool } from "@modelcontextprotocol/server";
import { version } from "../../../package.json";
import type { JsonObject } from "../../platform/json.ts";

const json = (schema: unknown): JsonObject => ({ "application/json": { schema } });

const ERROR_SCHEMA = {
  type: "object",
  properties: {
    error: { type: "string", description: "What went wrong, and what to do next." },
    hint: { type: "string" },
  },
  required: ["error"],
};

const FAILURES = {
  "400": "The arguments were refused.",
  "401": "The key is missing, unknown, revoked or expired.",
  "402": "The call would go over the monthly budget, or prepaid credit does not cover it.",
  "403": "The key may not make this call.",
  "429": "A rate limit or quota was reached. Retry-After says when to try again.",
  default: "The call failed.",
};

function operation(tool: ListedTool): JsonObject {
  const failures = Object.entries(FAILURES).map(([status, description]) => [
    status,
    { description, content: json({ $ref: "#/components/schemas/Error" }) },
  ]);
  return {
    operationId: tool.name,
    summary: tool.title,
    description: tool.description,
    requestBody: { required: tool.inputSchema.required !== undefined, content: json(tool.inputSchema) },
    responses: {
      "200": {
        description: tool.outputSchema
          ? "The tool's result."
          : "The tool's result, or its MCP content blocks under `content`.",
        content: json(tool.outputSchema ?? { type: "object" }),
      },
      ...Object.fromEntries(failures),
    },
  };
}

export function openApiDocument(title: string, serverUrl: string, tools: readonly ListedTool[]): JsonObject {
  return {
    openapi: "3.1.0",
    info: { title, version },
    servers: [{ url: serverUrl }],
    security: [{ bearer: [] }, { apiKey: [] }],
    paths: Object.fromEntries(tools.map((tool) => [`/api/tools/${tool.name}`, { post: operation(tool) }])),
    components: {
      schemas: { Error: ERROR_SCHEMA },
      securitySchemes: {
        bearer: { type: "http", scheme: "bearer" },
        apiKey: { type: "apiKey", in: "header", name: "X-API-Key" },
      },
    },
  };
}
