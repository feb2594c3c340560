import * as z from "zod";
import { dropStatement, SIGN_IN_KIND } from "../../messaging/outbox.ts";
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { HttpError } from "../../platform/errors.ts";
import { type Page, type PageQuery, selectPage } from "../../platform/paging.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { contains } from "../../platform/search.ts";
import { allOf, type Sql, selectRow, sql, transact } from "../../platform/sql.ts";
import { monthOf } from "../../platform/time.ts";
import { type KeyRow, keyRowsQuery, markChanged } from "./key-store.ts";
import { currencyColumn } from "./ledger-currency.ts";
import { publishKeys } from "./publish.ts";

export const builderChanges = z
  .strictObject({
    name: z.string().trim().min(1).max(200),
    /** Null returns to MONTHLY_BUDGET_CENTS. */
    monthly_budget_cents: z.int().min(0).nullable(),
    /** Null lifts the quota. */
    monthly_calls: z.int().min(0).nullable(),
    suspended: z.boolean(),
    /** Null returns to DEFAULT_BILLING. */
    billing: z.enum(["invoice", "prepaid"]).nullable(),
  })
  .partial()
  .refine(
    (changes) => Object.keys(changes).length > 0,
    "Give monthly_budget_cents, monthly_calls, billing, suspended or name.",
  );
type BuilderChanges = z.output<typeof builderChanges>;

export interface BuilderView {
  id: string;
  email: string;
  name: string;
  suspended: boolean;
  /** The budget in force, whether the builder's own or the default. */
  monthly_budget_cents: number;
  /** In the current month. */
  spent_cents: number;
  billing: "invoice" | "prepaid";
  /** Prepaid credit. */
  balance_cents: number;
  currency: string;
  monthly_calls: number | null;
  created_at: string;
  warning?: string;
}

type BuilderRow = Omit<BuilderView, "suspended"> & { suspended: number };

function buildersQuery({ settings }: Runtime, where: Sql): Sql {
  return sql`SELECT b.seq, b.id, b.email, b.name, b.suspended,
      coalesce(b.monthly_budget_cents, ${settings.MONTHLY_BUDGET_CENTS}) AS monthly_budget_cents,
      coalesce(s.cents, 0) AS spent_cents, coalesce(b.billing, ${settings.DEFAULT_BILLING}) AS billing,
      (SELECT coalesce(sum(cents), 0) FROM credit_totals WHERE builder_id = b.id) AS balance_cents,
      ${currencyColumn(settings)} AS currency, b.monthly_calls, b.created_at
    FROM builders b LEFT JOIN monthly_spend s ON s.builder_id = b.id AND s.month = ${monthOf()} WHERE ${where}`;
}

function toView(row: BuilderRow): BuilderView {
  return { ...row, suspended: row.suspended === 1 };
}

/** By name or address, or by a key's id or visible prefix, which is all that a log or a leak may give. */
function matching(search: string): Sql {
  return sql`${contains(search, sql`b.email`, sql`b.name`)}
    OR b.id IN (SELECT builder_id FROM api_keys WHERE id = ${search} OR prefix = ${search})`;
}

export async function listBuilders(
  runtime: Runtime,
  query: PageQuery & { search?: string },
): Promise<Page<BuilderView>> {
  const filter = allOf(query.search && matching(query.search));
  const page = await selectPage<BuilderRow>(runtime.db, buildersQuery(runtime, filter), query);
  return { ...page, items: page.items.map(toView) };
}

export async function findBuilder(runtime: Runtime, email: string): Promise<BuilderView> {
  const found = await selectRow<BuilderRow & { seq: number }>(
    runtime.db,
    buildersQuery(runtime, sql`b.email = ${email}`),
  );
  if (!found) throw new HttpError(404, `No builder has the address ${email}.`);
  const { seq: _seq, ...row } = found;
  return toView(row);
}

/** Ends the account sessions and unused sign-in links of the builders that `where` selects. */
function signOutStatements(where: Sql): Sql[] {
  return [
    sql`DELETE FROM account_sessions WHERE builder_id IN (SELECT id FROM builders WHERE ${where})`,
    sql`DELETE FROM account_links WHERE builder_id IN (SELECT id FROM builders WHERE ${where})`,
    dropStatement(
      sql`status IN ('pending', 'failed') AND kind = ${SIGN_IN_KIND} AND recipient IN (SELECT email FROM builders WHERE ${where})`,
      "The builder was suspended first.",
    ),
  ];
}

export async function updateBuilder(
  runtime: Runtime,
  actor: string,
  email: string,
  changes: BuilderChanges,
): Promise<BuilderView> {
  const { id } = await findBuilder(runtime, email);
  const { name, monthly_budget_cents: budget, monthly_calls: calls, suspended, billing } = changes;
  // A budget is checked in D1 alone, so changing it spends none of KV's writes.
  const recordsChange = name !== undefined || calls !== undefined || suspended !== undefined;
  const affected = sql`builder_id = ${id} AND status = 'active' AND ${recordsChange}`;
  const keys = await transact<KeyRow>(runtime.db, [
    // On resuming too, since an earlier release left sign-ins in place when it suspended.
    ...(suspended === undefined ? [] : signOutStatements(sql`id = ${id} AND (${suspended} OR suspended)`)),
    sql`UPDATE builders SET name = coalesce(${name}, name), suspended = coalesce(${suspended}, suspended),
      monthly_budget_cents = iif(${budget === undefined}, monthly_budget_cents, ${budget}),
      billing = iif(${billing === undefined}, billing, ${billing}),
      monthly_calls = iif(${calls === undefined}, monthly_calls, ${calls}),
      quota_reached_in = iif(${calls === undefined}, quota_reached_in, NULL) WHERE id = ${id}`,
    sql`UPDATE api_keys SET ${markChanged()} WHERE ${affected}`,
    auditStatement({ actor, action: "builder.update", subject: email, details: changes }),
    keyRowsQuery(affected),
  ]);
  const unpublished = await publishKeys(runtime, keys);
  return { ...(await findBuilder(runtime, email)), warning: unpublished?.warning };
}
