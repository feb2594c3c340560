// Finds out what a deploy has to do, and changes nothing.
import { existsSync, readdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import * as z from "zod";
import { copyNewMigrations } from "../migrations.ts";
import { type Account, type Cloudflare, CloudflareRefusal } from "./cloudflare.ts";
import { type Addressing, planAddressing } from "./domains.ts";
import type { Project } from "./project.ts";
import { planSecrets, type SecretsPlan } from "./secrets.ts";
import { findStores, liveBinding, type Store } from "./stores.ts";

export interface Plan extends Addressing {
  project: Project;
  workerExists: boolean;
  stores: Store[];
  /** For each database that has migrations, by binding, those that it lacks. */
  migrations: Record<string, string[]>;
  secrets: SecretsPlan;
  vars: Record<string, unknown>;
  /** Variables of the running Worker that the configuration no longer has. */
  droppedVars: string[];
  hasBot: boolean;
}

/** With no account, this is the plan of a first deploy. */
export async function makePlan(
  project: Project,
  { domain, secretsFile }: { domain?: string; secretsFile: string },
  account?: Account,
): Promise<Plan> {
  const api = account?.api;
  const settings = await api?.find(
    `/workers/scripts/${project.name}/settings`,
    z.object({ bindings: z.array(liveBinding) }),
  );
  const live = settings?.bindings ?? [];
  const namesOf = (...types: string[]): string[] =>
    live.filter(({ type }) => types.includes(type)).map(({ name }) => name);

  const secrets = planSecrets(project, secretsFile, namesOf("secret_text"));
  const given = z.url().safeParse(project.vars.PUBLIC_URL ?? secrets.others.PUBLIC_URL).data;
  const lastUrl = live.find(({ name }) => name === "PUBLIC_URL")?.text;
  const addressing = await planAddressing(project, { domain, publicUrl: given && new URL(given).origin, lastUrl }, api);
  const stores = await findStores(project, live, api);

  const secretNames = [...namesOf("secret_text"), ...Object.keys(secrets.others)];
  // The cron has no request from which to learn the gateway's address.
  const needsUrl = addressing.origin && !secretNames.includes("PUBLIC_URL");
  const vars = { ...(needsUrl && { PUBLIC_URL: addressing.origin }), ...project.vars };
  return {
    ...addressing,
    project,
    workerExists: settings !== undefined,
    stores,
    migrations: await pendingMigrations(project, stores, api),
    secrets,
    vars,
    droppedVars: namesOf("plain_text", "json").filter(
      (name) => !project.keep_vars && !(name in vars) && !secretNames.includes(name),
    ),
    hasBot: [...secretNames, ...Object.keys(vars)].includes("TELEGRAM_BOT_TOKEN"),
  };
}

async function pendingMigrations(project: Project, stores: Store[], api?: Cloudflare): Promise<Plan["migrations"]> {
  const pending: Plan["migrations"] = {};
  for (const { binding, migrations_dir, migrations_table = "d1_migrations" } of project.d1_databases) {
    // wrangler's default folder is the gateway's, so another database has migrations only if it names its own.
    if (binding !== "DB" && !migrations_dir) continue;
    const folder = resolve(dirname(project.configPath), migrations_dir ?? "migrations");
    const files = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith(".sql")) : [];
    if (binding === "DB") files.push(...(await copyNewMigrations({ dryRun: true })));
    const id = stores.find((store) => store.binding === binding)?.id;
    const applied = api && id ? await appliedMigrations(api, id, migrations_table) : [];
    pending[binding] = files.filter((name) => !applied.includes(name)).sort();
  }
  return pending;
}

async function appliedMigrations(api: Cloudflare, id: string, table: string): Promise<string[]> {
  const answer = z.array(z.object({ results: z.array(z.object({ name: z.string() })) }));
  try {
    const body = { sql: `SELECT name FROM "${table.replaceAll('"', '""')}"` };
    return (await api.ask(`/d1/database/${id}/query`, answer, { body })).flatMap(({ results }) =>
      results.map(({ name }) => name),
    );
  } catch (error) {
    if (error instanceof CloudflareRefusal && error.message.includes("no such table")) return [];
    throw error;
  }
}

/** In the order of the work. Names secrets, never their values. */
export function describePlan(plan: Plan, ownerKey: boolean): string[] {
  const { secrets, project } = plan;
  const setOrMake = secrets.adminSecret
    ? "Set ADMIN_SECRET to the one given"
    : `Make ADMIN_SECRET and save it in ${secrets.file}`;
  const otherSecrets = Object.keys(secrets.others);
  return [
    ...plan.stores.map(({ kind, name, binding, id }) => `${id ? "Use" : "Create"} the ${kind} ${name} (${binding})`),
    ...Object.entries(plan.migrations).map(([binding, names]) =>
      names.length > 0 ? `Migrate ${binding}: ${names.join(", ")}` : `${binding} needs no migration`,
    ),
    secrets.adminSecretIsSet ? "Keep ADMIN_SECRET" : setOrMake,
    otherSecrets.length > 0 && `Set from ${secrets.file}: ${otherSecrets.join(", ")}`,
    plan.droppedVars.length > 0 && `Remove variables that wrangler.toml lacks: ${plan.droppedVars.join(", ")}`,
    `${plan.workerExists ? "Update" : "Create"} the Worker ${project.name}`,
    `Serve it at ${plan.origin ?? (plan.workersDev ? "its workers.dev address" : "its routes")}`,
    plan.hasBot ? "Register the Telegram webhook" : `Leave Telegram off, as ${secrets.file} has no TELEGRAM_BOT_TOKEN`,
    ownerKey && "Issue the owner's key, if the gateway has no builder yet",
  ].filter((line) => typeof line === "string");
}
