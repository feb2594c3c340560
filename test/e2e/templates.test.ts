import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CLI, ROOT, run, startServer } from "./support/server.ts";

test.for([
  ["openapi", "sendParcel", { city: "Moose Jaw", grams: 800 }, '"status":"booked"'],
  ["upstream", "library__search_books", { title: "ferr" }, "Nine Ferries"],
])("the %s template answers a call with nothing else running", async ([template, tool, args, answer]) => {
  const cwd = mkdtempSync(join(tmpdir(), "edgewicket-template-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  await run(process.execPath, [CLI, "init", "--template", template, "--name", "demo"], { cwd });
  // In place of an install: this checkout's packages, and its source as `edgewicket`.
  symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"), "junction");
  writeFileSync(join(cwd, "tsconfig.json"), JSON.stringify({ extends: join(ROOT, "tsconfig.json") }));
  const { callTool, stop } = await startServer({ cwd });
  onTestFinished(stop);
  expect((await callTool(tool, args)).content[0].text).toContain(answer);
});
