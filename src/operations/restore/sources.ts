// A backup is not a snapshot, so a source that changed while it was taken can point to a list of tools that the backup
// lacks, has in part, or holds as expired.
import { type Sql, sql } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";

const IN_USE = sql`(SELECT snapshot_id FROM sources UNION SELECT pending_id FROM sources WHERE pending_id IS NOT NULL)`;
const WHOLE = sql`(SELECT id FROM source_snapshots s WHERE size = (SELECT count(*) FROM source_tools WHERE snapshot_id = s.id))`;
const LOST = "Its tools changed while the backup was taken, and are not in it. Refresh it, then accept them.";

/** With the swap, so that nothing fails on a missing list and the cron deletes none that is in use. */
export function attachSnapshotsStatements(): Sql[] {
  return [
    // No list has this size, so it counts as incomplete.
    sql`INSERT INTO source_snapshots (id, source, facts, digest, size)
      SELECT snapshot_id, name, '{"skipped":[]}', '', -1 FROM sources WHERE true ON CONFLICT DO NOTHING`,
    sql`UPDATE sources SET pending_id = NULL, seen_digest = NULL WHERE pending_id NOT IN (SELECT id FROM source_snapshots)
      AND pending_id IS NOT NULL`,
    settleStatement(),
  ];
}

/** Once every row is in. A source keeps its settings, and offers nothing rather than a part of what was accepted. */
export function dropIncompleteSnapshotsStatements(): Sql[] {
  return [
    sql`UPDATE sources SET pending_id = NULL, seen_digest = NULL WHERE pending_id NOT IN ${WHOLE} AND pending_id IS NOT NULL`,
    sql`UPDATE sources SET seen_digest = NULL, check_error = ${LOST} WHERE snapshot_id NOT IN ${WHOLE}`,
    sql`UPDATE source_snapshots SET size = 0 WHERE id IN (SELECT snapshot_id FROM sources) AND id NOT IN ${WHOLE}`,
    sql`DELETE FROM source_tools WHERE snapshot_id NOT IN (SELECT id FROM source_snapshots WHERE size > 0)`,
    // An isolate may have read a list while its rows were still arriving.
    sql`UPDATE sources SET revision = 'rev_' || lower(hex(randomblob(12)))`,
    settleStatement(),
  ];
}

function settleStatement(): Sql {
  return sql`UPDATE source_snapshots SET draft = NULL, expires_at = iif(id IN ${IN_USE}, NULL, ${isoTime()})
    WHERE (expires_at IS NULL) != (id IN ${IN_USE})`;
}
