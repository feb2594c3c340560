import { type Page, type PageQuery, selectPage } from "../paging.ts";
import { contains } from "../search.ts";
import { ALWAYS, allOf, type Sql, sql } from "../sql.ts";
import { isoTime } from "../time.ts";

export interface AuditEntry {
  /** Who acted, or through what: `admin`, `console`, `link`, `telegram:<user id>`, `system`. */
  actor: string;
  /** As in `key.revoke`. */
  action: string;
  subject: string;
  details?: Record<string, unknown>;
}

/** Goes into the same transaction as the change it records. */
export function auditStatement({ actor, action, subject, details = {} }: AuditEntry, onlyIf: Sql = ALWAYS): Sql {
  return sql`INSERT INTO audit_log (created_at, actor, action, subject, details)
    SELECT ${isoTime()}, ${actor}, ${action}, ${subject}, ${JSON.stringify(details)} WHERE ${onlyIf}`;
}

type AuditRow = Omit<AuditEntry, "details"> & { created_at: string; details: string };

export async function listAudit(
  db: D1Database,
  query: PageQuery & { action?: string; subject?: string; search?: string },
): Promise<Page<AuditEntry & { created_at: string }>> {
  const filter = allOf(
    query.action && sql`action = ${query.action}`,
    query.subject && sql`subject = ${query.subject}`,
    query.search && contains(query.search, sql`actor`, sql`action`, sql`subject`, sql`details`),
  );
  const page = await selectPage<AuditRow>(db, sql`SELECT * FROM audit_log WHERE ${filter}`, query);
  return { ...page, items: page.items.map((row) => ({ ...row, details: JSON.parse(row.details) })) };
}
