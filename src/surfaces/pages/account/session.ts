// D1 is asked on every request, so a session ends the moment that its key or its builder's access does.
import * as z from "zod";
import type { KeyRecord } from "../../../builders/keys/key-record.ts";
import { keyIsUsable, selectKeyRows, toRecord } from "../../../builders/keys/key-store.ts";
import { auditStatement } from "../../../platform/audit/audit-log.ts";
import { randomId } from "../../../platform/digest.ts";
import { type Sql, selectRow, sql, transact } from "../../../platform/sql.ts";
import { isoTime, SECOND_MS } from "../../../platform/time.ts";
import { SignedCookie } from "../../../ui/kit/cookie.ts";
import type { PageContext } from "../../../ui/kit/html.ts";

const SESSION_SECONDS = 12 * 60 * 60;

const cookie = new SignedCookie({ name: "account", schema: z.string(), lifetimeSeconds: SESSION_SECONDS });

export interface Session {
  id: string;
  builderId: string;
  email: string;
  /** The key that opened it. Absent after an emailed link, which proves the account's owner. */
  key?: KeyRecord & { replaced_by: string | null };
}

export function actorOf({ builderId }: Session): string {
  return `builder:${builderId}`;
}

export async function currentSession(c: PageContext): Promise<Session | undefined> {
  const id = await cookie.read(c);
  if (!id) return undefined;
  const { db } = c.env.runtime;
  const row = await selectRow<{ builder_id: string; email: string; key_id: string | null }>(
    db,
    sql`SELECT s.builder_id, s.key_id, owner.email FROM account_sessions s JOIN builders owner ON owner.id = s.builder_id
      WHERE s.id = ${id} AND NOT owner.suspended
        AND (s.key_id IS NULL OR ${keyIsUsable(sql`(SELECT hash FROM api_keys WHERE id = s.key_id)`)})`,
  );
  if (!row) return undefined;
  const session = { id, builderId: row.builder_id, email: row.email };
  if (row.key_id === null) return session;
  const [key] = await selectKeyRows(db, sql`k.id = ${row.key_id}`);
  return key && { ...session, key: { ...toRecord(key), replaced_by: key.replaced_by } };
}

interface Opening {
  /** Selects the `builder_id` and `key_id` of whoever has proved themselves, or no row. */
  proof: Sql;
  /** Run in the same transaction. */
  before?: Sql[];
  after?: Sql[];
}

/** False if the proof selected nobody. */
export async function openSession(c: PageContext, { proof, before = [], after = [] }: Opening): Promise<boolean> {
  const id = randomId("ses");
  const [opened] = await transact<{ builder_id: string; key_id: string | null; email: string }>(c.env.runtime.db, [
    ...before,
    sql`DELETE FROM account_sessions WHERE expires_at <= ${isoTime()}`,
    sql`INSERT INTO account_sessions (id, builder_id, key_id, expires_at)
      SELECT ${id}, builder_id, key_id, ${isoTime(Date.now() + SESSION_SECONDS * SECOND_MS)} FROM (${proof})`,
    ...after,
    sql`SELECT s.builder_id, s.key_id, b.email FROM account_sessions s JOIN builders b ON b.id = s.builder_id WHERE s.id = ${id}`,
  ]);
  if (!opened) return false;
  const { builder_id: builderId, email, key_id } = opened;
  const details = { with: key_id ?? "email", ip: c.req.header("CF-Connecting-IP") };
  await transact(c.env.runtime.db, [
    auditStatement({ actor: actorOf({ id, builderId, email }), action: "account.sign_in", subject: email, details }),
  ]);
  await cookie.write(c, id);
  return true;
}

/** Whoever rotates their own key holds the new one, so their session goes on with it. */
export async function moveSession(db: D1Database, { id }: Session, keyId: string): Promise<void> {
  await transact(db, [sql`UPDATE account_sessions SET key_id = ${keyId} WHERE id = ${id}`]);
}

export async function closeSession(c: PageContext): Promise<void> {
  const id = await cookie.read(c);
  if (id) await transact(c.env.runtime.db, [sql`DELETE FROM account_sessions WHERE id = ${id}`]);
  cookie.clear(c);
}
