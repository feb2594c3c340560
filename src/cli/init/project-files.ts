// A project's files come from the ones that this repository runs and tests, so the two cannot drift apart.
import { readdirSync, readFileSync } from "node:fs";
import { gatewayMigrations } from "../migrations.ts";
import { packageFile } from "../package-files.ts";

export type Template = "marketplace" | "sql" | "openapi" | "upstream";

/** The settings with which a template reaches the fictional service that comes with it. */
const DEMO_VARS: Partial<Record<Template, Record<string, string>>> = {
  openapi: { API_URL: "https://parcels.example", API_TOKEN: "fictional-token" },
  upstream: { UPSTREAM_URL: "https://library.example/mcp", UPSTREAM_TOKEN: "fictional-token" },
};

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

function sourceFiles(template: Template): Record<string, string> {
  if (template === "sql") return { "src/index.ts": shipped("examples/sql/index.ts") };
  if (template !== "marketplace") {
    const names = readdirSync(packageFile(`templates/${template}`));
    return Object.fromEntries(names.map((name) => [`src/${name}`, shipped(`templates/${template}/${name}`)]));
  }
  const entry = shipped("src/index.ts")
    .replaceAll('"./library.ts"', '"edgewicket"')
    .replaceAll('"./marketplace/pack.ts"', '"edgewicket/marketplace"');
  return { "src/index.ts": entry };
}

/** The Worker serves the demo itself, through a binding that the internet cannot reach, so nothing else need run. */
function demoSection(name: string, template: Template): string {
  const vars = Object.entries(DEMO_VARS[template] ?? {}).map(([key, value]) => `${key} = "${value}"\n`);
  if (vars.length === 0) return "";
  return `
# The demo in src/demo.ts. Delete from here to the end when you point the gateway at a real service.
[[services]]
binding = "DEMO"
service = "${name}"
entrypoint = "Demo"

[vars]
${vars.join("")}`;
}

/** By path within the project. */
export function projectFiles(name: string, template: Template): Record<string, string> {
  const copied = [
    ".dev.vars.example",
    "scripts/install-dependencies.mjs",
    ...gatewayMigrations().map((migration) => `migrations/${migration}`),
  ];
  return {
    ...sourceFiles(template),
    "wrangler.toml":
      shipped("wrangler.toml").replace(/^((?:database_)?name) = "edgewicket"/gm, `$1 = "${name}"`) +
      demoSection(name, template),
    "tsconfig.json": shipped("templates/tsconfig.project.json"),
    ...Object.fromEntries(copied.map((path) => [path, shipped(path)])),
  };
}

export function projectReadme(name: string): string {
  return shipped("templates/README.md").replace(/^# .*/, `# ${name}`);
}
