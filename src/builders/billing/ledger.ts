import * as z from "zod";
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { builderAddress } from "../../platform/email-address.ts";
import { HttpError } from "../../platform/errors.ts";
import { type Page, type PageQuery, selectPage } from "../../platform/paging.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { contains, searchText } from "../../platform/search.ts";
import { allOf, type Sql, selectRow, selectRows, sql, transact } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";

const chargeStatus = z.enum(["charged", "voided", "held", "in_doubt"]);

const STATUS = sql`iif(c.voided_at IS NULL, coalesce(c.hold, 'charged'), 'voided')`;
const IS_OPEN = sql`c.hold IS NOT NULL AND c.voided_at IS NULL`;
/** Only these are in any total. */
const IS_OWED = sql`c.hold IS NULL AND c.voided_at IS NULL`;

export const chargeFilter = z.object({
  email: builderAddress.optional(),
  month: z
    .string()
    .regex(/^\d{4}-(0[1-9]|1[0-2])$/, "must look like 2027-03")
    .optional(),
  /** The id or name of what was paid for. */
  business: z.string().optional(),
  tool: z.string().optional(),
  status: chargeStatus.optional(),
  billing: z.enum(["invoice", "prepaid"]).optional(),
  /** Part of a builder's address, a business's name, a tool's name or a charge's id. */
  search: searchText,
});
export type ChargeFilter = z.output<typeof chargeFilter>;

export interface ChargeView {
  id: string;
  created_at: string;
  month: string;
  builder_id: string;
  email: string;
  key_id: string;
  tool: string;
  amount_cents: number;
  status: z.output<typeof chargeStatus>;
  billing: "invoice" | "prepaid";
  currency: string;
  subject_id: string | null;
  subject_name: string | null;
  details: Record<string, unknown>;
  repeats: number;
  voided_at: string | null;
  void_reason: string | null;
}

type ChargeRow = Omit<ChargeView, "details"> & { details: string };

function matching({ email, month, business, tool, status, billing, search }: ChargeFilter): Sql {
  return allOf(
    email && sql`b.email = ${email}`,
    month && sql`c.month = ${month}`,
    business && sql`c.subject_id = ${business} OR c.subject_name = ${business} COLLATE NOCASE`,
    tool && sql`c.tool = ${tool}`,
    billing && sql`c.prepaid = ${billing === "prepaid"}`,
    status && sql`${STATUS} = ${status}`,
    // This repeats the line above in a form that an index can find.
    (status === "held" || status === "in_doubt") && IS_OPEN,
    search && contains(search, sql`b.email`, sql`c.subject_name`, sql`c.tool`, sql`c.id`),
  );
}

function chargesQuery(where: Sql): Sql {
  return sql`SELECT c.seq, c.id, c.created_at, c.month, c.builder_id, b.email, c.key_id, c.tool, c.amount_cents,
      ${STATUS} AS status, iif(c.prepaid, 'prepaid', 'invoice') AS billing, (SELECT currency FROM ledger) AS currency,
      c.subject_id, c.subject_name, c.details, c.repeats,
      c.voided_at, c.void_reason
    FROM charges c JOIN builders b ON b.id = c.builder_id WHERE ${where}`;
}

function toView(row: ChargeRow): ChargeView {
  return { ...row, details: JSON.parse(row.details) };
}

/** `settledOnly` leaves out what is held or in doubt. */
export async function listCharges(
  db: D1Database,
  query: ChargeFilter & PageQuery & { settledOnly?: boolean },
): Promise<Page<ChargeView>> {
  const where = allOf(matching(query), query.settledOnly && sql`NOT (${IS_OPEN})`);
  const page = await selectPage<ChargeRow>(db, chargesQuery(where), query);
  return { ...page, items: page.items.map(toView) };
}

