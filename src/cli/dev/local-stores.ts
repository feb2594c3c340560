// `wrangler d1 migrations apply` starts the local runtime afresh for every query. This starts it once, and keeps the
// same record of what was applied, so either can follow the other.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CommandError } from "../errors.ts";
import { type MigrationSettings, migrationSettings, migrationsIn, quotedTable } from "../migrations.ts";
import { importWrangler, readWranglerConfig, runWrangler } from "../wrangler.ts";

export interface LocalKv {
  get(name: string): Promise<string | null>;
  put(name: string, value: string): Promise<void>;
  list(options: { prefix: string; limit: number }): Promise<{ keys: unknown[] }>;
}

interface Statement {
  bind(value: string): Statement;
  all(): Promise<{ results: { name?: string }[] }>;
}

interface LocalD1 {
  prepare(sql: string): Statement;
  batch(statements: Statement[]): Promise<unknown>;
}

/** Brings the local database up to date, then lends the key store to `use`. */
export async function withMigratedStores<T>(persistTo: string, use: (keys: LocalKv) => Promise<T>): Promise<T> {
  const migrations = await migrationSettings();
  if (migrations.pattern) await runWrangler(["d1", "migrations", "apply", "DB", "--local", "--persist-to", persistTo]);

  const { getPlatformProxy } = await importWrangler();
  const { configPath, compatibility_date, d1_databases, kv_namespaces } = await readWranglerConfig();
  // With the project's own file, wrangler would warn that its Durable Objects do not work here.
  const scratch = mkdtempSync(join(tmpdir(), "edgewicket-stores-"));
  const storesOnly = join(scratch, "wrangler.json");
  writeFileSync(storesOnly, JSON.stringify({ compatibility_date, d1_databases, kv_namespaces }));
  const { env, dispose } = await getPlatformProxy<{ DB: LocalD1; API_KEYS?: LocalKv }>({
    configPath: storesOnly,
    persist: { path: join(persistTo, "v3") },
    remoteBindings: false,
  }).finally(() => rmSync(scratch, { recursive: true }));
  try {
    if (!env.API_KEYS) throw new CommandError(`${configPath} has no KV namespace with the binding API_KEYS.`);
    if (!migrations.pattern) await applyMigrations(env.DB, migrations);
    return await use(env.API_KEYS);
  } finally {
    await dispose();
  }
}

async function applyMigrations(db: LocalD1, { folder, table }: MigrationSettings): Promise<void> {
  const { unstable_splitSqlQuery: splitStatements } = await importWrangler();
  const record = quotedTable(table);
  await db
    .prepare(
      `CREATE TABLE IF NOT EXISTS ${record} (id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT UNIQUE,
        applied_at TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL)`,
    )
    .all();
  const applied = new Set((await db.prepare(`SELECT name FROM ${record}`).all()).results.map(({ name }) => name));
  for (const name of migrationsIn(folder).filter((file) => !applied.has(file))) {
    const statements = splitStatements(readFileSync(join(folder, name), "utf8")).map((sql) => db.prepare(sql));
    await db
      .batch([...statements, db.prepare(`INSERT INTO ${record} (name) VALUES (?)`).bind(name)])
      .catch((error: Error) => {
        throw new CommandError(`Migration ${name} failed, and none of it was applied. ${error.message}`);
      });
  }
}
