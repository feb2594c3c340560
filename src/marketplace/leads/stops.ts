// The addresses that have asked for no more lead emails.
import { anyOf, dropStatement, HttpError, selectRow, selectRows, sha256Hex, sql, transact } from "../../library.ts";
import { auditStatement } from "../../library-lazy.ts";
import { LEAD_KIND } from "./names.ts";

/** The address that a stop link was sent to. */
export async function addressOfToken(db: D1Database, token: string): Promise<string> {
  const row = await selectRow<{ email: string }>(
    db,
    sql`SELECT email FROM lead_emails WHERE stop_hash = ${await sha256Hex(token)}`,
  );
  if (!row) throw new HttpError(403, "This link is not complete. Open it again from the email.");
  return row.email;
}

/** Those still waiting in the outbox are not sent either. */
export async function stopLeads(db: D1Database, email: string): Promise<void> {
  if (await stoppedAt(db, email)) return;
  await transact(db, [
    sql`INSERT INTO lead_stops (email, stopped_at) VALUES (${email}, ${new Date().toISOString()}) ON CONFLICT DO NOTHING`,
    dropStatement(sql`kind = ${LEAD_KIND} AND lower(recipient) = ${email}`, "The recipient asked for no more."),
    auditStatement({ actor: email, action: "leads.stop", subject: email }),
  ]);
}

export async function resumeLeads(db: D1Database, actor: string, email: string): Promise<void> {
  if (!(await stoppedAt(db, email))) throw new HttpError(404, "That address has not stopped its lead emails.");
  await transact(db, [
    sql`DELETE FROM lead_stops WHERE email = ${email.toLowerCase()}`,
    auditStatement({ actor, action: "leads.resume", subject: email }),
  ]);
}

export async function stoppedAt(db: D1Database, email: string): Promise<string | undefined> {
  const query = sql`SELECT stopped_at FROM lead_stops WHERE email = ${email.toLowerCase()}`;
  return (await selectRow<{ stopped_at: string }>(db, query))?.stopped_at;
}

/** For each of these charges that a business was to be told of, the address. */
export async function leadRecipients(db: D1Database, chargeIds: readonly string[]): Promise<Map<string, string>> {
  const rows = await selectRows<{ charge_id: string; email: string }>(
    db,
    sql`SELECT charge_id, email FROM lead_emails WHERE charge_id IN ${anyOf(chargeIds)}`,
  );
  return new Map(rows.map(({ charge_id, email }) => [charge_id, email]));
}
