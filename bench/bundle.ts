import { execFileSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";

export const ROOT = join(import.meta.dirname, "..");

process.env.CLOUDFLARE_CF_FETCH_ENABLED = "false";
process.env.WRANGLER_SEND_METRICS = "false";

/** The baselines' packages are kept out of the gateway's own install. */
export function installBaselines(): void {
  const modifiedAt = (path: string): number =>
    statSync(join(import.meta.dirname, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (modifiedAt("node_modules/.package-lock.json") >= modifiedAt("package-lock.json")) return;
  execFileSync("npm ci --ignore-scripts --no-audit --no-fund", {
    cwd: import.meta.dirname,
    shell: true,
    stdio: ["ignore", 2, 2],
  });
}

/** What `wrangler deploy` would upload for this entry point, under the project's own wrangler.toml. */
export function bundle(entry: string, folder: string): string {
  const wrangler = join(ROOT, "node_modules/wrangler/bin/wrangler.js");
  execFileSync(process.execPath, [wrangler, "deploy", entry, "--dry-run", "--outdir", folder], { cwd: ROOT });
  return readFileSync(join(folder, basename(entry).replace(/ts$/, "js")), "utf8");
}
