// Clients that registered themselves.
import { type Sql, selectRow, sql, transact } from "../../platform/sql.ts";
import { DAY_MS, isoTime } from "../../platform/time.ts";

/** The provider renews a registration that is in use. */
export const REGISTRATION_LIFETIME_MS = 90 * DAY_MS;
/** A client that no builder has allowed is forgotten once this many others have registered after it. */
const MAX_UNAPPROVED_CLIENTS = 2000;

export async function findRegistration(db: D1Database, id: string): Promise<string | undefined> {
  // Some clients register one way of sending their secret and use the other. Without this flag, the provider takes both.
  const query = sql`SELECT json_remove(registration, '$.authMethodExplicit') AS registration FROM oauth_clients
    WHERE id = ${id} AND expires_at > ${isoTime()}`;
  return (await selectRow<{ registration: string }>(db, query))?.registration;
}

export async function saveRegistration(db: D1Database, id: string, registration: string): Promise<void> {
  await transact(db, [
    sql`INSERT INTO oauth_clients (id, registration, expires_at)
      VALUES (${id}, ${registration}, ${isoTime(Date.now() + REGISTRATION_LIFETIME_MS)})
      ON CONFLICT (id) DO UPDATE SET registration = excluded.registration, expires_at = excluded.expires_at`,
    sql`DELETE FROM oauth_clients
      WHERE NOT approved AND seq <= (SELECT max(seq) FROM oauth_clients) - ${MAX_UNAPPROVED_CLIENTS}`,
    sql`DELETE FROM oauth_clients WHERE expires_at <= ${isoTime()}`,
  ]);
}

export function approveClientStatement(id: string): Sql {
  return sql`UPDATE oauth_clients SET approved = 1 WHERE id = ${id}`;
}
