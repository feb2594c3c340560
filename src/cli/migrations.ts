// A project keeps a copy of the gateway's migrations beside its own, since wrangler reads one folder per database.
import { copyFileSync, existsSync, mkdirSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { CommandError } from "./errors.ts";
import { packageFile } from "./package-files.ts";
import { readWranglerConfig } from "./wrangler.ts";

/** As wrangler orders them: by their leading number, then by name. */
export function inApplyOrder(names: readonly string[]): string[] {
  const numberOf = (name: string): number => Number(/^\d+/.exec(name)?.[0] ?? Number.MAX_VALUE);
  return [...names].sort().sort((a, b) => numberOf(a) - numberOf(b));
}

export function migrationsIn(folder: string): string[] {
  return existsSync(folder) ? inApplyOrder(readdirSync(folder).filter((name) => /^[^.].*\.sql$/.test(name))) : [];
}

export function gatewayMigrations(): string[] {
  return migrationsIn(packageFile("migrations"));
}

export function quotedTable(table: string): string {
  return `"${table.replaceAll('"', '""')}"`;
}

export interface MigrationSettings {
  folder: string;
  table: string;
  /** Set when the project lays its migrations out in its own way. */
  pattern?: string;
}

export async function migrationSettings(): Promise<MigrationSettings> {
  const config = await readWranglerConfig();
  const database = config.d1_databases.find(({ binding }: { binding: string }) => binding === "DB");
  if (!database) throw new CommandError(`${config.configPath} has no D1 database with the binding DB.`);
  return {
    folder: resolve(dirname(config.configPath ?? "."), database.migrations_dir ?? "migrations"),
    table: database.migrations_table ?? "d1_migrations",
    pattern: database.migrations_pattern,
  };
}

/** Gives the project in the current folder the migrations that an upgrade has brought, and resolves to their names. */
export async function copyNewMigrations({ dryRun = false } = {}): Promise<string[]> {
  const { folder } = await migrationSettings();
  const missing = gatewayMigrations().filter((name) => !existsSync(join(folder, name)));
  if (dryRun) return missing;
  mkdirSync(folder, { recursive: true });
  for (const name of missing) copyFileSync(packageFile(`migrations/${name}`), join(folder, name));
  return missing;
}
