import { toHttpError } from "../../platform/errors.ts";
import { logEvent } from "../../platform/log.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { secretsOf, unseal } from "../../platform/signing.ts";
import { sql, transact } from "../../platform/sql.ts";
import { isoTime, MINUTE_MS } from "../../platform/time.ts";
import { readSecrets, sealSecrets } from "./access.ts";
import { checkSource, MAX_NOTICES } from "./refresh.ts";
import { SOURCE_SEAL_PURPOSE } from "./seal-purpose.ts";
import { deleteStatements } from "./snapshots.ts";
import { allSources, parsedSource, type RawSource } from "./store.ts";

/** The free plan gives a run 50 subrequests and 50 queries, which the other jobs share. */
const SOURCES_PER_RUN = 3;
const SUBREQUESTS_PER_RUN = 15;
/** For documents, and for servers that keep changing. Other servers take their turn in every run. */
const SLOW_INTERVAL_MS = 60 * MINUTE_MS;

/** Also deletes the snapshots that have expired. */
export async function checkSources(runtime: Runtime): Promise<void> {
  const { db } = runtime;
  const now = isoTime();
  // Claimed before they are checked, so that one which exhausts the run does not come first in every run.
  const due = await transact<RawSource>(db, [
    ...deleteStatements(sql`expires_at <= ${now}`),
    sql`UPDATE sources SET checked_at = ${now} WHERE name IN (SELECT name FROM sources
        WHERE (settings ->> 'kind' = 'mcp' OR settings ->> 'document' LIKE 'http%://%')
          AND (checked_at IS NULL OR checked_at <= ${isoTime(Date.now() - SLOW_INTERVAL_MS)}
            OR (settings ->> 'kind' = 'mcp' AND changes_found < ${MAX_NOTICES}))
        ORDER BY checked_at LIMIT ${SOURCES_PER_RUN})
      RETURNING *`,
  ]);
  if (secretsOf(runtime.settings).previous) await reseal(runtime);
  let subrequests = 0;
  for (const source of due.map(parsedSource)) {
    if (subrequests >= SUBREQUESTS_PER_RUN) {
      await transact(db, [sql`UPDATE sources SET checked_at = NULL WHERE id = ${source.id}`]);
      continue;
    }
    subrequests += await checkSource(runtime, source, true).catch((error: unknown) => {
      logEvent("source_check_failed", { source: source.name, reason: toHttpError(error).message });
      return SUBREQUESTS_PER_RUN / SOURCES_PER_RUN;
    });
  }
}

/** So that ADMIN_SECRET_PREVIOUS can go. */
async function reseal(runtime: Runtime): Promise<void> {
  const { current } = secretsOf(runtime.settings);
  const updates = [];
  for (const source of await allSources(runtime.db)) {
    if (source.sealed === "" || (await unseal(current, SOURCE_SEAL_PURPOSE, source.sealed)) !== undefined) continue;
    const secrets = await readSecrets(runtime, source);
    if (!secrets) continue;
    updates.push(sql`UPDATE sources SET sealed = ${await sealSecrets(runtime, secrets)}, revision = revision || '+'
      WHERE id = ${source.id} AND sealed = ${source.sealed}`);
  }
  await transact(runtime.db, updates);
}
