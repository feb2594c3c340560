import { build } from "esbuild";
import { expect, test } from "vitest";
import { ROOT } from "./support/server.ts";

const PARTS = {
  sql: "src/sources/sql/",
  http: "src/sources/http/",
  openapi: "src/sources/openapi/",
  upstream: "src/sources/upstream/",
  yaml: "node_modules/yaml/",
  client: "@modelcontextprotocol/client/",
};

test.for([
  ["src/index.ts", []],
  ["examples/sql/index.ts", ["sql"]],
  ["examples/http/index.ts", ["http"]],
  ["examples/openapi/index.ts", ["http", "openapi"]],
  ["examples/upstream/index.ts", ["upstream"]],
])("%s starts up with the sources %j alone", async ([entry, expected]) => {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    bundle: true,
    write: false,
    // What is imported lazily, as for a source that was added at run time, goes into chunks of its own.
    splitting: true,
    outdir: "out",
    metafile: true,
    format: "esm",
    conditions: ["workerd", "worker", "browser"],
    external: ["cloudflare:*", "node:*"],
  });
  const atStart = new Set(Object.values(metafile.outputs).filter(({ entryPoint }) => entryPoint === entry));
  for (const { imports } of atStart) {
    for (const { path, kind, external } of imports)
      if (kind === "import-statement" && !external) atStart.add(metafile.outputs[path]);
  }
  const inputs = [...atStart].flatMap((output) => Object.entries(output.inputs));
  const isBundled = (folder) => inputs.some(([path, { bytesInOutput }]) => path.includes(folder) && bytesInOutput > 0);
  expect(Object.keys(PARTS).filter((part) => isBundled(PARTS[part]))).toEqual(expected);
});
