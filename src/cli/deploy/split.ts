// Builds the Worker again as several modules. wrangler makes one file, which a new isolate has to parse whole, whereas
// the runtime parses a separate module only when it is imported.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, dirname, join, resolve, sep } from "node:path";
import type { BuildOptions, Metafile, Plugin } from "esbuild";
import type { Unstable_Config } from "wrangler";
import * as z from "zod";
import { packageFile } from "../package-files.ts";
import { wranglersEsbuild } from "../wrangler.ts";

/** `modules` are file names, the main module's first. Otherwise `reason` says why wrangler's file must be used. */
export type Split = { modules: [string, ...string[]] } | { reason: string };

interface Places {
  /** As wrangler's own build of this configuration wrote it. */
  metafile: string;
  /** Gets the modules and their source maps. */
  folder: string;
  /** The package's folder. */
  gateway?: string;
}

/** An `import()`, with whole paths. */
interface LazyImport {
  importer: string;
  specifier?: string;
  path: string;
}

const buildFailure = z.object({
  errors: z.array(z.object({ text: z.string(), location: z.object({ file: z.string() }).nullable() })),
});

const MAIN_MODULE = "index.js";
const MAIN_SPECIFIER = "edgewicket:main";

/**
 * wrangler's build does more than this one can, such as aliases, polyfills and text modules, so a Worker is split only
 * if both read the same files.
 */
export async function splitWorker(
  config: Unstable_Config,
  { metafile, folder, gateway = packageFile(".") }: Places,
): Promise<Split> {
  const { main, configPath = "wrangler.toml" } = config;
  if (!main || config.no_bundle || config.find_additional_modules || !existsSync(metafile))
    return { reason: "its configuration chooses its modules" };
  const root = realpathSync(dirname(configPath));
  const bundled: Metafile = JSON.parse(readFileSync(metafile, "utf8"));
  const kept = new Set(Object.values(bundled.outputs).flatMap(({ inputs }) => Object.keys(inputs)));
  const own = ["src", "dist"].map((name) => join(realpathSync(gateway), name, sep));
  // A separate module starts outside any request, where timers, random numbers and I/O are refused. Only the
  // gateway's files are known to allow that.
  const lazy = lazyImports(bundled, kept, root).filter(({ importer }) =>
    own.some((start) => importer.startsWith(start)),
  );

  let built: Metafile;
  try {
    const places = { absWorkingDir: root, entryPoints: [main], outdir: folder };
    const options = { ...wranglersOptions(config), ...places, plugins: [splitAt(lazy, realpathSync(main))] };
    built = (await wranglersEsbuild().build({ ...options, metafile: true })).metafile;
  } catch (error) {
    const [first] = buildFailure.safeParse(error).data?.errors ?? [];
    if (!first) throw error;
    return { reason: `only wrangler can build ${first.location?.file ?? "it"} (${first.text})` };
  }
  const reason = differenceOf(built, bundled, kept);
  if (reason) return { reason };
  const names = Object.keys(built.outputs).map((path) => basename(path));
  return { modules: [MAIN_MODULE, ...names.filter((name) => name.endsWith(".js") && name !== MAIN_MODULE)] };
}

/** What would make the two builds run differently, if anything. */
function differenceOf(built: Metafile, bundled: Metafile, kept: ReadonlySet<string>): string | undefined {
  const unsplit = Object.values(built.outputs)
    .flatMap(({ imports }) => imports)
    .find(({ external, path }) => external && !/^(cloudflare|node):/.test(path));
  if (unsplit) return `${importerOf(built, unsplit.path)} loads ${unsplit.path} with import()`;
  const added = Object.keys(built.inputs).find((file) => !(file in bundled.inputs));
  if (added) return `wrangler replaces ${added.replace("(disabled):", "")}, which ${importerOf(built, added)} imports`;
  const missing = [...kept].find((file) => !(file in built.inputs));
  return missing && `wrangler adds ${missing} for ${importerOf(bundled, missing)}`;
}

/** The last is the nearest to the project's own code. */
function importerOf({ inputs }: Metafile, file: string): string {
  const [importer] =
    Object.entries(inputs).findLast(([, { imports }]) => imports.some(({ path }) => path === file)) ?? [];
  return importer ?? "the Worker";
}

/** Without those in code that the Worker never uses. */
function lazyImports({ inputs }: Metafile, kept: ReadonlySet<string>, root: string): LazyImport[] {
  return [...kept].flatMap((importer) =>
    (inputs[importer]?.imports ?? [])
      .filter(({ kind, path }) => kind === "dynamic-import" && kept.has(path))
      .map(({ path, original }) => ({
        importer: resolve(root, importer),
        specifier: original,
        path: resolve(root, path),
      })),
  );
}

function wranglersOptions(config: Unstable_Config): BuildOptions {
  const mode = JSON.stringify(process.env.NODE_ENV || "production");
  const modes = ["", "global.", "globalThis."].map((holder) => [`${holder}process.env.NODE_ENV`, mode]);
  return {
    bundle: true,
    splitting: true,
    format: "esm",
    entryNames: basename(MAIN_MODULE, ".js"),
    target: "es2024",
    // A start-up that awaited a module would wait for itself, as each module imports the main one.
    supported: { using: true, "top-level-await": false },
    conditions: ["workerd", "worker", "browser"],
    external: ["cloudflare:*", "node:*"],
    loader: { ".js": "jsx", ".mjs": "jsx", ".cjs": "jsx" },
    define: { "navigator.userAgent": '"Cloudflare-Workers"', ...Object.fromEntries(modes), ...config.define },
    minify: config.minify,
    keepNames: config.keep_names ?? true,
    tsconfig: config.tsconfig,
    jsxFactory: config.jsx_factory,
    jsxFragment: config.jsx_fragment,
    sourcemap: true,
    logLevel: "silent",
  };
}

function splitAt(lazy: readonly LazyImport[], main: string): Plugin {
  const lazyFiles = new Set(lazy.map(({ path }) => path));
  return {
    name: "split",
    setup(build) {
      // esbuild would give an import() in unused code a module too, and so keep all that it needs. Left external, one
      // shows in the output only if it is used.
      build.onResolve({ filter: /./ }, ({ kind, importer, path }) => {
        if (path === MAIN_SPECIFIER) return { path: main, sideEffects: true };
        const isUsed = (one: LazyImport): boolean => one.importer === importer && one.specifier === path;
        return kind === "dynamic-import" && !lazy.some(isUsed) ? { external: true } : undefined;
      });
      // Files share a module only if the same entry points reach them, and modules can run out of order. With every
      // lazy file importing the main one, all that runs at start-up is one module, in its own order.
      build.onLoad({ filter: /./, namespace: "file" }, async ({ path }) =>
        lazyFiles.has(path)
          ? { contents: `${await readFile(path, "utf8")}\nimport "${MAIN_SPECIFIER}";`, loader: "default" }
          : undefined,
      );
    },
  };
}
