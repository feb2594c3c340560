// wrangler belongs to the project in the current folder, not to this CLI, so that a builder never downloads it.
import { type ChildProcess, type StdioOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import type { Unstable_Config } from "wrangler";
import * as z from "zod";
import { CommandError } from "./errors.ts";

const MIN_NODE_MAJOR = 22;

function wranglerFolder(): string {
  if (Number.parseInt(process.versions.node, 10) < MIN_NODE_MAJOR) {
    throw new CommandError(
      `wrangler needs Node ${MIN_NODE_MAJOR} or later. Run this through npm or npx, which use the project's own Node.`,
    );
  }
  try {
    return dirname(createRequire(resolve("package.json")).resolve("wrangler/package.json"));
  } catch {
    throw new CommandError("wrangler is not installed here. Run this in a gateway's folder, after `npm install`.");
  }
}

/** Local runs work offline and report nothing, unless the developer has chosen otherwise. */
export function stayOffline(): void {
  process.env.WRANGLER_SEND_METRICS ??= "false";
  process.env.CLOUDFLARE_CF_FETCH_ENABLED ??= "false";
}

export function importWrangler(): Promise<typeof import("wrangler")> {
  return import(pathToFileURL(join(wranglerFolder(), "wrangler-dist/cli.js")).href);
}

/** The copy that wrangler builds with, so that code is compiled as it is in development. */
export function wranglersEsbuild(): typeof import("esbuild") {
  return createRequire(join(wranglerFolder(), "package.json"))("esbuild");
}

/** The configuration of the project in the current folder. */
export async function readWranglerConfig(): Promise<Unstable_Config> {
  const { unstable_readConfig: readConfig } = await importWrangler();
  let config: Unstable_Config;
  try {
    config = readConfig({}, { hideWarnings: true });
  } catch (error) {
    const line = z.object({ location: z.object({ line: z.number() }) }).safeParse(error).data?.location.line;
    const cause = stripVTControlCharacters(error instanceof Error ? error.message : String(error));
    throw new CommandError(`wrangler cannot read its configuration${line ? ` at line ${line}` : ""}. ${cause}`);
  }
  if (config.configPath) return config;
  throw new CommandError("There is no wrangler.toml here. Run this in a gateway's folder, or make one with `init`.");
}

export function spawnWrangler(args: readonly string[], stdio: StdioOptions): ChildProcess {
  return spawn(process.execPath, [join(wranglerFolder(), "bin/wrangler.js"), ...args], { stdio });
}

/** Runs wrangler with no prompts and returns its standard output. All that it printed is shown only if it fails. */
export async function runWrangler(args: readonly string[]): Promise<string> {
  const child = spawnWrangler(args, ["ignore", "pipe", "pipe"]);
  let output = "";
  let errors = "";
  child.stdout?.setEncoding("utf8").on("data", (text: string) => {
    output += text;
  });
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    errors += text;
  });
  const [code] = await once(child, "close");
  if (code !== 0)
    throw new CommandError(
      `wrangler ${args.slice(0, 3).join(" ")} failed:\n${stripVTControlCharacters(output + errors)}`,
    );
  return output;
}
