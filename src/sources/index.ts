export { type UpstreamHealth, upstreamHealth } from "../tools/pack-health.ts";
export { type HttpToolDefinition, httpTool } from "./http/http-tool.ts";
export { type OpenApiOptions, openApiTools } from "./openapi/openapi-tools.ts";
export type { ToolOverrides, ToolTerms } from "./selection.ts";
export { type SqlToolDefinition, sqlTool } from "./sql/sql-tool.ts";
export type { UpstreamOptions } from "./upstream/options.ts";
export { upstreamMcp } from "./upstream/upstream-mcp.ts";
