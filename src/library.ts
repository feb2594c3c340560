// The package's public interface. The built-in marketplace imports the gateway through this file alone.

export { deleteAsset, putAsset } from "./assets/changes.ts";
export type { ChargeRequest, Receipt } from "./builders/billing/charge.ts";
export { type ChargeView, listCharges } from "./builders/billing/ledger.ts";
export { Meter } from "./builders/metering/meter.ts";
export { createGateway, type Gateway, type GatewayOptions } from "./gateway.ts";
export { composeEmail, type EmailBlock } from "./messaging/email-layout.tsx";
export { dropStatement, emailStatement, newMessageId } from "./messaging/outbox.ts";
export { sendSoon } from "./messaging/sender.ts";
export { plainLines } from "./messaging/text.ts";
export { type AuditEntry, auditStatement } from "./platform/audit/audit-log.ts";
export { readJson, readQuery, validated } from "./platform/body.ts";
export { MemoryCache } from "./platform/cache/memory-cache.ts";
export { invalidateTags } from "./platform/cache/tags.ts";
export { randomHex, randomId, sha256Hex } from "./platform/digest.ts";
export type { Env } from "./platform/env.ts";
export { HttpError } from "./platform/errors.ts";
export type { Asset, AssetLink } from "./platform/files/protocol.ts";
export type { Finding } from "./platform/finding.ts";
export { canonicalJson } from "./platform/json.ts";
export { decimalsOf, formatCents } from "./platform/money.ts";
export { type Page, pageQuery, selectPage } from "./platform/paging.ts";
export type { AppEnv, Runtime } from "./platform/runtime.ts";
export type { Settings } from "./platform/settings.ts";
export { issueToken, readToken } from "./platform/signing.ts";
export { allOf, anyOf, limitTo, type Sql, selectRow, selectRows, sql, transact } from "./platform/sql.ts";
export { givenTime } from "./platform/time.ts";
export * from "./sources/index.ts";
export { SearchableList } from "./surfaces/pages/console/list.tsx";
export { CONSOLE_ACTOR, consolePage, finishAction, listQuery } from "./surfaces/pages/console/shell.tsx";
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
export { LongText, Status, TwoLines } from "./ui/kit/cells.tsx";
export { Card, Facts, Notice, PageHeading, Tabs, Time } from "./ui/kit/components.tsx";
export { messagePage } from "./ui/kit/error-page.tsx";
export { amountField, dollarsField, FormState, parseForm } from "./ui/kit/form-state.ts";
export { countOf } from "./ui/kit/format.ts";
export { Field, PostButton } from "./ui/kit/forms.tsx";
export type { Html, PageContext } from "./ui/kit/html.ts";
export { renderPage } from "./ui/kit/page.tsx";
export { pageRoutes } from "./ui/kit/page-routes.ts";
export { type Column, Pager, Table } from "./ui/kit/table.tsx";
