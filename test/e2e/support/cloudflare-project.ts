// A gateway's folder that deploys to the stand-in, with a home of its own, so that no real login is within reach.
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CLI, ROOT, run } from "./server.ts";

export function projectFor(cloudflare) {
  const scratch = mkdtempSync(join(tmpdir(), "edgewicket-project-"));
  const [folder, home, temporary] = ["project", "home", "tmp"].map((name) => join(scratch, name));
  for (const path of [folder, home, temporary]) mkdirSync(path);
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    TMPDIR: temporary,
    NODE_COMPILE_CACHE: process.env.NODE_COMPILE_CACHE,
    CLOUDFLARE_API_BASE_URL: cloudflare.apiUrl,
    CLOUDFLARE_API_TOKEN: cloudflare.token,
    CLOUDFLARE_CF_FETCH_ENABLED: "false",
    WRANGLER_CACHE_DIR: join(home, "cache"),
    WRANGLER_SEND_METRICS: "false",
    WRANGLER_SEND_ERROR_REPORTS: "false",
    WRANGLER_HIDE_BANNER: "true",
    WRANGLER_NO_SKILLS_UPDATE_PROMPTS: "true",
  };
  const node = (script, args, more = {}) =>
    run(process.execPath, [script, ...args], { cwd: folder, env: { ...env, ...more } });
  const cli = (args, more = {}) => node(CLI, ["--url", cloudflare.workerUrl, ...args], more);

  return {
    scratch,
    folder,
    cli,
    deploy: (args = [], more = {}) => cli(["deploy", "--json", "--wait", "60", ...args], more),
    wrangler: (...args) => node(join(ROOT, "node_modules/wrangler/bin/wrangler.js"), args),
    read: (name) => readFileSync(join(folder, name), "utf8"),
    write: (name, text) => writeFileSync(join(folder, name), text),
    /** Lays the folder out as the checkout is. */
    copyCheckout() {
      for (const name of ["wrangler.toml", "migrations", "package.json", "tsconfig.json"]) {
        cpSync(join(ROOT, name), join(folder, name), { recursive: true });
      }
      for (const name of ["src", "node_modules"]) symlinkSync(join(ROOT, name), join(folder, name));
    },
    remove: () => rmSync(scratch, { recursive: true, force: true }),
  };
}
