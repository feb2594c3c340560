// The part of library.ts that routes, pages and emails use. The bundler runs at start-up every module that anything
// imports through library.ts, even from code that is loaded later, so the marketplace imports these from here.

export { type ChargeView, listCharges } from "./builders/billing/ledger.ts";
export { composeEmail, type EmailBlock } from "./messaging/email-layout.tsx";
export { type AuditEntry, auditStatement } from "./platform/audit/audit-log.ts";
export { readJson, readQuery, validated } from "./platform/body.ts";
export { type Page, pageQuery, selectPage } from "./platform/paging.ts";
export { SearchableList } from "./surfaces/pages/console/list.tsx";
export { CONSOLE_ACTOR, consolePage, finishAction, listQuery } from "./surfaces/pages/console/shell.tsx";
export { LongText, Status, TwoLines } from "./ui/kit/cells.tsx";
export { Card, Facts, Notice, PageHeading, Tabs, Time } from "./ui/kit/components.tsx";
export { messagePage } from "./ui/kit/error-page.tsx";
export { amountField, dollarsField, FormState, parseForm } from "./ui/kit/form-state.ts";
export { Field, PostButton } from "./ui/kit/forms.tsx";
export { renderPage } from "./ui/kit/page.tsx";
export { type Column, Pager, Table } from "./ui/kit/table.tsx";
