import type { z } from "zod";
import { AdminClient, GatewayRefusal } from "../admin-client.ts";
import { readDevVars } from "../dev-vars.ts";
import { CommandError, UsageError } from "../errors.ts";
import type { issuedKey } from "../keys.ts";
import { DEPLOYED_URL, saveEntry, secretsFileFor } from "../secrets-file.ts";
import { type Account, logIn } from "./cloudflare.ts";
import { zoneOf } from "./domains.ts";
import { describePlan, makePlan } from "./plan.ts";
import { connectStripe, hasBuilders, issueOwnerKey, registerWebhook } from "./post-deploy.ts";
import { findMisplacedRoutes, readProject } from "./project.ts";
import { type PublishOptions, publish } from "./publish.ts";
import { inCi } from "./secrets.ts";
import { waitUntilUp } from "./wait.ts";
import { Workspace } from "./workspace.ts";

export interface DeployOptions extends PublishOptions {
  domain?: string;
  email?: string;
  env?: string;
  ownerKey: boolean;
  wait: number;
  dryRun?: boolean;
  singleFile?: boolean;
  /** Where to reach the gateway afterwards, if not at its public address. */
  reachAt?: URL;
}

export interface DeployReport {
  worker: string;
  dry_run: boolean;
  plan: string[];
  url?: string;
  version_id?: string;
  /** The file that holds ADMIN_SECRET, unless it came from the environment. */
  secrets_file?: string;
  telegram?: "registered" | "failed" | "off";
  stripe?: "registered" | "failed" | "off";
  owner_key?: z.output<typeof issuedKey>;
  warnings: string[];
}

export async function deploy(options: DeployOptions, say: (text: string) => void): Promise<DeployReport> {
  // wrangler copies what it prints into a log file, and it is asked to print the API token.
  process.env.WRANGLER_WRITE_LOGS = "false";
  // The banner is not shown anyway, and with it goes a look-up of wrangler's latest version.
  process.env.WRANGLER_HIDE_BANNER = "true";
  if (options.env) process.env.CLOUDFLARE_ENV = options.env;
  const project = await readProject();
  const secretsFile = secretsFileFor(process.env.CLOUDFLARE_ENV);
  const warnings = await findMisplacedRoutes(project);

  let account: Account | undefined;
  try {
    account = await logIn(project.account_id);
  } catch (error) {
    if (!options.dryRun || !(error instanceof CommandError)) throw error;
    warnings.push(`This is the plan of a first deploy, since the account could not be read. ${error.message}`);
  }
  const plan = await makePlan(project, { domain: options.domain, secretsFile }, account);
  const wantsKey = options.ownerKey && !inCi();
  const report = {
    worker: project.name,
    dry_run: false,
    plan: describePlan(plan, wantsKey),
    url: plan.origin,
    warnings,
  };
  say(`Plan:\n${report.plan.map((step) => `  ${step}`).join("\n")}\n`);

  // First, so that no migration is applied for code that cannot be deployed.
  say("Building the Worker…");
  const workspace = new Workspace(project.configPath);
  const changes = { vars: plan.vars, route: undefined, routes: plan.routes };
  const whyWhole = await workspace.build(changes, { whole: options.singleFile === true });
  if (whyWhole) say(`It goes up as one file, which is slower to start, because ${whyWhole}.`);
  if (options.dryRun || !account) return { ...report, dry_run: true };

  const url = options.reachAt ?? (plan.origin ? new URL(plan.origin) : undefined);
  if (!url)
    throw new UsageError("The gateway's address is not known. Give --domain, or set PUBLIC_URL in wrangler.toml.");
  if (inCi() && !plan.secrets.adminSecret) {
    throw new CommandError("A secret made in CI would be lost with the job. Set EDGEWICKET_ADMIN_SECRET.");
  }
  const published = await publish({ plan, account, workspace, options, say });
  const { adminSecret } = published;
  let { versionId } = published;
  const secretIsSaved = readDevVars(secretsFile).ADMIN_SECRET === adminSecret;
  if (secretIsSaved) saveEntry(secretsFile, DEPLOYED_URL, plan.origin ?? url.origin);

  say(`Waiting for ${url.origin}…`);
  const admin = new AdminClient(url, adminSecret);
  const zone = await zoneOf(account.api, project.name, url.hostname);
  await waitUntilUp(admin, { versionId, zone, seconds: options.wait, say }).catch((error: unknown) => {
    if (!(error instanceof GatewayRefusal && error.status === 401)) throw error;
    throw new CommandError(
      `The Worker is deployed, and has kept its ADMIN_SECRET, which is not the one in EDGEWICKET_ADMIN_SECRET or ${secretsFile}. Correct that, or replace the Worker's with \`npx wrangler secret put ADMIN_SECRET\`.`,
    );
  });
  const isNew = !(await hasBuilders(admin));
  const webhookFault = plan.hasBot ? await registerWebhook(admin) : undefined;
  if (webhookFault) warnings.push(webhookFault);
  const storeStripeSecret = async (secret: string): Promise<void> => {
    // Saved first, as Stripe will not tell it again, and an older one in the file would come back at the next deploy.
    if (!inCi()) saveEntry(secretsFile, "STRIPE_WEBHOOK_SECRET", secret);
    say("Storing the secret of Stripe's webhook…");
    versionId = await published.addSecret("STRIPE_WEBHOOK_SECRET", secret);
    await waitUntilUp(admin, { versionId, zone, seconds: options.wait, say });
  };
  const stripeFault = plan.hasStripe ? await connectStripe(admin, storeStripeSecret) : undefined;
  if (stripeFault) warnings.push(stripeFault);
  if (isNew && options.ownerKey && inCi()) {
    warnings.push("No owner's key was issued, as it would be in the job's log. Use `edgewicket keys create`.");
  }
  const owner = options.email ?? account.email ?? `owner@${new URL(plan.origin ?? url).hostname}`;
  return {
    ...report,
    url: plan.origin ?? url.origin,
    version_id: versionId,
    secrets_file: secretIsSaved ? secretsFile : undefined,
    telegram: webhookFault ? "failed" : plan.hasBot ? "registered" : "off",
    stripe: stripeFault ? "failed" : plan.hasStripe ? "registered" : "off",
    owner_key: isNew && wantsKey ? await issueOwnerKey(admin, owner) : undefined,
  };
}
