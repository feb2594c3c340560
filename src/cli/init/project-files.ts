// A project's files come from the ones that this repository runs and tests, so the two cannot drift apart.
import { readFileSync } from "node:fs";
import { gatewayMigrations } from "../migrations.ts";
import { packageFile } from "../package-files.ts";

export type Template = "marketplace" | "sql";

export const IGNORED_BY_GIT = [
  "node_modules",
  ".wrangler/",
  ".dev.vars",
  ".dev.vars.*",
  "!.dev.vars.example",
  ".env",
  ".prod.vars*",
  ".wrangler.deploy.*",
];

const shipped = (path: string): string => readFileSync(packageFile(path), "utf8");

function workerEntry(template: Template): string {
  if (template === "sql") return shipped("examples/sql/index.ts");
  return shipped("src/index.ts")
    .replaceAll('"./library.ts"', '"edgewicket"')
    .replaceAll('"./marketplace/pack.ts"', '"edgewicket/marketplace"');
}

/** By path within the project. */
export function projectFiles(name: string, template: Template): Record<string, string> {
  const copied = [
    ".dev.vars.example",
    "scripts/install-dependencies.mjs",
    ...gatewayMigrations().map((migration) => `migrations/${migration}`),
  ];
  return {
    "src/index.ts": workerEntry(template),
    "wrangler.toml": shipped("wrangler.toml").replace(/^((?:database_)?name) = "edgewicket"/gm, `$1 = "${name}"`),
    "tsconfig.json": shipped("templates/tsconfig.project.json"),
    ...Object.fromEntries(copied.map((path) => [path, shipped(path)])),
  };
}

export function projectReadme(name: string): string {
  return shipped("templates/README.md").replace(/^# .*/, `# ${name}`);
}
