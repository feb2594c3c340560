// Runs the gateway as `npm start` does, on a free port and with scratch data.

import { execFile, spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { LOCAL_KEY } from "../../../src/builders/keys/key-format.ts";
import { seededStores } from "./seeded-stores.ts";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const CLI = join(ROOT, "bin/edgewicket.js");

export interface Ran {
  code: number;
  stdout: string;
  stderr: string;
  /** Standard output parsed, if it is JSON. */
  json: ReturnType<typeof JSON.parse>;
}

export function run(
  command: string,
  args: string[],
  options: { env?: NodeJS.ProcessEnv; cwd?: string } = {},
): Promise<Ran> {
  return new Promise((resolve) => {
    const child = execFile(
      command,
      args,
      { cwd: ROOT, maxBuffer: 256 * 1024 * 1024, ...options },
      (error, stdout, stderr) => {
        const code = error ? Number(error.code ?? 1) : 0;
        try {
          resolve({ code, stdout, stderr, json: JSON.parse(stdout) });
        } catch {
          resolve({ code, stdout, stderr, json: undefined });
        }
      },
    );
    child.stdin?.end();
  });
}

interface ServerOptions {
  demo?: boolean;
  /** Settings, beside a random ADMIN_SECRET. */
  vars?: Record<string, string>;
  /** The project to run. */
  cwd?: string;
  /** Local data to keep after `stop`. */
  persistTo?: string;
}

export async function startServer({ demo = false, vars = {}, cwd = ROOT, persistTo }: ServerOptions = {}) {
  const scratch = mkdtempSync(join(tmpdir(), "edgewicket-"));
  const settings = { ADMIN_SECRET: randomBytes(24).toString("hex"), ...vars };
  const adminSecret = settings.ADMIN_SECRET;
  const envFile = join(scratch, "settings.env");
  writeFileSync(
    envFile,
    Object.entries(settings)
      .map(([name, value]) => `${name}='${value}'\n`)
      .join(""),
  );

  const stores = persistTo ?? join(scratch, "state");
  const seeded = persistTo ? undefined : seededStores(cwd, demo);
  seeded?.copyTo(stores);

  const args = ["dev", "--port", "0", "--persist-to", stores, "--env-file", envFile];
  const env = {
    ...process.env,
    WRANGLER_REGISTRY_PATH: join(scratch, "registry"),
    WRANGLER_LOG_PATH: join(scratch, "logs"),
  };
  const child = spawn(process.execPath, [CLI, ...args, ...(demo ? [] : ["--no-demo"])], {
    cwd,
    env,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const exited = once(child, "close");
  let output = "";
  const url = await new Promise<string>((resolve, reject) => {
    let origin: string | undefined;
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text) => {
        output += text;
        // wrangler lists the bindings after the seeding, and before it opens the stores.
        if (!origin && text.includes("Your Worker has access")) seeded?.keep(stores);
        origin ??= /claude mcp add .* (http:\S+)\/mcp /.exec(output)?.[1];
        if (origin) resolve(origin);
      });
    }
    exited.then(() => reject(new Error(`The gateway did not start:\n${output}`)));
  });

  return {
    url,
    adminSecret,
    localKey: LOCAL_KEY,
    /** All that the server has printed. */
    output: () => output,
    cli: (...cliArgs: string[]) =>
      run(process.execPath, [CLI, "--url", url, ...cliArgs], {
        env: { ...process.env, EDGEWICKET_ADMIN_SECRET: adminSecret },
      }),
    async callTool(name: string, toolArgs: object, key = LOCAL_KEY) {
      const response = await fetch(`${url}/mcp`, {
        method: "POST",
        headers: { Authorization: `Bearer ${key}`, "Content-Type": "application/json" },
        body: JSON.stringify({ jsonrpc: "2.0", id: 1, method: "tools/call", params: { name, arguments: toolArgs } }),
      });
      const text = await response.text();
      const { result } = JSON.parse(text);
      if (!result) throw new Error(`${name} answered ${response.status}: ${text}`);
      return result;
    },
    async stop() {
      child.kill("SIGTERM");
      await exited;
      rmSync(scratch, { recursive: true, force: true });
    },
  };
}

export type RunningServer = Awaited<ReturnType<typeof startServer>>;
