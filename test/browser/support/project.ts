import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ROOT, type RunningServer, startServer } from "../../e2e/support/server.ts";

interface ProjectOptions {
  /** Texts for the Worker's `declare const`s. */
  define?: Record<string, string>;
  vars?: Record<string, string>;
}

/** Runs another Worker than src/index.ts, from a scratch project with the same bindings and the demo data. */
export async function startProject(main: string, { define = {}, vars }: ProjectOptions = {}): Promise<RunningServer> {
  const project = mkdtempSync(join(tmpdir(), "edgewicket-project-"));
  for (const shared of ["node_modules", "migrations"])
    symlinkSync(join(ROOT, shared), join(project, shared), "junction");
  const constants = Object.entries(define).map(([name, value]) => `${name} = ${JSON.stringify(JSON.stringify(value))}`);
  const config = readFileSync(join(ROOT, "wrangler.toml"), "utf8").replace(
    /^main = .*/m,
    `main = ${JSON.stringify(join(ROOT, main))}`,
  );
  writeFileSync(join(project, "wrangler.toml"), [config, "[define]", ...constants].join("\n"));
  const server = await startServer({ cwd: project, demo: true, vars });
  return { ...server, stop: () => server.stop().finally(() => rmSync(project, { recursive: true, force: true })) };
}
