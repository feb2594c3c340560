// Turns each of the browser's scripts into dist/browser/NAME.ts, a module of text that a Worker can import without any
// bundler rule.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const output = join(root, "dist/browser");

const ENTRIES = [
  "src/ui/browser/page.ts",
  "src/tools/widgets/browser/widget-bridge.ts",
  "src/surfaces/pages/playground/browser/playground.ts",
  "src/surfaces/pages/playground/browser/widget-loader.ts",
  "src/marketplace/widget/browser/listing-cards.ts",
];

function writeModule(name, code) {
  const path = join(output, `${name}.ts`);
  const text = `// Made by scripts/build-browser.mjs.\n${code}\n`;
  // A needless write would restart a running `wrangler dev`.
  if (existsSync(path) && readFileSync(path, "utf8") === text) return;
  // Whoever reads it meanwhile sees the old file or the new, never half of one.
  const draft = `${path}.${process.pid}`;
  writeFileSync(draft, text);
  renameSync(draft, path);
}

mkdirSync(output, { recursive: true });

const { outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: ENTRIES,
  entryNames: "[name]",
  outdir: output,
  write: false,
  bundle: true,
  minify: true,
  format: "iife",
  target: "es2022",
  logLevel: "warning",
});

for (const { path, text } of outputFiles) {
  const name = basename(path, ".js");
  const hash = createHash("sha256").update(text).digest("hex").slice(0, 12);
  const exported = Object.entries({ name, hash, script: text });
  writeModule(
    name,
    exported.map(([key, value]) => `export const ${key}: string = ${JSON.stringify(value)};`).join("\n"),
  );
}
