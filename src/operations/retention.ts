// Prunes the tables that would otherwise only grow. The ledger is never pruned.
import type { Runtime } from "../platform/runtime.ts";
import { secretSeenStatement } from "../platform/secret-history.ts";
import type { Settings } from "../platform/settings.ts";
import { type Sql, sql, transact } from "../platform/sql.ts";
import { DAY_MS, isoTime } from "../platform/time.ts";

/** From each table. A deleted row counts against D1's daily writes, so a backlog goes a little at a time. */
const ROWS_PER_RUN = 500;

type Retention = Extract<keyof Settings, `${string}_RETENTION_DAYS`>;

/** Each finds its rows by an index, so a run with nothing to do reads next to none. */
const PRUNERS: Record<Retention, (before: string) => Sql> = {
  // Not while a backup's copy of it could still be approved, or while its key waits to be mailed.
  REQUEST_RETENTION_DAYS: (before) => sql`DELETE FROM access_requests WHERE seq IN (
    SELECT seq FROM access_requests r WHERE status != 'pending' AND coalesce(decided_at, expires_at) < ${before}
      AND expires_at <= ${isoTime()} AND NOT EXISTS (SELECT 1 FROM outbox WHERE id = r.email_id AND payload IS NOT NULL)
    LIMIT ${ROWS_PER_RUN})`,
  SUBMISSION_RETENTION_DAYS: (before) => sql`DELETE FROM form_submissions WHERE (id, email) IN (
    SELECT id, email FROM form_submissions WHERE created_at < ${before} LIMIT ${ROWS_PER_RUN})`,
  CLAIM_RETENTION_DAYS: (before) => sql`DELETE FROM key_claims WHERE key_id IN (
    SELECT key_id FROM key_claims WHERE sealed_key IS NULL AND expires_at < ${before} LIMIT ${ROWS_PER_RUN})`,
  OUTBOX_RETENTION_DAYS: (before) => sql`DELETE FROM outbox WHERE seq IN (
    SELECT seq FROM outbox WHERE status IN ('sent', 'dropped') AND created_at < ${before} LIMIT ${ROWS_PER_RUN})`,
  AUDIT_RETENTION_DAYS: (before) => sql`DELETE FROM audit_log WHERE seq IN (
    SELECT seq FROM audit_log WHERE created_at < ${before} LIMIT ${ROWS_PER_RUN})`,
  USAGE_RETENTION_DAYS: (before) => sql`DELETE FROM usage WHERE seq IN (
    SELECT seq FROM usage WHERE day < ${before.slice(0, 10)} LIMIT ${ROWS_PER_RUN})`,
};

/** The time before which a row is past its retention, or undefined if there is none. */
export function retainedSince(settings: Settings, retention: Retention): string | undefined {
  const days = settings[retention];
  return days === "forever" ? undefined : isoTime(Date.now() - days * DAY_MS);
}

/** The cron's housekeeping, in one query, since all its jobs share the free plan's 50. */
export async function tidyTables({ db, settings }: Runtime): Promise<void> {
  const pruning = (Object.keys(PRUNERS) as Retention[]).flatMap((retention) => {
    const before = retainedSince(settings, retention);
    return before ? PRUNERS[retention](before) : [];
  });
  await transact(db, [
    ...pruning,
    sql`UPDATE form_submissions SET created_at = ${isoTime()} WHERE (id, email) IN (
      SELECT id, email FROM form_submissions WHERE created_at IS NULL LIMIT ${ROWS_PER_RUN})`,
    await secretSeenStatement(settings),
  ]);
}
