import { LOCAL_KEY } from "../../builders/keys/key-format.ts";
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { invalidateTags } from "../../platform/cache/tags.ts";
import { sha256Hex } from "../../platform/digest.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { selectRow, selectRows, sql, transact } from "../../platform/sql.ts";
import type { Catalog } from "../../tools/catalog.ts";
import type { RestoreOutcome } from "../backup/format.ts";
import { advanceStatement, cleanUpStatements, FORMER_KEYS, type Progress } from "./progress.ts";
import { publishRestoredKeys, removeCachedResults, removeFormerKeys, removeStrayKeys } from "./rebuild-kv.ts";
import { moveLongTable, rebuildStatements, swapTables } from "./swap.ts";

const KV_PHASES = {
  former_keys: { work: removeFormerKeys, next: "keys" },
  keys: { work: publishRestoredKeys, next: "stray_keys" },
  stray_keys: { work: removeStrayKeys, next: "caches" },
  caches: { work: removeCachedResults, next: undefined },
} as const;

/** Does the next piece of work that fits in a request. Resolves to the outcome once there is none left. */
export async function advanceRestore(
  runtime: Runtime,
  catalog: Catalog,
  progress: Progress,
): Promise<RestoreOutcome | undefined> {
  const { step } = progress;
  if (step.phase === "loading") await swapTables(runtime, progress);
  else if ("tables" in step) await moveLongTable(runtime.db, progress, step);
  else {
    const { work, next } = KV_PHASES[step.phase];
    const cursor = await work(runtime, step.cursor);
    const phase = cursor === undefined ? next : step.phase;
    if (!phase) return finish(runtime, catalog, progress);
    await transact(runtime.db, [advanceStatement(progress, { phase, cursor })]);
  }
  return undefined;
}

async function finish(runtime: Runtime, catalog: Catalog, { plan }: Progress): Promise<RestoreOutcome> {
  const { db } = runtime;
  await transact(db, await rebuildStatements(db));
  const known = await selectRows<{ tag: string }>(db, sql`SELECT tag FROM cache_tags`);
  const declared = catalog.declared("tools").flatMap(({ item }) => item.cache?.tags ?? []);
  await invalidateTags(runtime, [...new Set([...known.map(({ tag }) => tag), ...declared])]);

  const revived = await selectRows<{ id: string }>(
    db,
    sql`SELECT k.id FROM ${FORMER_KEYS} f JOIN api_keys k ON k.hash = f.hash WHERE f.status != 'active' AND k.status = 'active'`,
  );
  const localKey = await selectRow(db, sql`SELECT 1 FROM api_keys WHERE hash = ${await sha256Hex(LOCAL_KEY)}`);
  const outcome = {
    revived_keys: revived.map(({ id }) => id),
    local_key_disabled: localKey !== undefined && !runtime.settings.LOCAL_DEV,
  };
  await transact(db, [
    auditStatement({ actor: "admin", action: "backup.restore", subject: plan.id, details: outcome }),
    ...(await cleanUpStatements(db)),
  ]);
  return outcome;
}
