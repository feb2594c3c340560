// Cloudflare never gives a secret back, so the operator's copy is kept here, in a file that git ignores.
import { appendFileSync, chmodSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { readDevVars } from "./dev-vars.ts";

const SECRETS_FILE = ".prod.vars";
const IGNORE_PATTERN = `${SECRETS_FILE}*`;
/** The one entry that is not uploaded. It names the only address to which the CLI will send the file's ADMIN_SECRET. */
export const DEPLOYED_URL = "DEPLOYED_URL";

export function secretsFileFor(environment?: string): string {
  return environment ? `${SECRETS_FILE}.${environment}` : SECRETS_FILE;
}

/** The ADMIN_SECRET of a gateway that was deployed from the current folder. */
export function savedSecretFor(url: URL): string | undefined {
  return readdirSync(".", { withFileTypes: true })
    .filter((entry) => entry.name.startsWith(SECRETS_FILE) && !entry.isDirectory())
    .map(({ name }) => readDevVars(name))
    .find((saved) => saved[DEPLOYED_URL] === url.origin)?.ADMIN_SECRET;
}

/** Sets one entry, and keeps whatever else the file holds. */
export function saveEntry(
  file: string,
  name: "ADMIN_SECRET" | "STRIPE_WEBHOOK_SECRET" | typeof DEPLOYED_URL,
  value: string,
): void {
  keepOutOfGit();
  const text = existsSync(file) ? readFileSync(file, "utf8") : "";
  const entry = new RegExp(`^[ \\t]*(export )?${name} *=.*$`, "gm");
  const line = `${name}=${value}`;
  const updated = entry.test(text) ? text.replace(entry, () => line) : `${line}\n${text}`;
  writeFileSync(file, updated, { mode: 0o600, flush: true });
  chmodSync(file, 0o600);
}

function keepOutOfGit(): void {
  const rules = existsSync(".gitignore") ? readFileSync(".gitignore", "utf8") : "";
  if (rules.split(/\r?\n/).includes(IGNORE_PATTERN)) return;
  appendFileSync(".gitignore", `${rules === "" || rules.endsWith("\n") ? "" : "\n"}${IGNORE_PATTERN}\n`);
}
