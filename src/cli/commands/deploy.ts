import { domainToASCII } from "node:url";
import { type Command, InvalidArgumentError, Option } from "commander";
import { builderAddress } from "../../platform/email-address.ts";
import { isLoopback } from "../../platform/loopback.ts";
import type { DeployOptions, DeployReport } from "../deploy/deploy.ts";
import { UsageError } from "../errors.ts";
import { wholeNumber } from "../options.ts";
import { printable, printResult } from "../output.ts";
import { describeIssued } from "./keys.ts";

const HOSTNAME = /^(?=.{4,253}$)([a-z\d]([a-z\d-]{0,61}[a-z\d])?\.)+[a-z][a-z\d-]{1,62}$/;

function hostname(text: string): string {
  const bare = text.replace(/^https:\/\//i, "").replace(/\.?\/?$/, "");
  const name = /[/?#]/.test(bare) ? "" : domainToASCII(bare);
  if (!HOSTNAME.test(name)) {
    throw new InvalidArgumentError("It must be a name such as mcp.example.com, with no wildcard, port or path.");
  }
  if (name.endsWith(".workers.dev")) throw new InvalidArgumentError("Leave --domain out to deploy to workers.dev.");
  return name;
}

function email(text: string): string {
  const address = builderAddress.safeParse(text).data;
  if (!address) throw new InvalidArgumentError("It must be an email address.");
  return address;
}

function environmentName(text: string): string {
  if (!/^[\w-]+$/.test(text)) throw new InvalidArgumentError("It must be the name of an [env.NAME] in wrangler.toml.");
  return text;
}

/** The default of --url is the local server's, which is no use here. */
function givenUrl(program: Command): URL | undefined {
  if (program.getOptionValueSource("url") === "default") return undefined;
  const { url: address } = program.opts<{ url: string }>();
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url?.protocol === "https:" || (url?.protocol === "http:" && isLoopback(url))) return url;
  throw new UsageError("--url must start with https://, unless it is this machine.");
}

function describe(report: DeployReport): string {
  const warnings = report.warnings.map((warning) => `Warning: ${warning}`);
  if (report.dry_run) return ["The Worker builds. Nothing was changed.", ...warnings].join("\n\n");
  return [
    `\n${report.worker} is live at ${report.url}/mcp, with its console at ${report.url}/admin.`,
    report.secrets_file && `ADMIN_SECRET is in ${report.secrets_file}. Keep a copy: Cloudflare cannot show it.`,
    report.owner_key && describeIssued(report.owner_key),
    ...warnings,
    `Check it with: npx edgewicket doctor --url ${report.url}`,
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function addDeployCommand(program: Command): void {
  program
    .command("deploy")
    .description("put the gateway in this folder on Cloudflare, or upgrade it; safe to repeat")
    .option(
      "--domain <name>",
      "a name in one of the account's zones (default: the last one, else workers.dev)",
      hostname,
    )
    .option("--take-domain", "use the name even if a DNS record or another Worker has it")
    .option("--email <address>", "who the owner's key is for (default: the Cloudflare login)", email)
    .option("--no-owner-key", "issue no key, as before a restore")
    .addOption(
      new Option("--location <region>", "where to put a new database").choices([
        "wnam",
        "enam",
        "weur",
        "eeur",
        "apac",
        "oc",
      ]),
    )
    .option("--env <name>", "one of wrangler.toml's environments", environmentName)
    .option("--wait <seconds>", "how long the address may take to answer", wholeNumber, 300)
    .option("--single-file", "upload wrangler's own build, which is slower to start")
    .option("--dry-run", "show the plan and build the Worker, but change nothing")
    .action(async (options: DeployOptions) => {
      const { json } = program.opts<{ json?: boolean }>();
      const say = (text: string): void => (json ? console.error : console.log)(printable(text));
      const reachAt = givenUrl(program);
      const report = await (await import("../deploy/deploy.ts")).deploy({ ...options, reachAt }, say);
      printResult(json, report, () => describe(report));
      if (report.telegram === "failed" || report.stripe === "failed") process.exitCode = 1;
    });
}
