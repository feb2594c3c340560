// Prepaid credit as people read it, and the operator's own entries.
import * as z from "zod";
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { csvDownload } from "../../platform/csv.ts";
import { randomId, sha256Hex } from "../../platform/digest.ts";
import { HttpError } from "../../platform/errors.ts";
import { type Page, type PageQuery, selectPage } from "../../platform/paging.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { contains } from "../../platform/search.ts";
import { allOf, type Sql, sql } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import { balanceOf, heldFor, isPrepaid } from "../billing/budget.ts";
import { sendAlertsSoon } from "../billing/credit-alerts.ts";
import { transactInCurrency } from "../billing/currency.ts";
import { findBuilder } from "../keys/builders.ts";

const MAX_GRANT_CENTS = 10 ** 12;

export const grantRequest = z.strictObject({
  amount_cents: z
    .int()
    .min(-MAX_GRANT_CENTS)
    .max(MAX_GRANT_CENTS)
    .refine((cents) => cents !== 0, "must not be 0"),
  reason: z.string().trim().min(1).max(500),
  /** The same grant with the same key is made once. */
  idempotency_key: z.string().min(1).max(200).optional(),
});

export interface Balance {
  billing: "invoice" | "prepaid";
  currency: string;
  balance_cents: number;
  /** The part of it that is reserved for calls that are running or in doubt. */
  held_cents: number;
}

export interface CreditEntry {
  id: string;
  created_at: string;
  email: string;
  kind: "payment" | "refund" | "dispute" | "grant" | "charge";
  amount_cents: number;
  currency: string;
  reference: string | null;
  description: string;
}

/** Paid and granted, less spent, refunded and disputed, is what is unspent less what is overdrawn. */
export type CreditTotals = { currency: string } & Record<
  `${"paid" | "granted" | "spent" | "refunded" | "disputed" | "unspent" | "overdrawn"}_cents`,
  number
>;

export interface EntryFilter {
  email?: string;
  search?: string;
}

function balanceQuery({ settings }: Runtime, builderId: string): Sql {
  return sql`SELECT iif(${isPrepaid(settings, builderId)}, 'prepaid', 'invoice') AS billing, currency,
    ${balanceOf(builderId)} AS balance_cents, ${heldFor(builderId, sql`o.prepaid`)} AS held_cents FROM ledger`;
}

/** The last statement selects from the ledger's one row. */
async function ledgerRow<Row>(runtime: Runtime, statements: readonly Sql[]): Promise<Row> {
  const [row] = await transactInCurrency<Row>(runtime, statements);
  if (!row) throw new Error("The table `ledger` has lost its row.");
  return row;
}

export function findBalance(runtime: Runtime, builderId: string): Promise<Balance> {
  return ledgerRow(runtime, [balanceQuery(runtime, builderId)]);
}

export function rememberOriginStatement(origin: string): Sql {
  return sql`UPDATE ledger SET origin = ${origin} WHERE origin IS NOT ${origin}`;
}

/** A negative amount is a correction, and may take the balance below zero. */
export async function grantCredit(
  runtime: Runtime,
  { actor, origin }: { actor: string; origin: string },
  email: string,
  { amount_cents, reason, idempotency_key }: z.output<typeof grantRequest>,
): Promise<Balance & { id: string }> {
  const builder = await findBuilder(runtime, email);
  const id = idempotency_key
    ? `grant_${(await sha256Hex(JSON.stringify([builder.id, idempotency_key]))).slice(0, 20)}`
    : randomId("grant");
  const isNew = sql`NOT EXISTS (SELECT 1 FROM credit_entries WHERE id = ${id})`;
  const { granted, ...balance } = await ledgerRow<Balance & { granted: number }>(runtime, [
    rememberOriginStatement(origin),
    auditStatement({ actor, action: "credit.grant", subject: email, details: { id, amount_cents, reason } }, isNew),
    sql`INSERT INTO credit_entries (id, builder_id, kind, amount_cents, description, created_at)
      SELECT ${id}, ${builder.id}, 'grant', ${amount_cents}, ${reason}, ${isoTime()} WHERE ${isNew}`,
    sql`SELECT *, (SELECT amount_cents FROM credit_entries WHERE id = ${id}) AS granted FROM (${balanceQuery(runtime, builder.id)})`,
  ]);
  if (granted !== amount_cents)
    throw new HttpError(409, "That idempotency key was used for a grant of another amount.");
  if (amount_cents < 0) sendAlertsSoon(runtime);
  return { id, ...balance };
}

export function listEntries(db: D1Database, query: EntryFilter & PageQuery): Promise<Page<CreditEntry>> {
  const filter = allOf(
    query.email && sql`b.email = ${query.email}`,
    query.search && contains(query.search, sql`b.email`, sql`e.description`, sql`e.reference`, sql`e.kind`),
  );
  return selectPage(
    db,
    sql`SELECT e.seq, e.id, e.created_at, b.email, e.kind, e.amount_cents, (SELECT currency FROM ledger) AS currency,
        e.reference, e.description
      FROM credit_entries e JOIN builders b ON b.id = e.builder_id WHERE ${filter}`,
    query,
  );
}

export function exportEntries(db: D1Database, filter: EntryFilter): Promise<Response> {
  const columns = [
    "id",
    "created_at",
    "email",
    "kind",
    "amount_cents",
    "currency",
    "reference",
    "description",
  ] as const;
  return csvDownload("credit.csv", columns, (position) => listEntries(db, { ...filter, ...position }));
}

/** For one builder, or for all. It reads running sums, not the entries. */
export function creditTotals(runtime: Runtime, email?: string): Promise<CreditTotals> {
  const whose = allOf(email && sql`builder_id = (SELECT id FROM builders WHERE email = ${email})`);
  const sumOf = (kind: CreditEntry["kind"]): Sql =>
    sql`(SELECT coalesce(sum(cents), 0) FROM totals WHERE kind = ${kind})`;
  return ledgerRow(runtime, [
    sql`WITH totals AS (SELECT * FROM credit_totals WHERE ${whose}),
        balances AS (SELECT sum(cents) AS cents FROM totals GROUP BY builder_id)
      SELECT currency, ${sumOf("payment")} AS paid_cents, ${sumOf("grant")} AS granted_cents, -${sumOf("charge")} AS spent_cents,
        -${sumOf("refund")} AS refunded_cents, -${sumOf("dispute")} AS disputed_cents,
        (SELECT coalesce(sum(cents), 0) FROM balances WHERE cents > 0) AS unspent_cents,
        (SELECT coalesce(-sum(cents), 0) FROM balances WHERE cents < 0) AS overdrawn_cents
      FROM ledger`,
  ]);
}
