import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { ROOT, type RunningServer, startServer } from "../../e2e/support/server.ts";
import { MARKUP } from "../support/browser.ts";

/** A browser script, with the packages that it imports. */
export async function bundle(contents: string): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
  });
  return outputFiles[0].text;
}

const OFFICIAL_APP = `
  import { App } from "@modelcontextprotocol/ext-apps";
  const app = new App({ name: "counter", version: "1" });
  const output = document.querySelector("output");
  app.ontoolresult = ({ structuredContent }) => (output.textContent = "Count " + structuredContent.count);
  document.querySelector("button").onclick = async () =>
    (output.textContent = (await app.callServerTool({ name: "stamp", arguments: {} })).content[0].text);
  await app.connect();`;

/** Runs worker.ts with the demo data, from a scratch project. */
export async function startWorkshop(): Promise<RunningServer> {
  const project = mkdtempSync(join(tmpdir(), "edgewicket-workshop-"));
  for (const shared of ["node_modules", "migrations"])
    symlinkSync(join(ROOT, shared), join(project, shared), "junction");
  const constants = Object.entries({ MARKUP, OFFICIAL_APP: await bundle(OFFICIAL_APP) }).map(
    ([name, value]) => `${name} = ${JSON.stringify(JSON.stringify(value))}`,
  );
  const config = readFileSync(join(ROOT, "wrangler.toml"), "utf8").replace(
    /^main = .*/m,
    `main = ${JSON.stringify(join(ROOT, "test/browser/workshop/worker.ts"))}`,
  );
  writeFileSync(join(project, "wrangler.toml"), [config, "[define]", ...constants].join("\n"));
  const server = await startServer({ cwd: project, demo: true });
  return { ...server, stop: () => server.stop().finally(() => rmSync(project, { recursive: true, force: true })) };
}
