import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { unstable_readConfig as readConfig } from "wrangler";

export const ROOT = join(import.meta.dirname, "..");
export const GATEWAY = "src/index.ts";

process.env.CLOUDFLARE_CF_FETCH_ENABLED = "false";
process.env.WRANGLER_SEND_METRICS = "false";

/** The baselines' packages are kept out of the gateway's own install. */
export function installBaselines(folder = import.meta.dirname): void {
  const modifiedAt = (path: string): number => statSync(join(folder, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (modifiedAt("node_modules/.package-lock.json") >= modifiedAt("package-lock.json")) return;
  execFileSync("npm ci --ignore-scripts --no-audit --no-fund", {
    cwd: folder,
    shell: true,
    stdio: ["ignore", 2, 2],
  });
}

const config = readConfig({ config: join(ROOT, "wrangler.toml") });
export const COMPATIBILITY = {
  compatibilityDate: config.compatibility_date,
  compatibilityFlags: config.compatibility_flags,
};

/** What `wrangler deploy` would upload for this entry point. Every Worker is built with the gateway's settings. */
export function bundle(entry: string, folder: string, root = ROOT): string {
  const { name, compatibility_date, compatibility_flags, minify, keep_names } = config;
  const buildOnly = join(folder, "wrangler.json");
  writeFileSync(buildOnly, JSON.stringify({ name, compatibility_date, compatibility_flags, minify, keep_names }));
  const args = [
    "deploy",
    entry,
    "--dry-run",
    "--outdir",
    folder,
    ...(entry === GATEWAY ? [] : ["--config", buildOnly]),
  ];
  execFileSync(process.execPath, [join(ROOT, "node_modules/wrangler/bin/wrangler.js"), ...args], {
    cwd: root,
    encoding: "utf8",
  });
  return readFileSync(join(folder, basename(entry).replace(/ts$/, "js")), "utf8");
}

/** A checkout that is ready to build: the one at this path, or this git revision's files with today's packages. */
export function checkoutOf(pathOrRevision: string, scratch: string): string {
  if (existsSync(join(pathOrRevision, "wrangler.toml"))) return pathOrRevision;
  const folder = mkdtempSync(join(scratch, "checkout-"));
  execFileSync("git", ["archive", `--output=${folder}.tar`, "--end-of-options", pathOrRevision], { cwd: ROOT });
  execFileSync("tar", ["-xf", `${folder}.tar`], { cwd: folder });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  execFileSync(process.execPath, ["scripts/build-browser.mjs"], { cwd: folder });
  return folder;
}
