// scripts/check-install.ts installs and runs these projects. Here: what init writes, and what it will not overwrite.
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { CLI, ROOT, run } from "../../e2e/support/server.ts";

const scratch = mkdtempSync(join(tmpdir(), "edgewicket-init-"));
afterAll(() => rmSync(scratch, { recursive: true }));

function folderWith(files = {}, name = "project") {
  const folder = join(mkdtempSync(join(scratch, "case-")), name);
  mkdirSync(folder);
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return {
    folder,
    cli: (...args) => run(process.execPath, [CLI, ...args], { cwd: folder }),
    read: (path) => readFileSync(join(folder, path), "utf8"),
  };
}

test("names the Worker and its database after the folder, and keeps the rest of wrangler.toml", async () => {
  const { cli, read, folder } = folderWith({}, "My Café");
  expect((await cli("init")).code).toBe(0);
  expect(read("wrangler.toml")).toMatch(/^name = "my-cafe"$[\s\S]*^database_name = "my-cafe"$/m);
  expect(read("wrangler.toml").replaceAll("my-cafe", "edgewicket")).toBe(
    readFileSync(join(ROOT, "wrangler.toml"), "utf8"),
  );
  expect(read("src/index.ts")).toContain('from "edgewicket/marketplace"');
  expect(read("src/index.ts")).not.toContain('from "./');
  expect(readdirSync(join(folder, "migrations"))).toEqual(readdirSync(join(ROOT, "migrations")));
  expect((await cli("init")).code).toBe(0);
});

test("writes the sql template into a folder that it is given, depending on this checkout", async () => {
  const { cli, read } = folderWith();
  const { json } = await cli("init", "a/notes", "--template", "sql", "--json");
  expect(read("a/notes/src/index.ts")).toContain("sqlTool");
  const { dependencies } = JSON.parse(read("a/notes/package.json"));
  expect(resolve(json.folder, dependencies.edgewicket.replace("file:", ""))).toBe(resolve(ROOT));
});

test("an installed copy gives the project the tarball that it came from", async () => {
  const { folder, cli, read } = folderWith({ "package.json": '{"dependencies":{"edgewicket":"file:e.tgz"}}' });
  await cli("--version");
  const installed = join(folder, "node_modules/edgewicket");
  const { files } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  for (const path of ["package.json", ...files.filter((file) => file !== "dist/lib")]) {
    cpSync(join(ROOT, path), join(installed, path), { recursive: true });
  }
  const init = (...args) =>
    run(process.execPath, [join(installed, "bin/edgewicket.js"), "init", ...args], { cwd: folder });
  await init("inner");
  expect(JSON.parse(read("inner/package.json")).dependencies.edgewicket).toBe("file:../e.tgz");

  rmSync(join(folder, "package.json"));
  expect(await init("other")).toMatchObject({ code: 2, stderr: expect.stringContaining("--package") });
  await init("other", "--package", "git+https://example.com/e.git");
  expect(JSON.parse(read("other/package.json")).dependencies.edgewicket).toBe("git+https://example.com/e.git");
});

test("adds to the package.json and .gitignore that are there, and keeps the README", async () => {
  const mine = {
    name: "mine",
    scripts: { test: "x" },
    devDependencies: { edgewicket: "file:../e.tgz", wrangler: "4.200.0" },
  };
  const { cli, read } = folderWith({ "package.json": JSON.stringify(mine), ".gitignore": "logs", "README.md": "Mine" });
  await cli("init");
  expect(JSON.parse(read("package.json"))).toMatchObject({
    name: "mine",
    scripts: { test: "x", start: "edgewicket dev", deploy: "edgewicket deploy" },
    dependencies: { edgewicket: "file:../e.tgz" },
    devDependencies: { wrangler: "4.200.0" },
  });
  expect(read(".gitignore").split("\n")).toEqual(expect.arrayContaining(["logs", ".dev.vars", "node_modules"]));
  expect(read("README.md")).toBe("Mine");
});

test.each([
  ["wrangler.toml", "name = 'mine'", /wrangler\.toml/],
  ["wrangler.jsonc", "{}", /wrangler\.jsonc/],
  ["package.json", '{"scripts":{"start":"mine"}}', /"start" script/],
  ["package.json", "{", /not a valid package\.json/],
])("writes nothing beside a %s of %s", async (path, text, reason) => {
  const { cli, read, folder } = folderWith({ [path]: text });
  expect(await cli("init")).toMatchObject({ code: 1, stderr: expect.stringMatching(reason) });
  expect([readdirSync(folder), read(path)]).toEqual([[path], text]);
});

test.each([
  [["--template", "graphql"], 2, /marketplace, sql/],
  [["--name", 'a"b'], 2, /--name takes/],
  [["file/inside"], 1, /^error: Cannot write a project/],
])("refuses %j", async (args, code, reason) => {
  expect(await folderWith({ file: "" }).cli("init", ...args)).toMatchObject({
    code,
    stderr: expect.stringMatching(reason),
  });
});

test("upgrade copies only the migrations that the project lacks", async () => {
  const { cli, read, folder } = folderWith();
  await cli("init");
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  const [first, second] = readdirSync(join(folder, "migrations"));
  writeFileSync(join(folder, "migrations", first), "-- edited");
  rmSync(join(folder, "migrations", second));
  expect((await cli("upgrade", "--json")).json).toEqual({ added: [second] });
  expect(read(`migrations/${first}`)).toBe("-- edited");
});
