import { execFile, execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { unstable_readConfig as readConfig } from "wrangler";
import { splitWorker } from "../src/cli/deploy/split.ts";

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

/** By file name, the main module first. */
export type Modules = Record<string, string>;

export interface Build {
  /** What `edgewicket deploy` would upload. */
  modules: Modules;
  /** What `wrangler deploy` would. */
  singleFile: Modules;
}

/** Every Worker is built with the gateway's settings. */
export async function bundle(entry: string, scratch: string, root = ROOT): Promise<Build> {
  const [whole, folder] = [mkdtempSync(join(scratch, "whole-")), mkdtempSync(join(scratch, "split-"))];
  const { name, compatibility_date, compatibility_flags, minify, keep_names } = config;
  const settings = { name, compatibility_date, compatibility_flags, minify, keep_names, main: join(root, entry) };
  const [configPath, metafile] = [join(whole, "wrangler.json"), join(whole, "metafile.json")];
  writeFileSync(configPath, JSON.stringify(settings));
  const args = ["deploy", "--dry-run", "--config", configPath, "--outdir", whole, "--metafile", metafile];
  await promisify(execFile)(process.execPath, [join(ROOT, "node_modules/wrangler/bin/wrangler.js"), ...args]);
  const read = (from: string, files: string[]): Modules =>
    Object.fromEntries(files.map((file) => [file, readFileSync(join(from, file), "utf8")]));
  const singleFile = read(whole, [basename(entry).replace(/ts$/, "js")]);
  const split = await splitWorker(readConfig({ config: configPath }), { metafile, folder, gateway: root });
  return { modules: "modules" in split ? read(folder, split.modules) : singleFile, singleFile };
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
