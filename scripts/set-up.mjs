// Runs before anything is installed, so it uses nothing but Node 20 itself.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);
const modifiedAt = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modifiedAt("node_modules/.package-lock.json") < modifiedAt("package-lock.json")) {
  console.error("Installing dependencies…");
  // `npm ci` ends with the `prepare` script, which builds the CLI.
  const install = spawnSync("npm ci --include=dev --no-audit --no-fund", {
    cwd: fileURLToPath(root),
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  process.exitCode = install.status ?? 1;
} else {
  await import("./build-cli.mjs");
}
