import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { serverName, shellWord } from "../../ui/client-setups.ts";
import { CommandError, isSystemError, UsageError } from "../errors.ts";
import { projectManifest } from "./manifest.ts";
import { IGNORED_BY_GIT, projectFiles, projectReadme, type Template } from "./project-files.ts";

export interface InitOptions {
  template: Template;
  name?: string;
  package?: string;
  json?: boolean;
}

export function initProject(target: string, options: InitOptions): void {
  const folder = resolve(target);
  const name = options.name ?? serverName(basename(folder));
  if (serverName(name) !== name) {
    throw new UsageError("--name takes up to 40 lower-case letters and digits, with single dashes between them.");
  }
  let files: string[];
  try {
    files = writeProject(folder, name, options);
  } catch (error) {
    if (!isSystemError(error)) throw error;
    throw new CommandError(`Cannot write a project in ${folder}. ${error.message}`);
  }

  if (options.json) {
    console.log(JSON.stringify({ folder, name, template: options.template, files }, null, 2));
    return;
  }
  const path = relative(".", folder);
  const steps = [...(path ? [`cd ${shellWord(path)}`] : []), "npm start"];
  console.log(`Wrote the ${options.template} project in ${folder}. Its tools are declared in src/index.ts.\n`);
  console.log(`Next:\n\n${steps.map((step) => `  ${step}`).join("\n")}`);
}

function writeProject(folder: string, name: string, options: InitOptions): string[] {
  const current = (path: string): string | undefined =>
    existsSync(join(folder, path)) ? readFileSync(join(folder, path), "utf8") : undefined;
  const files = projectFiles(name, options.template);
  const manifest = projectManifest(folder, name, options);

  const clashes = [
    ...Object.keys(files).filter((path) => (current(path) ?? files[path]) !== files[path]),
    // wrangler would read either of these in place of wrangler.toml.
    ...["wrangler.json", "wrangler.jsonc"].filter((path) => current(path) !== undefined),
    ...manifest.clashes,
  ];
  if (clashes.length > 0) {
    throw new CommandError(
      `Nothing was written, as ${folder} already has its own ${clashes.join(", ")}. Use a new folder: edgewicket init FOLDER`,
    );
  }

  const all = {
    ...files,
    "package.json": manifest.text,
    ".gitignore": withLines(current(".gitignore") ?? "", IGNORED_BY_GIT),
    "README.md": current("README.md") ?? projectReadme(name),
  };
  for (const [path, text] of Object.entries(all)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return Object.keys(all).sort();
}

function withLines(text: string, lines: readonly string[]): string {
  const present = new Set(text.split(/\r?\n/));
  const added = lines.filter((line) => !present.has(line)).map((line) => `${line}\n`);
  return text.replace(/[^\n]$/, "$&\n") + added.join("");
}
