import { build } from "esbuild";
import { expect, test } from "vitest";
import { ROOT } from "./support/server.ts";

const PARTS = {
  sql: "src/sources/sql/",
  http: "src/sources/http/",
  openapi: "src/sources/openapi/",
  upstream: "src/sources/upstream/",
  client: "@modelcontextprotocol/client/",
};

test.for([
  ["src/index.ts", []],
  ["examples/sql/index.ts", ["sql"]],
  ["examples/http/index.ts", ["http"]],
  ["examples/openapi/index.ts", ["http", "openapi"]],
  ["examples/upstream/index.ts", ["upstream"]],
])("%s is bundled with the sources %j alone", async ([entry, expected]) => {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    format: "esm",
    conditions: ["workerd", "worker", "browser"],
    external: ["cloudflare:*", "node:*"],
  });
  const inputs = Object.values(metafile.outputs).flatMap((output) => Object.entries(output.inputs));
  const isBundled = (folder) => inputs.some(([path, { bytesInOutput }]) => path.includes(folder) && bytesInOutput > 0);
  expect(Object.keys(PARTS).filter((part) => isBundled(PARTS[part]))).toEqual(expected);
});
