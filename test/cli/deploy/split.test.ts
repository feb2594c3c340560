import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { convertV4MiniflareOptions, Miniflare } from "miniflare";
import { afterAll, expect, test } from "vitest";
import { unstable_readConfig as readConfig } from "wrangler";
import { splitWorker } from "../../../src/cli/deploy/split.ts";
import { runWrangler } from "../../../src/cli/wrangler.ts";
import { ROOT } from "../../e2e/support/server.ts";

const { compatibility_date } = readConfig({ config: join(ROOT, "wrangler.toml") });
const scratch = mkdtempSync(join(tmpdir(), "edgewicket-split-"));
afterAll(() => rmSync(scratch, { recursive: true }));

/** The project's `gateway` folder stands for the package, unless `gateway` names another. */
async function split(files, settings = {}, gateway = undefined) {
  const project = mkdtempSync(join(scratch, "project-"));
  const config = { name: "shop", main: "index.js", compatibility_date, ...settings };
  for (const [name, text] of Object.entries({
    "gateway/src/.keep": "",
    ...files,
    "wrangler.json": JSON.stringify(config),
  })) {
    mkdirSync(dirname(join(project, name)), { recursive: true });
    writeFileSync(join(project, name), text);
  }
  const [path, metafile, folder] = ["wrangler.json", "metafile.json", "out"].map((name) => join(project, name));
  await runWrangler(["deploy", "--dry-run", "--config", path, "--metafile", metafile]);
  const places = { metafile, folder, gateway: gateway ?? join(project, "gateway") };
  const { modules, reason } = await splitWorker(readConfig({ config: path }), places);
  return {
    reason,
    modules: modules?.map((path) => ({ type: "ESModule", path, contents: readFileSync(join(folder, path), "utf8") })),
  };
}

async function replyOf(modules) {
  const miniflare = new Miniflare(
    convertV4MiniflareOptions({ modules, compatibilityDate: compatibility_date, cf: false }),
  );
  try {
    return await (await miniflare.dispatchFetch("http://worker/")).text();
  } finally {
    await miniflare.dispose();
  }
}

test("each of the gateway's modules can be evaluated outside a request", async () => {
  const { modules, reason } = await split({}, { main: join(ROOT, "src/index.ts") }, ROOT);
  expect(reason).toBeUndefined();
  const contents = `export default { async fetch() {
    const loaded = [];
    for (const path of ${JSON.stringify(modules.map(({ path }) => `./${path}`))}) loaded.push(await import(path));
    return new Response(String(loaded.length));
  } };`;
  expect(await replyOf([{ type: "ESModule", path: "main.js", contents }, ...modules])).toBe(String(modules.length));
});

const GATEWAY = {
  "gateway/src/library.js": `import "./shared.js";
    export const serve = async () => (await import("./page.js")).page();
    export const unused = () => import("./unused.js");`,
  "gateway/src/shared.js": 'globalThis.order.push("shared"); export const order = globalThis.order;',
  "gateway/src/page.js":
    'import { order } from "./shared.js"; order.push("page"); export const page = () => Response.json(order);',
  "gateway/src/unused.js": 'export const text = "never wanted";',
};
const ENTRY =
  'import "./polyfill.js"; import { serve } from "./gateway/src/library.js"; export default { fetch: serve };';
const PROJECT = { ...GATEWAY, "polyfill.js": 'globalThis.order = ["polyfill"];', "index.js": ENTRY };

test("code runs in the order of its imports, with the project's definitions and Node's modules", async () => {
  const polyfill = 'import { Buffer } from "node:buffer"; globalThis.order = [Buffer.from(GREETING).toString("hex")];';
  const { modules } = await split({ ...PROJECT, "polyfill.js": polyfill }, { define: { GREETING: '"hi"' } });
  expect(await replyOf(modules)).toBe('["6869","shared","page"]');
  expect(modules.filter(({ contents }) => contents.includes('"page"') && contents.includes('"shared"'))).toEqual([]);
  expect(modules.filter(({ contents }) => contents.includes("never wanted"))).toEqual([]);
});

test("a package's import() that is never reached does not stop the split, though the project uses its target", async () => {
  const files = {
    "client.js": 'export const name = "client"; export const sign = () => import("./jwt.js");',
    "jwt.js": 'export const algorithm = "HS256";',
    "polyfill.js":
      'import { name } from "./client.js"; import { algorithm } from "./jwt.js"; globalThis.order = [name, algorithm];',
  };
  expect(await replyOf((await split({ ...PROJECT, ...files })).modules)).toBe('["client","HS256","shared","page"]');
});

test.for([
  [
    "an import() of its own",
    { "polyfill.js": 'import("./late.js");', "late.js": "crypto.randomUUID();" },
    {},
    "polyfill.js",
  ],
  ["a top-level await", { "polyfill.js": "await 0;" }, {}, "await"],
  ["an alias", { "other.js": "globalThis.order = [];" }, { alias: { "./polyfill.js": "./other.js" } }, "polyfill.js"],
  ["a bare Node module", { "polyfill.js": 'import { inspect } from "util"; inspect(1);' }, {}, "util"],
  ["a required Node module", { "polyfill.js": 'require("node:util").inspect(1);' }, {}, "node:util"],
  [
    "an older date's polyfills",
    {},
    { compatibility_date: "2025-01-01", compatibility_flags: ["nodejs_compat"] },
    "unenv",
  ],
  [
    "a rule for JSON",
    { "polyfill.js": 'import a from "./a.json"; console.log(a);', "a.json": "1" },
    { rules: [{ type: "Text", globs: ["**/*.json"] }] },
    "a.json",
  ],
  ["no bundling", {}, { no_bundle: true }, "configuration"],
])("a project with %s is left to wrangler", async ([, files, settings, named]) => {
  expect((await split({ ...PROJECT, ...files }, settings)).reason).toContain(named);
});
