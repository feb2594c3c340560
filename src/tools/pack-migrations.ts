import { UnavailableError } from "../platform/errors.ts";
import { isolateLocal, type Runtime } from "../platform/runtime.ts";
import { Sql, selectRows, sql, transact } from "../platform/sql.ts";
import { isoTime } from "../platform/time.ts";
import type { Pack } from "./pack.ts";

const migratedPacks = isolateLocal(() => new Set<Pack>());

/** Runs before a pack's code does, so that code is never ahead of its schema. Costs one read for each isolate. */
export async function ensureMigrated(runtime: Runtime, pack: Pack): Promise<void> {
  if (!pack.migrations?.length || migratedPacks(runtime).has(pack)) return;
  const applied = await appliedNames(runtime, pack);
  for (const { name, statements } of pack.migrations.filter((migration) => !applied.includes(migration.name))) {
    try {
      // The record comes first: if another isolate got there before, its primary key stops the whole transaction.
      await transact(runtime.db, [
        sql`INSERT INTO pack_migrations (pack, name, applied_at) VALUES (${pack.name}, ${name}, ${isoTime()})`,
        ...statements.map((statement) => new Sql(statement)),
      ]);
    } catch (error) {
      if ((await appliedNames(runtime, pack)).includes(name)) continue;
      throw new UnavailableError(
        `Migration ${name} of the ${pack.name} pack failed. The gateway's log has the cause.`,
        error,
      );
    }
  }
  migratedPacks(runtime).add(pack);
}

async function appliedNames({ db }: Runtime, pack: Pack): Promise<string[]> {
  const rows = await selectRows<{ name: string }>(db, sql`SELECT name FROM pack_migrations WHERE pack = ${pack.name}`);
  return rows.map(({ name }) => name);
}
