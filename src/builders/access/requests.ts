// Access requests as the operator sees them.
import * as z from "zod";
import { PRINTED } from "../../messaging/service-call.ts";
import { HttpError } from "../../platform/errors.ts";
import { type Page, pageQuery, selectPage } from "../../platform/paging.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { contains, searchText } from "../../platform/search.ts";
import { allOf, type Sql, selectRow, selectRows, sql } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import { MAX_PENDING } from "./flood.ts";

const requestStatus = z.enum(["pending", "approved", "denied", "expired"]);
export const requestsQuery = pageQuery.extend({ status: requestStatus.optional(), search: searchText });

/** What else is known of the address. */
export interface History {
  /** Not counting the one that this request led to. */
  active_keys: number;
  suspended: boolean;
  denied_before: boolean;
}

/** How the email with the key has fared. */
export interface Delivery {
  message_id: string;
  status: "sending" | "retrying" | "sent" | "printed" | "failed";
  error: string | null;
}

export interface RequestView extends History {
  id: string;
  email: string;
  name: string;
  building: string;
  source: string;
  /** The same for requests from one network address. Null if that is unknown. */
  sender: string | null;
  status: z.output<typeof requestStatus>;
  created_at: string;
  expires_at: string;
  decided_at: string | null;
  decided_by: string | null;
  key_id: string | null;
  /** Null unless approved, and again once the outbox has forgotten the email. */
  delivery: Delivery | null;
}

type HistoryRow = Record<keyof History, number>;

export interface RequestRow extends Omit<RequestView, keyof History | "delivery">, HistoryRow {
  decision_id: string | null;
  email_id: string | null;
  email_status: "pending" | "sent" | "failed" | "dropped" | null;
  email_error: string | null;
  email_receipt: string | null;
  /** Changes whenever there is something new to tell the operator. */
  outcome: string;
}

/** The cron may not have marked it yet. */
function statusNow(): Sql {
  return sql`iif(r.status = 'pending' AND r.expires_at <= ${isoTime()}, 'expired', r.status)`;
}

export function outcomeNow(): Sql {
  return sql`${statusNow()} || coalesce(':' || o.status, '')`;
}

/** In `where`, `r` is the request and `o` the email with its key. */
export function requestRowsQuery(where: Sql): Sql {
  return sql`SELECT r.seq, r.id, r.email, r.name, r.building, r.source, r.sender, ${statusNow()} AS status, r.created_at, r.expires_at,
      r.decided_at, r.decided_by, r.decision_id, r.key_id, r.email_id, o.status AS email_status, o.last_error AS email_error,
      o.receipt AS email_receipt, ${outcomeNow()} AS outcome, ${historyColumns(sql`r.email`, sql`r.seq`, sql`r.key_id`)}
    FROM access_requests r LEFT JOIN outbox o ON o.id = r.email_id WHERE ${where}`;
}

function historyColumns(email: Sql | string, seq: Sql | number, keyId: Sql | null): Sql {
  return sql`(SELECT count(*) FROM builders b JOIN api_keys k ON k.builder_id = b.id WHERE b.email = ${email}
      AND k.id IS NOT ${keyId} AND k.status = 'active' AND coalesce(k.expires_at > ${isoTime()}, 1)) AS active_keys,
    EXISTS (SELECT 1 FROM builders b WHERE b.email = ${email} AND b.suspended) AS suspended,
    EXISTS (SELECT 1 FROM access_requests e WHERE e.email = ${email} AND e.seq < ${seq} AND e.status = 'denied') AS denied_before`;
}

function toHistory(row?: HistoryRow): History {
  return { active_keys: row?.active_keys ?? 0, suspended: !!row?.suspended, denied_before: !!row?.denied_before };
}

export async function readHistory(db: D1Database, email: string): Promise<History> {
  return toHistory(
    await selectRow<HistoryRow>(db, sql`SELECT ${historyColumns(email, Number.MAX_SAFE_INTEGER, null)}`),
  );
}

export function toView(row: RequestRow): RequestView {
  const { id, email, name, building, source, status, created_at, expires_at, decided_at, decided_by, key_id } = row;
  const times = { created_at, expires_at, decided_at };
  return {
    id,
    email,
    name,
    building,
    source,
    sender: row.sender,
    status,
    ...times,
    decided_by,
    key_id,
    delivery: deliveryOf(row),
    ...toHistory(row),
  };
}

function deliveryOf({ email_id, email_status, email_error, email_receipt }: RequestRow): Delivery | null {
  if (!email_id || !email_status) return null;
  const statuses = {
    pending: email_error ? "retrying" : "sending",
    sent: email_receipt === PRINTED ? "printed" : "sent",
    failed: "failed",
    dropped: "failed",
  } as const;
  return { message_id: email_id, status: statuses[email_status], error: email_error };
}

function matching(search: string): Sql {
  return contains(search, sql`r.id`, sql`r.email`, sql`r.name`, sql`r.building`, sql`r.sender`);
}

export async function listRequests({ db }: Runtime, query: z.output<typeof requestsQuery>): Promise<Page<RequestView>> {
  const filter = allOf(query.status && sql`${statusNow()} = ${query.status}`, query.search && matching(query.search));
  const page = await selectPage<RequestRow>(db, requestRowsQuery(filter), query);
  return { ...page, items: page.items.map(toView) };
}

/** The pending requests that a search finds, newest first. */
export function pendingSenders({ db }: Runtime, search?: string): Promise<Pick<RequestView, "id" | "sender">[]> {
  const filter = allOf(sql`r.status = 'pending' AND r.expires_at > ${isoTime()}`, search && matching(search));
  return selectRows(
    db,
    sql`SELECT id, sender FROM access_requests r WHERE ${filter} ORDER BY seq DESC LIMIT ${MAX_PENDING}`,
  );
}

export async function countPendingRequests({ db }: Runtime): Promise<number> {
  const query = sql`SELECT count(*) AS pending FROM access_requests WHERE status = 'pending' AND expires_at > ${isoTime()}`;
  return (await selectRow<{ pending: number }>(db, query))?.pending ?? 0;
}

export async function findRequestRow(db: D1Database, id: string): Promise<RequestRow> {
  const row = await selectRow<RequestRow>(db, requestRowsQuery(sql`r.id = ${id}`));
  if (!row) throw new HttpError(404, "No request has that id. Ids start with req_, and `requests list` shows them.");
  return row;
}

export async function findRequest({ db }: Runtime, id: string): Promise<RequestView> {
  return toView(await findRequestRow(db, id));
}
