// The package's public interface. The built-in marketplace imports the gateway through this file and
// library-lazy.ts alone.

export { deleteAsset, putAsset } from "./assets/changes.ts";
export type { ChargeRequest, Receipt } from "./builders/billing/charge.ts";
export { Meter } from "./builders/metering/meter.ts";
export { createGateway, type Gateway, type GatewayOptions } from "./gateway.ts";
export {
  type AuditEntry,
  amountField,
  auditStatement,
  Card,
  type ChargeView,
  CONSOLE_ACTOR,
  type Column,
  composeEmail,
  consolePage,
  dollarsField,
  type EmailBlock,
  Facts,
  Field,
  FormState,
  finishAction,
  LongText,
  listCharges,
  listQuery,
  messagePage,
  Notice,
  type Page,
  PageHeading,
  Pager,
  PostButton,
  pageQuery,
  parseForm,
  readJson,
  readQuery,
  renderPage,
  SearchableList,
  Status,
  selectPage,
  Table,
  Tabs,
  Time,
  TwoLines,
  validated,
} from "./library-lazy.ts";
export { dropStatement, emailStatement, newMessageId } from "./messaging/outbox.ts";
export { sendSoon } from "./messaging/sender.ts";
export { plainLines } from "./messaging/text.ts";
export { MemoryCache } from "./platform/cache/memory-cache.ts";
export { invalidateTags } from "./platform/cache/tags.ts";
export { randomHex, randomId, sha256Hex } from "./platform/digest.ts";
export type { Env } from "./platform/env.ts";
export { HttpError } from "./platform/errors.ts";
export type { Asset, AssetLink } from "./platform/files/protocol.ts";
export type { Finding } from "./platform/finding.ts";
export { canonicalJson } from "./platform/json.ts";
export { decimalsOf, formatCents } from "./platform/money.ts";
export type { AppEnv, Runtime } from "./platform/runtime.ts";
export type { Settings } from "./platform/settings.ts";
export { issueToken, readToken } from "./platform/signing.ts";
export { allOf, anyOf, plannedOnce, type Sql, selectRow, selectRows, sql, transact } from "./platform/sql.ts";
export { givenTime } from "./platform/time.ts";
export * from "./sources/index.ts";
export type { Context, ToolContext } from "./tools/context.ts";
export type { Answer } from "./tools/conversation.ts";
export { OutcomeUnknownError, ToolError } from "./tools/errors.ts";
export type { HandlerAssets } from "./tools/handler-assets.ts";
export type { Showcase, ShowcaseItem } from "./tools/pack.ts";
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
export { Relay } from "./tools/subscriptions/relay.ts";
export { resourceUpdated } from "./tools/subscriptions/subscriptions.ts";
export { defineTool, type Tool, type ToolDefinition, type ToolPolicy } from "./tools/tool.ts";
export type { Widget } from "./tools/widget.ts";
export { type WidgetParts, widgetHtml } from "./tools/widgets/html.ts";
export type { WidgetCsp, WidgetExample } from "./tools/widgets/protocol.ts";
export { PRICE_META_KEY } from "./tools/widgets/protocol.ts";
export { countOf } from "./ui/kit/format.ts";
export type { Html, PageContext } from "./ui/kit/html.ts";
export { pageRoutes } from "./ui/kit/page-routes.ts";
