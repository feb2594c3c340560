// Finds out what a deploy has to do, and changes nothing.
import * as z from "zod";
import type { Account } from "./cloudflare.ts";
import { type DatabasePlan, planDatabases } from "./databases.ts";
import { type Addressing, planAddressing } from "./domains.ts";
import type { Project } from "./project.ts";
import { planSecrets, type SecretsPlan } from "./secrets.ts";
import { findStores, liveBinding, type Store } from "./stores.ts";

export interface Plan extends Addressing {
  project: Project;
  workerExists: boolean;
  stores: Store[];
  /** Those that have migrations. */
  databases: DatabasePlan[];
  secrets: SecretsPlan;
  vars: Record<string, unknown>;
  /** Variables of the running Worker that the configuration no longer has. */
  droppedVars: string[];
  hasBot: boolean;
  hasStripe: boolean;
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
  const addressing = await planAddressing(
    project,
    { domain, publicUrl: given && new URL(given).origin, lastUrl },
    account,
  );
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
    databases: await planDatabases(project, stores, api),
    secrets,
    vars,
    droppedVars: namesOf("plain_text", "json").filter(
      (name) => !project.keep_vars && !(name in vars) && !secretNames.includes(name),
    ),
    hasStripe: [...secretNames, ...Object.keys(vars)].includes("STRIPE_SECRET_KEY"),
    hasBot: [...secretNames, ...Object.keys(vars)].includes("TELEGRAM_BOT_TOKEN"),
  };
}

function describeMigrations({ binding, pending, pattern }: DatabasePlan): string {
  if (pattern) return `Migrate ${binding}: whatever is new in ${pattern}`;
  return pending.length > 0 ? `Migrate ${binding}: ${pending.join(", ")}` : `${binding} needs no migration`;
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
    ...plan.databases.map(describeMigrations),
    secrets.adminSecretIsSet ? "Keep ADMIN_SECRET" : setOrMake,
    otherSecrets.length > 0 && `Set from ${secrets.file}: ${otherSecrets.join(", ")}`,
    plan.droppedVars.length > 0 && `Remove variables that wrangler.toml lacks: ${plan.droppedVars.join(", ")}`,
    `${plan.workerExists ? "Update" : "Create"} the Worker ${project.name}`,
    `Serve it at ${plan.origin ?? (plan.workersDev ? "its workers.dev address" : "its routes")}`,
    plan.hasStripe && "Register the Stripe webhook, and store its secret",
    plan.hasBot ? "Register the Telegram webhook" : `Leave Telegram off, as ${secrets.file} has no TELEGRAM_BOT_TOKEN`,
    ownerKey && "Issue the owner's key, if the gateway has no builder yet",
  ].filter((line) => typeof line === "string");
}
