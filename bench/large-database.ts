// Writes listings straight into a local D1's file, since a million take ten minutes through D1.
import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { fillListings } from "../test/support/generated-listings.ts";

const CACHE_KIB = 2_000_000;

/** Half deals and half profiles. The folder's stores must have one migrated database, and no workerd running. */
export async function writeListings(folder: string, listings: number, cities: number): Promise<void> {
  const [file, ...others] = globSync(join(folder, "d1/*/*.sqlite")).filter((path) => !path.endsWith("metadata.sqlite"));
  assert(file && others.length === 0, `${folder} must hold one database.`);
  using sqlite = new DatabaseSync(file);
  sqlite.exec(`PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -${CACHE_KIB}; BEGIN`);
  const db = {
    prepare: (sql: string) => ({
      bind: (...values: (number | string)[]) => ({ run: async () => sqlite.prepare(sql).run(...values) }),
    }),
  };
  for (const kind of ["deals", "profiles"] as const) await fillListings(db, 0, listings / 2, cities, kind);
  sqlite.exec("COMMIT; PRAGMA journal_mode = WAL");
}
