// Builds all that the package ships. npm runs this after an install, but also with nothing installed: for `npm pack`
// and `npx edgewicket` in a fresh clone.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { root } from "./build-output.mjs";

if (!existsSync(new URL("../node_modules/esbuild", import.meta.url))) await import("./install-dependencies.mjs");
await import("./build-cli.mjs");
await import("./build-library.mjs");

// So that plain `wrangler dev` works in a fresh clone. A .dev.vars would hide a .env from wrangler.
if (![".dev.vars", ".env"].some((name) => existsSync(join(root, name)))) {
  execFileSync(process.execPath, ["bin/edgewicket.js", "dev-vars"], { cwd: root });
}
