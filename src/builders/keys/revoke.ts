import { asQuotaError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { type Sql, sql, transact } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import { blockKey } from "./block.ts";
import { type KeyRow, keyRowsQuery, markChanged } from "./key-store.ts";
import { isLive, noSuchKey, type RevokedKey, toView } from "./key-view.ts";
import { publishKeys } from "./publish.ts";

/** Revoking twice is harmless, and writes KV again. */
export async function revokeKey(
  runtime: Runtime,
  actor: string,
  id: string,
  withSuccessors = false,
): Promise<RevokedKey> {
  const now = isoTime();
  const chain = chainFrom(id);
  // Also a key that a restore removed, or the restore of a later backup would bring it back.
  const ending = sql`id IN (${chain}) AND (status = 'active' OR removed)
    AND (id = ${id} OR (${withSuccessors} AND coalesce(expires_at > ${now}, 1)))`;
  const rows = await transact<KeyRow>(runtime.db, [
    sql`INSERT INTO audit_log (created_at, actor, action, subject, details)
      SELECT ${now}, ${actor}, 'key.revoke', id, iif(id = ${id}, '{}', json_object('successor_of', ${id}))
      FROM api_keys WHERE ${ending} ORDER BY seq`,
    sql`UPDATE api_keys SET status = 'revoked', removed = 0, revoked_at = ${now}, ${markChanged()} WHERE ${ending}`,
    keyRowsQuery(sql`k.id IN (${chain}) ORDER BY k.seq`),
  ]).catch((error: unknown) => {
    const quota = asQuotaError(error);
    if (!quota) throw error;
    return quota;
  });
  if (!Array.isArray(rows)) return blockKey(runtime, { actor, id, withSuccessors }, rows);

  const key = rows.find((row) => row.id === id);
  if (!key) throw noSuchKey();
  const later = rows.filter((row) => row !== key);
  const endedToo = later.filter((row) => withSuccessors && row.revoked_at === now);
  const unpublished = await publishKeys(runtime, [key, ...endedToo]);
  const successors = later.map(toView).filter((view) => isLive(view) || endedToo.some((row) => row.id === view.id));
  return { ...toView(key), successors, warning: unpublished?.warning };
}

/** Selects this key's id, and those of the keys that came from it by rotation, however many times over. */
function chainFrom(id: string): Sql {
  return sql`WITH RECURSIVE chain (id) AS (SELECT ${id}
      UNION SELECT step.replaced_by FROM chain JOIN api_keys step ON step.id = chain.id WHERE step.replaced_by IS NOT NULL)
    SELECT id FROM chain`;
}
