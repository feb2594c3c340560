import { build } from "esbuild";
import { ROOT, type RunningServer } from "../../e2e/support/server.ts";
import { MARKUP } from "../support/browser.ts";
import { startProject } from "../support/project.ts";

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

export async function startWorkshop(): Promise<RunningServer> {
  return startProject("test/browser/workshop/worker.ts", {
    define: { MARKUP, OFFICIAL_APP: await bundle(OFFICIAL_APP) },
  });
}
