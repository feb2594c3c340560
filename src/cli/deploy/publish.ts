// Carries a plan out on Cloudflare. Each step first finds what an earlier run has done, so any run can be repeated.

import { newAdminSecret } from "../dev-vars.ts";
import { CommandError } from "../errors.ts";
import { copyNewMigrations } from "../migrations.ts";
import { saveEntry } from "../secrets-file.ts";
import type { Account } from "./cloudflare.ts";
import { migrate } from "./databases.ts";
import { assertDomainsFree } from "./domains.ts";
import type { Plan } from "./plan.ts";
import { customDomainOf } from "./project.ts";
import { findDatabase, pinnedBindings, type Store } from "./stores.ts";
import type { Workspace } from "./workspace.ts";

export interface PublishOptions {
  takeDomain?: boolean;
  location?: string;
}

interface Job {
  plan: Plan;
  account: Account;
  workspace: Workspace;
  options: PublishOptions;
  say(text: string): void;
}

export interface Published {
  versionId: string;
  adminSecret: string;
  /** Uploads the same Worker with one more secret, and resolves to the new version's id. */
  addSecret(name: string, value: string): Promise<string>;
}

export async function publish(job: Job): Promise<Published> {
  const { plan, account, workspace, options, say } = job;
  const { project, secrets } = plan;
  const checkDomains = async (): Promise<void> => {
    if (!options.takeDomain) await assertDomainsFree(account.api, project.name, plan.domains);
  };
  if (plan.workerExists) await checkDomains();

  const stores: Store[] = [];
  for (const store of plan.stores) {
    stores.push(store.kind === "D1 database" && !store.id ? await createDatabase(job, store) : store);
  }
  const config = {
    account_id: account.id,
    ...pinnedBindings(project, stores),
    vars: plan.vars,
    route: undefined,
    routes: plan.routes,
    workers_dev: plan.workersDev,
    // Lets the new version be told from the old one, which answers for a while yet.
    version_metadata: project.version_metadata ?? { binding: "CF_VERSION_METADATA" },
  };

  // Before the upload, so that code is never ahead of its schema. If one fails, the old code goes on serving.
  await copyNewMigrations();
  for (const database of plan.databases) {
    const id = stores.find(({ binding }) => binding === database.binding)?.id;
    if (!id || (database.pending.length === 0 && !database.pattern)) continue;
    say(`Migrating ${database.binding}…`);
    await migrate(database, { id, api: account.api, workspace, config, say });
  }

  const adminSecret = secrets.adminSecret ?? newAdminSecret();
  // Saved before it is sent, so that no failure can leave the Worker with a secret that nobody has.
  if (!secrets.adminSecret) saveEntry(secrets.file, "ADMIN_SECRET", adminSecret);
  const uploaded = secrets.adminSecretIsSet ? secrets.others : { ...secrets.others, ADMIN_SECRET: adminSecret };

  say("Uploading the Worker…");
  // Cloudflare is asked about a name's present use on behalf of a Worker, so a new Worker gets its domains afterwards.
  const domainsLater = !plan.workerExists && plan.domains.length > 0;
  const routes = plan.routes.filter((route) => !(domainsLater && customDomainOf(route)));
  const versionId = await workspace.upload({ ...config, routes }, uploaded);
  if (domainsLater) {
    say(`Attaching ${plan.domains.join(", ")}…`);
    await checkDomains();
    await workspace.run(["triggers", "deploy"], config);
  }
  return { versionId, adminSecret, addSecret: (name, value) => workspace.upload(config, { [name]: value }) };
}

async function createDatabase({ plan, account, workspace, options, say }: Job, store: Store): Promise<Store> {
  say(`Creating the database ${store.name}…`);
  const jurisdiction = plan.project.d1_databases.find(({ binding }) => binding === store.binding)?.jurisdiction;
  const hints = [
    ...(options.location ? ["--location", options.location] : []),
    ...(jurisdiction ? ["--jurisdiction", jurisdiction] : []),
  ];
  await workspace.run(["d1", "create", store.name, ...hints], { account_id: account.id });
  const created = await findDatabase(account.api, store.name);
  if (!created) throw new CommandError(`Cloudflare does not list the new database ${store.name} yet. Run this again.`);
  return { ...store, id: created.uuid };
}
