import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { compileFile } from "../../../src/cli/openapi/compile.ts";
import { compiledApi } from "../../../src/sources/openapi/record.ts";
import { CLI, run } from "../../e2e/support/server.ts";

const scratch = mkdtempSync(join(tmpdir(), "edgewicket-openapi-"));
afterAll(() => rmSync(scratch, { recursive: true }));

function folderWith(files) {
  const folder = mkdtempSync(join(scratch, "case "));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content.constructor === Object ? JSON.stringify(content) : content);
  }
  return folder;
}

const SPLIT = {
  "api/main.yaml": `openapi: 3.1.0
servers: [{ url: "https://depot.example" }]
paths:
  /crates: { $ref: paths/crates.yaml }
  /lost: { $ref: missing.yaml }
components:
  schemas:
    Size: { type: integer }
`,
  "api/paths/crates.yaml": `x-shared: &shared { summary: Crates }
get: { $ref: "../all%20ops.json#/list" }
post:
  <<: *shared
  operationId: add
  requestBody: { content: { application/json: { schema: { $ref: ../crate.yaml } } } }
`,
  "api/all ops.json": { list: { operationId: "list" } },
  "api/crate.yaml": `properties:
  size: { $ref: "main.yaml#/components/schemas/Size" }
  inner: { $ref: "#" }
`,
};

test("the command compiles YAML in several files, and reports what it skips", async () => {
  const cwd = folderWith(SPLIT);
  const args = ["openapi", "compile", "api/main.yaml", "--out", "src/api.json", "--json"];
  const { json, stderr } = await run(process.execPath, [CLI, ...args], { cwd });
  expect(json).toMatchObject({ operations: 2, skipped: [{ id: "/lost" }] });
  expect(stderr).toContain("Did not read missing.yaml: it does not exist.");
  const { operations } = compiledApi.parse(JSON.parse(readFileSync(join(cwd, "src/api.json"), "utf8")));
  expect(operations).toMatchObject([
    { id: "list" },
    { id: "add", title: "Crates", body: { schema: { properties: { size: { type: "integer" }, inner: {} } } } },
  ]);
});

test("nothing is read from outside the document's folder", async () => {
  const folder = folderWith({ "outside.json": { get: { operationId: "outside" } } });
  const references = ["../outside.json", join(folder, "outside.json"), "link.json", `file://${folder}/outside.json`];
  const paths = Object.fromEntries(references.map(($ref, index) => [`/${index}`, { $ref }]));
  mkdirSync(join(folder, "api"));
  symlinkSync(join(folder, "outside.json"), join(folder, "api/link.json"));
  writeFileSync(join(folder, "api/main.json"), JSON.stringify({ openapi: "3.0.0", paths }));
  const { api, unread } = await compileFile(join(folder, "api/main.json"));
  expect([api.operations, api.skipped.length]).toEqual([[], 4]);
  expect(unread).toContainEqual({ file: "link.json", reason: "it is outside the document's folder" });
});

test("Swagger 2 keeps its delimiters, required forms and files, across files", async () => {
  const list = (name, place, collectionFormat) => ({
    name,
    in: place,
    type: "array",
    items: { type: "string" },
    collectionFormat,
  });
  const folder = folderWith({
    "main.yaml": "swagger: 2.0\nhost: depot.example\nbasePath: /v1\npaths:\n  /{ids}: { $ref: item.json }\n",
    "item.json": {
      parameters: [list("ids", "path", "pipes")],
      get: { parameters: [list("a", "query"), list("b", "query", "tsv"), list("c", "query", "multi")] },
      post: { parameters: [{ ...list("tags", "formData"), required: true }] },
      put: { parameters: [{ name: "photo", in: "formData", type: "file" }] },
    },
  });
  const { api } = await compileFile(join(folder, "main.yaml"));
  const styles = [
    { style: "pipeDelimited" },
    { explode: false },
    { style: "tabDelimited", explode: false },
    { explode: true },
  ];
  expect(api).toMatchObject({
    server: "https://depot.example/v1",
    operations: [
      { parameters: styles },
      { body: { format: "form", required: true, encoding: { tags: { explode: false } } } },
      { body: { format: "multipart", encoding: { photo: { file: "always" } } } },
    ],
  });
});

test("a document saved as UTF-16 is read", async () => {
  const folder = folderWith({
    "a.yaml": Buffer.from("\ufeffopenapi: 3.0.0\r\npaths: { /é: { get: {} } }\r\n", "utf16le"),
  });
  expect((await compileFile(join(folder, "a.yaml"))).api.operations).toMatchObject([{ path: "/é" }]);
});

test.for([
  ["a: [", undefined, /Cannot read .*line 1/],
  ["name: not an API", undefined, 'no "openapi" or "swagger" field'],
  ["swagger: '1.2'", undefined, "Swagger 1.2 cannot be read"],
  ["openapi: 3.0.0\npaths: []", undefined, "paths: must be an object"],
  ["openapi: 3.0.0\npaths: { /a: { get: {} } }", ["post*"], "No operation matches post*. Use ids such as get_a."],
])("%j is refused with the cause", async ([text, allow, cause]) => {
  await expect(compileFile(join(folderWith({ "a.yaml": text }), "a.yaml"), allow)).rejects.toThrow(cause);
});
