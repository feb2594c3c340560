// The package's public interface. The built-in marketplace imports the gateway through this file alone.

export * from "./assets/index.ts";
export { type AuditEntry, auditStatement } from "./audit/audit-log.ts";
export type { ChargeRequest, Receipt } from "./billing/charge.ts";
export { MemoryCache } from "./cache/memory-cache.ts";
export { invalidateTags } from "./cache/tags.ts";
export { createGateway, type Gateway, type GatewayOptions } from "./gateway.ts";
export { Relay } from "./mcp/held/relay.ts";
export { resourceUpdated } from "./mcp/held/subscriptions.ts";
export { Meter } from "./metering/meter.ts";
export { readJson, readQuery, validated } from "./platform/body.ts";
export { randomId } from "./platform/digest.ts";
export type { Env } from "./platform/env.ts";
export { HttpError } from "./platform/errors.ts";
export { canonicalJson } from "./platform/json.ts";
export { formatCents } from "./platform/money.ts";
export { type Page, pageQuery, selectPage } from "./platform/paging.ts";
export type { AppEnv, Runtime } from "./platform/runtime.ts";
export type { Settings } from "./platform/settings.ts";
export { allOf, anyOf, type Sql, selectRow, selectRows, sql, transact } from "./platform/sql.ts";
export { givenTime } from "./platform/time.ts";
export * from "./sources/index.ts";
export type { Context, ToolContext } from "./tools/context.ts";
export type { Answer } from "./tools/conversation.ts";
export { ToolError } from "./tools/errors.ts";
export { PRICE_META_KEY } from "./tools/listing.ts";
export { definePack, type Pack, type PackContents, type PackMigration } from "./tools/pack.ts";
export { definePrompt, type Prompt } from "./tools/prompt.ts";
export {
  defineResource,
  defineResourceTemplate,
  type Resource,
  ResourceContents,
  type ResourceTemplate,
} from "./tools/resource.ts";
export { content, MAX_RESULT_CHARACTERS, type ToolResult, trustedJson } from "./tools/result.ts";
export { defineTool, type Tool, type ToolDefinition, type ToolPolicy } from "./tools/tool.ts";
export * from "./web/index.ts";
export * from "./widgets/index.ts";