const GROUPS = {
  builder: { key: sql`b.email`, name: sql`b.name` },
  business: { key: sql`c.subject_id`, name: sql`max(c.subject_name)` },
  month: { key: sql`c.month`, name: sql`NULL` },
  tool: { key: sql`c.tool`, name: sql`NULL` },
};
export const chargeGroup = z.enum(["builder", "business", "month", "tool"]);

export interface ChargeTotal {
  key: string | null;
  name: string | null;
  charges: number;
  amount_cents: number;
  /** The part of it that credit paid for, which is not to be invoiced. */
  prepaid_cents: number;
}

/** Totals of what is owed: nothing that is voided, held or in doubt. */
export function totalCharges(
  db: D1Database,
  by: z.output<typeof chargeGroup>,
  filter: ChargeFilter,
): Promise<ChargeTotal[]> {
  const { key, name } = GROUPS[by];
  return selectRows<ChargeTotal>(
    db,
    sql`SELECT ${key} AS key, ${name} AS name, count(*) AS charges, sum(c.amount_cents) AS amount_cents,
        sum(c.amount_cents * c.prepaid) AS prepaid_cents
      FROM charges c JOIN builders b ON b.id = c.builder_id WHERE ${IS_OWED} AND ${matching(filter)} GROUP BY 1 ORDER BY 1`,
  );
}

/** The sum of what is owed for each day, from the day `from` on. Days without any are left out. */
export function dailyCharges(
  db: D1Database,
  from: string,
  filter: ChargeFilter,
): Promise<{ day: string; amount_cents: number }[]> {
  // The month is what an index can find.
  return selectRows(
    db,
    sql`SELECT substr(c.created_at, 1, 10) AS day, sum(c.amount_cents) AS amount_cents
      FROM charges c JOIN builders b ON b.id = c.builder_id
      WHERE c.month >= ${from.slice(0, 7)} AND c.created_at >= ${from} AND ${IS_OWED} AND ${matching(filter)} GROUP BY 1`,
  );
}

/** Frees the charge's share of its month's budget. Voiding twice frees it once. */
export async function voidCharge(db: D1Database, actor: string, id: string, reason?: string): Promise<ChargeView> {
  const voidable = sql`id = ${id} AND voided_at IS NULL AND hold IS NOT 'held'`;
  const [found] = await transact<ChargeRow & { seq: number }>(db, [
    auditStatement(
      { actor, action: "charge.void", subject: id, details: { reason } },
      sql`EXISTS (SELECT 1 FROM charges WHERE ${voidable})`,
    ),
    sql`UPDATE charges SET voided_at = ${isoTime()}, void_reason = ${reason} WHERE ${voidable}`,
    chargesQuery(sql`c.id = ${id}`),
  ]);
  if (found?.status === "held") throw new HttpError(409, "That charge's call is still running. Void it afterwards.");
  return foundCharge(found);
}

export async function findCharge(db: D1Database, id: string): Promise<ChargeView> {
  return foundCharge(await selectRow(db, chargesQuery(sql`c.id = ${id}`)));
}

function foundCharge(found: (ChargeRow & { seq: number }) | undefined): ChargeView {
  if (!found) throw new HttpError(404, "No charge has that id. Ids start with chg_, and `charges` shows them.");
  const { seq: _seq, ...row } = found;
  return toView(row);
}

/** What is owed for each month that has had a charge, newest first. It reads running sums, not the charges. */
export function monthlyTotals(db: D1Database): Promise<{ month: string; amount_cents: number }[]> {
  return selectRows(db, sql`SELECT month, sum(cents) AS amount_cents FROM monthly_spend GROUP BY 1 ORDER BY 1 DESC`);
}

export async function countInDoubt({ db }: Runtime): Promise<number> {
  const query = sql`SELECT count(*) AS count FROM charges c INDEXED BY charges_open WHERE ${IS_OPEN} AND c.hold = 'in_doubt'`;
  return (await selectRow<{ count: number }>(db, query))?.count ?? 0;
}
