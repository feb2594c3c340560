import { auditStatement } from "../../platform/audit/audit-log.ts";
import { HttpError } from "../../platform/errors.ts";
import { type Page, type PageQuery, selectPage } from "../../platform/paging.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { allOf, type Sql, sql, transact } from "../../platform/sql.ts";
import { isoTime, SECOND_MS } from "../../platform/time.ts";
import type { KeyRecord } from "./key-record.ts";
import {
  draftRecord,
  generateKey,
  insertKeyStatements,
  type KeyOptions,
  type KeyRow,
  keyRowsQuery,
  markChanged,
  selectKeyRows,
  toRecord,
} from "./key-store.ts";
import { publishKeys } from "./publish.ts";

/** A key as the operator sees it: never its hash. */
export interface KeyView
  extends Pick<KeyRecord, "id" | "email" | "name" | "prefix" | "scopes" | "expires_at" | "rate_limit" | "created_at">,
    Pick<KeyRow, "last_used_at" | "revoked_at" | "replaced_by"> {
  status: KeyRecord["status"] | "expired" | "suspended";
  warning?: string;
}

export type IssuedKey = KeyView & { key: string };

export async function createKey(runtime: Runtime, actor: string, options: KeyOptions): Promise<IssuedKey> {
  const key = generateKey();
  const record = await draftRecord(key, options);
  const details = {
    email: record.email,
    scopes: record.scopes,
    expires_at: record.expires_at,
    rate_limit: record.rate_limit,
  };
  const view = await commit(runtime, record.id, [
    ...insertKeyStatements(record),
    auditStatement({ actor, action: "key.create", subject: record.id, details }),
  ]);
  return { ...view, key };
}

/** Revoking twice is harmless, and writes KV again. */
export function revokeKey(runtime: Runtime, actor: string, id: string): Promise<KeyView> {
  return commit(runtime, id, [
    auditStatement({ actor, action: "key.revoke", subject: id }, keyExists(sql`id = ${id} AND status = 'active'`)),
    sql`UPDATE api_keys SET status = 'revoked', revoked_at = ${isoTime()}, ${markChanged()} WHERE id = ${id} AND status = 'active'`,
  ]);
}

/** The row stays, unlisted: charges refer to it, and without it a stale KV record would pass for a key seeded there. */
export async function deleteKey(runtime: Runtime, actor: string, id: string): Promise<KeyView> {
  await findKey(runtime, id);
  return commit(runtime, id, [
    auditStatement({ actor, action: "key.delete", subject: id }),
    sql`UPDATE api_keys SET status = 'deleted', ${markChanged()} WHERE id = ${id}`,
  ]);
}

/** Issues a key on the same terms. The old one works for `graceSeconds` more. */
export async function rotateKey(runtime: Runtime, actor: string, id: string, graceSeconds: number): Promise<IssuedKey> {
  const old = await findKey(runtime, id);
  const key = generateKey();
  const record = { ...(await draftRecord(key, toRecord(old))), lineage: old.lineage ?? old.id };
  const now = isoTime();
  const graceEnd = isoTime(Date.now() + graceSeconds * SECOND_MS);
  const ending =
    graceSeconds === 0
      ? sql`status = 'revoked', revoked_at = ${now}`
      : sql`expires_at = min(coalesce(expires_at, ${graceEnd}), ${graceEnd})`;
  const won = keyExists(sql`id = ${id} AND replaced_by = ${record.id}`);
  const rows = await transact<KeyRow>(runtime.db, [
    sql`UPDATE api_keys SET replaced_by = ${record.id}, ${ending}, ${markChanged()}
      WHERE id = ${id} AND status = 'active' AND replaced_by IS NULL AND (expires_at IS NULL OR expires_at > ${now})`,
    ...insertKeyStatements(record, won),
    auditStatement(
      { actor, action: "key.rotate", subject: id, details: { replaced_by: record.id, grace_seconds: graceSeconds } },
      won,
    ),
    keyRowsQuery(sql`k.id IN (${id}, ${record.id})`),
  ]);
  if (rows.length < 2) {
    const { replaced_by, status } = toView(rows[0] ?? old);
    throw new HttpError(
      409,
      replaced_by
        ? `Key ${id} was already rotated to ${replaced_by}.`
        : `Key ${id} is ${status}. Create a new key instead.`,
    );
  }
  return { ...(await publishAndView(runtime, record.id, rows)), key };
}

export async function listKeys(runtime: Runtime, query: PageQuery & { email?: string }): Promise<Page<KeyView>> {
  const filter = allOf(sql`k.status != 'deleted'`, query.email && sql`b.email = ${query.email}`);
  const page = await selectPage<KeyRow>(runtime.db, keyRowsQuery(filter), query);
  return { ...page, items: page.items.map(toView) };
}

async function findKey(runtime: Runtime, id: string): Promise<KeyRow> {
  const [row] = await selectKeyRows(runtime.db, sql`k.id = ${id} AND k.status != 'deleted'`);
  if (!row) throw noSuchKey();
  return row;
}

function keyExists(where: Sql): Sql {
  return sql`EXISTS (SELECT 1 FROM api_keys WHERE ${where})`;
}

async function commit(runtime: Runtime, id: string, statements: Sql[]): Promise<KeyView> {
  return publishAndView(
    runtime,
    id,
    await transact<KeyRow>(runtime.db, [...statements, keyRowsQuery(sql`k.id = ${id}`)]),
  );
}

export const UNPUBLISHED_WARNING =
  "The change is saved, but has not reached API_KEYS or METER yet. The cron tries again each minute.";

async function publishAndView(runtime: Runtime, id: string, rows: KeyRow[]): Promise<KeyView> {
  const row = rows.find((candidate) => candidate.id === id);
  if (!row) throw noSuchKey();
  return { ...toView(row), warning: (await publishKeys(runtime, rows)) ? undefined : UNPUBLISHED_WARNING };
}

/** Does not repeat the id, which may be a key pasted in its place. */
function noSuchKey(): HttpError {
  return new HttpError(404, "No key has that id. Ids start with key_, and `keys list` shows them.");
}

function toView(row: KeyRow): KeyView {
  const { id, email, name, prefix, scopes, expires_at, rate_limit, created_at } = toRecord(row);
  const { last_used_at, revoked_at, replaced_by } = row;
  return {
    id,
    email,
    name,
    prefix,
    status: statusOf(row),
    scopes,
    expires_at,
    rate_limit,
    created_at,
    last_used_at,
    revoked_at,
    replaced_by,
  };
}

function statusOf(row: KeyRow): KeyView["status"] {
  if (row.status !== "active") return row.status;
  if (row.expires_at && row.expires_at <= isoTime()) return "expired";
  return row.suspended ? "suspended" : "active";
}
