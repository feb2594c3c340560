import { sendSoon } from "../../messaging/sender.ts";
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { HttpError } from "../../platform/errors.ts";
import { type Page, type PageQuery, selectPage } from "../../platform/paging.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { ALWAYS, allOf, type Sql, sql, transact } from "../../platform/sql.ts";
import { isoTime, SECOND_MS } from "../../platform/time.ts";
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
import { type KeyView, noSuchKey, toView } from "./key-view.ts";
import { publishKeys } from "./publish.ts";
import { rotationEmail } from "./rotation-email.ts";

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
    ...insertKeyStatements(record, ALWAYS, "issued"),
    auditStatement({ actor, action: "key.create", subject: record.id, details }),
  ]);
  return { ...view, key };
}

/** The row stays, unlisted: charges refer to it, and without it a stale KV record would pass for a key seeded there. */
export async function deleteKey(runtime: Runtime, actor: string, id: string): Promise<KeyView> {
  await findKey(runtime, id);
  return commit(runtime, id, [
    auditStatement({ actor, action: "key.delete", subject: id }),
    sql`UPDATE api_keys SET status = 'deleted', ${markChanged()} WHERE id = ${id}`,
  ]);
}

export interface Rotation {
  id: string;
  /** How much longer the old key works. */
  graceSeconds: number;
  /** The gateway's public address, for the email. */
  origin: string;
}

/** Issues a key on the same terms, and tells the owner, since a thief can rotate a key too. */
export async function rotateKey(runtime: Runtime, actor: string, rotation: Rotation): Promise<IssuedKey> {
  const { id, graceSeconds, origin } = rotation;
  const old = await findKey(runtime, id);
  const key = generateKey();
  const record = { ...(await draftRecord(key, toRecord(old))), lineage: old.lineage ?? old.id };
  const now = record.created_at;
  const graceEnd = isoTime(Date.parse(now) + graceSeconds * SECOND_MS);
  const ending =
    graceSeconds === 0
      ? sql`status = 'revoked', revoked_at = ${now}`
      : sql`expires_at = min(coalesce(expires_at, ${graceEnd}), ${graceEnd})`;
  const won = keyExists(sql`id = ${id} AND replaced_by = ${record.id}`);
  const oldEnd = old.expires_at && old.expires_at < graceEnd ? old.expires_at : graceEnd;
  const email = await rotationEmail(runtime.settings, { actor, origin, old, successor: record, oldEnd }, won);
  const rows = await transact<KeyRow>(runtime.db, [
    sql`UPDATE api_keys SET replaced_by = ${record.id}, ${ending}, ${markChanged()}
      WHERE id = ${id} AND status = 'active' AND replaced_by IS NULL AND (expires_at IS NULL OR expires_at > ${now})`,
    ...insertKeyStatements(record, won, "issued"),
    ...(email ? [email.statement] : []),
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
  if (email) sendSoon(runtime, "email", [email.id]);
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

async function publishAndView(runtime: Runtime, id: string, rows: KeyRow[]): Promise<KeyView> {
  const row = rows.find((candidate) => candidate.id === id);
  if (!row) throw noSuchKey();
  return { ...toView(row), warning: (await publishKeys(runtime, rows))?.warning };
}
