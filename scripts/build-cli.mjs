import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { buildIfStale, root } from "./build-output.mjs";

// `import { z }` keeps all of zod, with its messages in every language. A namespace import keeps only what is used.
const trimZod = {
  name: "trim-zod",
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
      contents: (await readFile(path, "utf8")).replace('import { z } from "zod"', 'import * as z from "zod"'),
      loader: "ts",
    })),
};

await buildIfStale("cli", async (outdir) => {
  const { build } = await import("esbuild");
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ["src/cli/main.ts"],
    outdir,
    write: false,
    bundle: true,
    // A command's heavy parts load only when it runs.
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    plugins: [trimZod],
    external: ["wrangler"],
    // Its default build hides its own imports from bundlers.
    alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
    // Bundled CommonJS packages still call require() for Node's own modules.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
    logLevel: "warning",
  });
  // The entry goes last, so that a CLI starting meanwhile finds every chunk that it names.
  const isEntry = ({ path }) => Number(basename(path) === "main.js");
  return outputFiles.sort((a, b) => isEntry(a) - isEntry(b));
});
