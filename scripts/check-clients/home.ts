// A new user's account: an empty HOME, a project folder, and a "browser" that signs in with the builder's key.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { CLI } from "../../test/e2e/support/server.ts";

const COMMAND_TIMEOUT_MS = 90_000;
const POLL_MS = 250;

/** Each client's switches for telemetry, update checks and downloads. */
const QUIET = {
  DO_NOT_TRACK: "1",
  NO_UPDATE_NOTIFIER: "1",
  npm_config_offline: "true",
  npm_config_update_notifier: "false",
  CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
  GEMINI_TELEMETRY_ENABLED: "false",
  QWEN_TELEMETRY_ENABLED: "false",
  OPENCODE_DISABLE_AUTOUPDATE: "1",
  OPENCODE_DISABLE_MODELS_FETCH: "1",
  OPENCODE_DISABLE_DEFAULT_PLUGINS: "1",
  OPENCODE_DISABLE_LSP_DOWNLOAD: "1",
};

export interface Target {
  origin: string;
  key: string;
  /** The folder of the installed clients' commands. */
  programs: string;
}

/** For a program that keeps running: what to type once its output matches, or with no input, the end of its work. */
export type Cue = [awaited: RegExp, input?: string];

export class Home {
  readonly folder: string;
  readonly project: string;
  readonly url: string;
  readonly env: Record<string, string>;
  readonly target: Target;
  readonly #opened: string;
  #hasConsented = false;

  constructor(folder: string, target: Target) {
    this.folder = folder;
    this.target = target;
    this.project = join(folder, "project");
    this.url = `${target.origin}/mcp`;
    this.#opened = join(folder, "opened");
    mkdirSync(this.project, { recursive: true });
    for (const name of ["xdg-open", "open"])
      this.write(`bin/${name}`, `#!/bin/sh\necho "$1" >> '${this.#opened}'\n`, 0o755);
    this.env = {
      ...QUIET,
      HOME: folder,
      PATH: [join(folder, "bin"), target.programs, dirname(process.execPath), "/usr/bin", "/bin"].join(delimiter),
      BROWSER: join(folder, "bin/xdg-open"),
      HTTPS_PROXY: target.origin,
      HTTP_PROXY: target.origin,
      NO_PROXY: "127.0.0.1,localhost",
      NO_COLOR: "1",
    };
  }

  read(path: string): string {
    return readFileSync(join(this.folder, path), "utf8");
  }

  write(path: string, content: string | object, mode = 0o600): void {
    mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    writeFileSync(join(this.folder, path), typeof content === "string" ? content : JSON.stringify(content), { mode });
  }

  async setup(client: string, ...more: string[]): Promise<string> {
    const { origin, key } = this.target;
    const output = await this.run([
      process.execPath,
      CLI,
      "setup",
      "--key",
      key,
      "--url",
      origin,
      "--client",
      client,
      ...more,
    ]);
    assert.match(output, /: added to /);
    return output;
  }

  /** Resolves to all that the command printed. A consent page that it opens or names is filled in meanwhile. */
  async run([command = "", ...args]: string[], cues: Cue[] = []): Promise<string> {
    // In a group of its own, since several clients run their real program as a child.
    const child = spawn(command, args, { cwd: this.project, env: this.env, detached: true });
    let output = "";
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (chunk) => (output += chunk));
    child.stdin.on("error", () => undefined);
    const closed = once(child, "close").then(() => true);
    const printed = (): string => stripVTControlCharacters(output);
    const waiting = [...cues];
    try {
      for (const deadline = Date.now() + COMMAND_TIMEOUT_MS; Date.now() < deadline; ) {
        if (await Promise.race([closed, new Promise((resolve) => setTimeout(resolve, POLL_MS))])) return printed();
        await this.#consentIfAsked(printed());
        if (!waiting[0]?.[0].test(printed())) continue;
        const input = waiting.shift()?.[1];
        if (input === undefined) return printed();
        child.stdin.write(input);
      }
      throw new Error(`${command} did not finish:\n${printed()}`);
    } finally {
      if (child.pid && child.exitCode === null && child.signalCode === null) process.kill(-child.pid, "SIGKILL");
    }
  }

  async #consentIfAsked(output: string): Promise<void> {
    if (this.#hasConsented) return;
    const opened = existsSync(this.#opened) ? readFileSync(this.#opened, "utf8") : "";
    const page = /http:\S+\/oauth\/authorize\?\S+(?=\s)/.exec(opened + output)?.[0];
    if (!page?.startsWith(`${this.target.origin}/`)) return;
    this.#hasConsented = true;
    const html = await (await fetch(page)).text();
    const boxes = [...html.matchAll(/type="checkbox" name="([^"]+)"/g)].map(([, scope = ""]) => [scope, "on"]);
    const body = new URLSearchParams({ ...Object.fromEntries(boxes), key: this.target.key, decision: "allow" });
    const callback = (await fetch(page, { method: "POST", body, redirect: "manual" })).headers.get("Location");
    assert.match(callback ?? html, /^http:\/\/(localhost|127\.0\.0\.1):/);
    await fetch(callback ?? "", { redirect: "manual" });
  }
}
