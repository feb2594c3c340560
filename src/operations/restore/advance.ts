import { LOCAL_KEY } from "../../builders/keys/key-format.ts";
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { invalidateTags } from "../../platform/cache/tags.ts";
import { sha256Hex } from "../../platform/digest.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { selectRow, selectRows, sql, transact } from "../../platform/sql.ts";
import type { Catalog } from "../../tools/catalog.ts";
import type { RestoreOutcome } from "../backup/format.ts";
import { dataTables, listTables } from "../backup/schema.ts";
import { Counts } from "./counts.ts";
import { readKvRecords } from "./kv-records.ts";
import { advanceStatement, cleanUpStatements, type Progress, type Step } from "./progress.ts";
import { publishRestoredKeys, removeCachedResults } from "./rebuild-kv.ts";
import { dropIncompleteSnapshotsStatements } from "./sources.ts";
import { assertLoaded, moveLongTable, rebuildStatements, swapTables } from "./swap.ts";

const KV_PHASES = {
  keys: { work: publishRestoredKeys, next: "caches" },
  caches: { work: removeCachedResults, next: undefined },
} as const;

/** Does the next piece of work that fits in a request. Resolves to the outcome once there is none left. */
export async function advanceRestore(
  runtime: Runtime,
  catalog: Catalog,
  progress: Progress,
): Promise<RestoreOutcome | undefined> {
  const { step } = progress;
  if (step.phase === "loading") await prepareAndSwap(runtime, progress, step);
  else if ("tables" in step) await moveLongTable(runtime, progress, step);
  else {
    const { work, next } = KV_PHASES[step.phase];
    const cursor = await work(runtime, step.cursor);
    const phase = cursor === undefined ? next : step.phase;
    if (!phase) return finish(runtime, catalog, progress);
    await transact(runtime.db, [advanceStatement(progress, { phase, cursor })]);
  }
  return undefined;
}

async function prepareAndSwap(runtime: Runtime, progress: Progress, step: Step & { phase: "loading" }): Promise<void> {
  await assertLoaded(runtime.db, progress.plan);
  const restoresKeys = progress.plan.tables.some(({ name }) => name === "api_keys");
  const cursor = restoresKeys ? await readKvRecords(runtime, step.cursor) : undefined;
  if (cursor === undefined) await swapTables(runtime, progress);
  else await transact(runtime.db, [advanceStatement(progress, { ...step, cursor })]);
}

async function finish(runtime: Runtime, catalog: Catalog, { plan }: Progress): Promise<RestoreOutcome> {
  const { db } = runtime;
  await transact(db, [...(await rebuildStatements(db)), ...dropIncompleteSnapshotsStatements()]);
  const known = await selectRows<{ tag: string }>(db, sql`SELECT tag FROM cache_tags`);
  const declared = catalog.declared("tools").flatMap(({ item }) => item.cache?.tags ?? []);
  await invalidateTags(runtime, [...new Set([...known.map(({ tag }) => tag), ...declared])]);

  const localHash = await sha256Hex(LOCAL_KEY);
  const counts = new Counts(plan, await dataTables(db, await listTables(db)), localHash);
  const localKey = await selectRow(db, sql`SELECT 1 FROM api_keys WHERE hash = ${localHash}`);
  const outcome = {
    ...(await counts.report(db)),
    revived_keys: [],
    local_key_disabled: localKey !== undefined && !runtime.settings.LOCAL_DEV,
  };
  await transact(db, [
    auditStatement({ actor: "admin", action: "backup.restore", subject: plan.id, details: outcome }),
    ...(await cleanUpStatements(db)),
  ]);
  return outcome;
}
