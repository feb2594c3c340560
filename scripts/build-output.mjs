// What the builds share: doing nothing when nothing has changed, and writing so that two may run at once.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const INPUTS = ["src", "scripts", "package.json", "package-lock.json", "tsconfig.json"];

export function filesUnder(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [path] : [];
  return readdirSync(path, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(path, entry.name)) : join(path, entry.name),
  );
}

function fingerprint() {
  const hash = createHash("sha256");
  for (const file of INPUTS.flatMap((input) => filesUnder(join(root, input)))) {
    const stats = statSync(file, { throwIfNoEntry: false });
    hash.update(`${file} ${stats?.size} ${stats?.mtimeMs}\n`);
  }
  return hash.digest("hex");
}

function holds(path, contents) {
  return existsSync(path) && readFileSync(path).equals(Buffer.from(contents));
}

/** A reader sees the old file or the new one, never part of either. */
function replaceFile(path, contents) {
  if (holds(path, contents)) return;
  const draft = join(dist, `.draft-${process.pid}`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, contents);
  renameSync(draft, path);
}

/**
 * Fills dist/NAME with the `{ path, contents }` files that `produce(folder)` resolves to, in their order, unless it
 * was last filled from the same sources.
 */
export async function buildIfStale(name, produce) {
  const folder = join(dist, name);
  const stamp = join(dist, `.${name}-sources`);
  const sources = fingerprint();
  if (existsSync(folder) && holds(stamp, sources)) return;

  // The Worker's source imports these, so whatever is built next may bundle it.
  await import("./build-browser.mjs");
  const files = await produce(folder);
  for (const { path, contents } of files) replaceFile(path, contents);
  const current = new Set(files.map(({ path }) => path));
  for (const path of filesUnder(folder)) if (!current.has(path)) rmSync(path, { force: true });
  replaceFile(stamp, sources);
}
