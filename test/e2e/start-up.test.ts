// What a Worker evaluates before its first request. The bundle is run, since the bundler also evaluates whatever a
// barrel re-exports for code that is loaded later.
import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { runInThisContext } from "node:vm";
import { build } from "esbuild";
import { beforeAll, expect, test } from "vitest";
import { ROOT } from "./support/server.ts";

const LATER = [
  /node_modules\/(@modelcontextprotocol|@cloudflare|@scalar|yaml|csv-stringify)\/|hono\/dist\/jsx\/base/,
  /src\/(operations|surfaces\/(pages|oauth|rest)|builders\/access|sources\/(http|openapi|upstream))\/(?!(console\/)?feature\.)/,
  /src\/ui\/(?!kit\/(format|page-routes)\.)/,
  /src\/marketplace\/(privacy\/redactor|records\/(import|publish)|pages\/(?!showcase))/,
  /src\/(?!marketplace\/routes).*[/-](?<!page-)routes\./,
];

const PROJECT = `import { createGateway } from "edgewicket";
  import { marketplace } from "edgewicket/marketplace";
  export { Meter } from "edgewicket";
  export default createGateway({ packs: [marketplace()] });`;

const reportEvaluation = {
  name: "report-evaluation",
  setup(bundler) {
    bundler.onLoad({ filter: /\.(m?js|tsx?)$/ }, async ({ path }) => ({
      contents: `${await readFile(path, "utf8")}\n;evaluated.push(${JSON.stringify(path.replaceAll("\\", "/"))});`,
      loader: "default",
    }));
  },
};

beforeAll(() => void execFileSync(process.execPath, ["scripts/build-library.mjs"], { cwd: ROOT }));

test.for([
  ["this repository", { entryPoints: ["src/index.ts"] }],
  ["a project that installs the package", { stdin: { contents: PROJECT, resolveDir: ROOT }, tsconfigRaw: {} }],
])("%s starts up without the heavy modules", async ([, entry]) => {
  const { outputFiles } = await build({
    ...entry,
    absWorkingDir: ROOT,
    bundle: true,
    write: false,
    minify: true,
    format: "cjs",
    conditions: ["workerd", "worker", "browser"],
    external: ["cloudflare:*"],
    plugins: [reportEvaluation],
  });
  const [{ text }] = outputFiles;
  const evaluated = [];
  const runtime = { DurableObject: class {}, WorkerEntrypoint: class {} };
  runInThisContext(`(evaluated, require, module) => {${text}\n}`)(evaluated, () => runtime, {});

  expect(evaluated).toContainEqual(
    expect.stringContaining("entryPoints" in entry ? "src/gateway.ts" : "dist/lib/src/gateway.js"),
  );
  expect(evaluated.filter((path) => LATER.some((pattern) => pattern.test(path)))).toEqual([]);
  // One such character makes workerd load the whole script as UTF-16. The bundler escapes all but those in patterns.
  expect(text.match(/.{0,30}[^\0-\x7f]/g)).toBeNull();
});
