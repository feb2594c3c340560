// Installs this project's dependencies if any is missing or out of date. It runs before anything is installed, so it
// uses nothing but Node 20 itself.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = new URL("..", import.meta.url);
const read = (path) => (existsSync(new URL(path, root)) ? JSON.parse(readFileSync(new URL(path, root), "utf8")) : {});
const rangesIn = (manifest) => ({ ...manifest.dependencies, ...manifest.devDependencies });

const { "": lockedManifest = {}, ...locked } = read("package-lock.json").packages ?? {};
const installed = read("node_modules/.package-lock.json").packages ?? {};

const lockIsCurrent = Object.entries(rangesIn(read("package.json"))).every(
  ([name, range]) => rangesIn(lockedManifest)[name] === range,
);
const allInstalled = Object.entries(locked).every(([path, { version, integrity, optional }]) => {
  const found = installed[path];
  return found ? found.version === version && found.integrity === integrity : optional;
});

if (!lockIsCurrent || !allInstalled) {
  console.error("Installing dependencies…");
  // The flags undo what an outer npm command, such as `npm pack --dry-run`, passes down in the environment.
  const flags = "--include=dev --dry-run=false --global=false --no-audit --no-fund --loglevel=error";
  const { status } = spawnSync(`npm ${lockIsCurrent ? "ci" : "install"} ${flags}`, {
    cwd: fileURLToPath(root),
    shell: true,
    stdio: ["ignore", 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}
