// The new project's package.json.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import * as z from "zod";
import { allowScripts, dependencies, devDependencies, engines } from "../../../package.json";
import { parseJson } from "../../platform/json.ts";
import { CommandError, UsageError } from "../errors.ts";
import { packageFile } from "../package-files.ts";
import type { Template } from "./project-files.ts";

const SET_UP = "node scripts/install-dependencies.mjs";
const SCRIPTS = {
  prestart: SET_UP,
  start: "edgewicket dev",
  precheck: SET_UP,
  check: "tsc",
  predeploy: SET_UP,
  deploy: "edgewicket deploy",
};

const textByName = z.record(z.string(), z.string()).default({});
const manifestSchema = z.looseObject({
  scripts: textByName,
  dependencies: textByName,
  devDependencies: textByName,
  allowScripts: z.record(z.string(), z.unknown()).default({}),
});
type Manifest = z.output<typeof manifestSchema>;

function readManifest(folder: string): Manifest {
  const file = join(folder, "package.json");
  const read = manifestSchema.safeParse(existsSync(file) ? parseJson(readFileSync(file, "utf8").trim()) : {});
  if (!read.success) throw new CommandError(`${file} is not a valid package.json. Nothing was written.`);
  return read.data;
}

function ownSpec({ dependencies, devDependencies }: Manifest): string | undefined {
  return dependencies.edgewicket ?? devDependencies.edgewicket;
}

/** A path in a spec is relative to the folder that it was written for. */
function movedSpec(spec: string, from: string, to: string): string {
  const path = /^(?:file:(?!\/\/)|(?=\.{0,2}\/))(.+)/.exec(spec)?.[1];
  return path ? `file:${relative(to, resolve(from, path)).replaceAll("\\", "/") || "."}` : spec;
}

/** The name is not in the registry, so a version range would install nothing, or a stranger's package. */
function sourceOfThisCopy(folder: string): string {
  const root = packageFile(".");
  if (existsSync(packageFile("src/cli"))) return movedSpec("file:.", root, folder);
  // Whatever installed this copy, a project or the cache of npx, recorded where from.
  const installer = dirname(dirname(root));
  const spec = ownSpec(readManifest(installer));
  if (spec) return movedSpec(spec, installer, folder);
  throw new UsageError("Say where the project should install edgewicket from: --package TARBALL_OR_GIT_URL.");
}

/** What the folder's package.json already says stands. `clashes` names the scripts where that breaks the project. */
export function projectManifest(
  folder: string,
  name: string,
  { package: source, template }: { package?: string; template: Template },
): { text: string; clashes: string[] } {
  const existing = readManifest(folder);
  const edgewicket = source ? movedSpec(source, ".", folder) : (ownSpec(existing) ?? sourceOfThisCopy(folder));
  const { edgewicket: _asRuntime, ...runtime } = existing.dependencies;
  const { edgewicket: _asTooling, ...tooling } = existing.devDependencies;
  const missing = <Name extends string>(ranges: Record<Name, string>, ...names: Name[]): Record<string, string> =>
    Object.fromEntries(names.filter((one) => !(one in runtime || one in tooling)).map((one) => [one, ranges[one]]));

  const manifest = {
    name,
    private: true,
    type: "module",
    engines,
    ...existing,
    scripts: { ...existing.scripts, ...SCRIPTS },
    dependencies: {
      ...runtime,
      edgewicket,
      ...missing(dependencies, "hono", "zod"),
      ...(template === "upstream" && missing(dependencies, "@modelcontextprotocol/server")),
    },
    // wrangler needs a newer Node than the project does, and npm's scripts run on this one.
    devDependencies: {
      ...tooling,
      ...missing(devDependencies, "@cloudflare/workers-types", "node", "typescript", "wrangler"),
    },
    allowScripts: { ...allowScripts, ...existing.allowScripts },
  };
  const clashes = Object.entries(SCRIPTS)
    .filter(([script, command]) => (existing.scripts[script] ?? command) !== command)
    .map(([script]) => `the "${script}" script in package.json`);
  return { text: `${JSON.stringify(manifest, null, 2)}\n`, clashes };
}
