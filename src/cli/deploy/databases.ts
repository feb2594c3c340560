// Finds the migrations that each of the project's databases lacks, and applies them.
import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import * as z from "zod";
import { CommandError } from "../errors.ts";
import { copyNewMigrations, inApplyOrder, type MigrationSettings, migrationsIn, quotedTable } from "../migrations.ts";
import { type Cloudflare, CloudflareRefusal } from "./cloudflare.ts";
import type { Project } from "./project.ts";
import type { Store } from "./stores.ts";
import type { Workspace } from "./workspace.ts";

export interface DatabasePlan extends MigrationSettings {
  binding: string;
  /** In the order in which they will be applied. Only wrangler knows those that a `pattern` selects. */
  pending: string[];
}

export async function planDatabases(project: Project, stores: Store[], api?: Cloudflare): Promise<DatabasePlan[]> {
  const plans: DatabasePlan[] = [];
  for (const { binding, migrations_dir, migrations_table, migrations_pattern } of project.d1_databases) {
    // wrangler's default folder is the gateway's, so another database has migrations only if it names its own.
    if (binding !== "DB" && !migrations_dir) continue;
    const folder = resolve(dirname(project.configPath), migrations_dir ?? "migrations");
    const table = migrations_table ?? "d1_migrations";
    const files = [...migrationsIn(folder), ...(binding === "DB" ? await copyNewMigrations({ dryRun: true }) : [])];
    const id = stores.find((store) => store.binding === binding)?.id;
    const applied = api && id ? await appliedMigrations(api, id, table) : [];
    const pending = inApplyOrder(files.filter((name) => !applied.includes(name)));
    plans.push({ binding, folder, table, pattern: migrations_pattern, pending });
  }
  return plans;
}

async function appliedMigrations(api: Cloudflare, id: string, table: string): Promise<string[]> {
  const answer = z.array(z.object({ results: z.array(z.object({ name: z.string() })) }));
  try {
    const body = { sql: `SELECT name FROM ${quotedTable(table)}` };
    return (await api.ask(`/d1/database/${id}/query`, answer, { body })).flatMap(({ results }) =>
      results.map(({ name }) => name),
    );
  } catch (error) {
    if (error instanceof CloudflareRefusal && error.message.includes("no such table")) return [];
    throw error;
  }
}

interface Target {
  id: string;
  api: Cloudflare;
  workspace: Workspace;
  config: object;
  say(text: string): void;
}

/** D1 splits a migration into statements itself, and sometimes does so inside a trigger. Its import does not. */
export async function migrate(database: DatabasePlan, { id, api, workspace, config, say }: Target): Promise<void> {
  const { binding, pending, pattern, table } = database;
  const imported = new Set<string>();
  for (;;) {
    try {
      return await workspace.run(["d1", "migrations", "apply", binding, "--remote"], config);
    } catch (error) {
      if (!(error instanceof CommandError && error.message.includes("incomplete input"))) throw error;
      const applied = await appliedMigrations(api, id, table);
      const name = pattern ? undefined : pending.find((file) => !applied.includes(file));
      if (name === undefined || imported.has(name)) {
        throw new CommandError(
          `${error.message}\nFor a file with triggers, see "Migrations" in docs/guides/deploy.md.`,
        );
      }
      say(`D1 could not split ${name} into statements. Importing it instead…`);
      imported.add(name);
      const file = workspace.write("migration.sql", withRecord(database, name));
      await workspace.run(["d1", "execute", binding, "--remote", "--yes", "--file", file], config);
    }
  }
}

/** An import is all or nothing, so the migration is recorded exactly if it is applied. */
function withRecord({ folder, table }: DatabasePlan, name: string): string {
  const text = readFileSync(join(folder, name), "utf8").replaceAll("\r\n", "\n");
  return `${text}\nINSERT INTO ${quotedTable(table)} (name) VALUES ('${name.replaceAll("'", "''")}');\n`;
}
