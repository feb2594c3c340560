// Turns the browser's scripts into modules of text, which a Worker can import without any bundler rule.
//   src/browser/NAME.ts          → an entry of dist/browser/pages.ts, served by src/web/scripts.ts
//   src/browser/inline/NAME.ts   → dist/browser/NAME.ts, for a widget to carry inside its HTML
// Other folders under src/browser hold what these import.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const output = join(root, "dist/browser");

async function bundleEach(folder) {
  const files = existsSync(join(root, folder)) ? readdirSync(join(root, folder)).sort() : [];
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: files.filter((file) => file.endsWith(".ts")).map((file) => `${folder}/${file}`),
    outdir: output,
    write: false,
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    logLevel: "warning",
  });
  return outputFiles.map(({ path, text }) => ({ name: basename(path, ".js"), text }));
}

function writeModule(name, code) {
  const path = join(output, `${name}.ts`);
  const text = `// Made by scripts/build-browser.mjs from src/browser.\n${code}\n`;
  // A needless write would restart a running `wrangler dev`.
  if (existsSync(path) && readFileSync(path, "utf8") === text) return;
  // Whoever reads it meanwhile sees the old file or the new, never half of one.
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, text);
  renameSync(draft, path);
}

mkdirSync(output, { recursive: true });

const pages = (await bundleEach("src/browser")).map(({ name, text }) => [
  name,
  { hash: createHash("sha256").update(text).digest("hex").slice(0, 12), text },
]);
writeModule("pages", `export const pageScripts = ${JSON.stringify(Object.fromEntries(pages), null, 2)};`);

for (const { name, text } of await bundleEach("src/browser/inline")) {
  writeModule(name, `export const script: string = ${JSON.stringify(text)};`);
}
