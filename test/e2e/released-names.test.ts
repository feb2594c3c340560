// Every name that 0.1.0 made public is still there. The list was read from that release's own code.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { createProgram } from "../../src/cli/program.ts";
import * as library from "../../src/library.ts";
import { marketplace } from "../../src/marketplace/pack.ts";
import { settingsSchema } from "../../src/platform/settings-schema.ts";
import released from "../upgrade/fixtures/0.1.0-names.json";
import { routesOf } from "./support/routes.ts";

// Nothing here serves a request, so Node will do.
vi.mock("cloudflare:workers", () => ({ DurableObject: class {}, WorkerEntrypoint: class {} }));

const missing = (names, present) => names.filter((name) => !present.includes(name));

test("the library's functions and classes", () => {
  expect(missing(released.values, Object.keys(library))).toEqual([]);
});

test("the library's types", () => {
  // Inside the project, so that the compiler finds its packages.
  const folder = mkdtempSync(join("dist", ".released-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "types.ts"), `export type { ${released.types} } from "edgewicket";`);
  writeFileSync(
    join(folder, "tsconfig.json"),
    JSON.stringify({ extends: "../../tsconfig.json", include: ["types.ts"] }),
  );
  const compiled = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", folder], { encoding: "utf8" });
  expect([compiled.stdout, compiled.status]).toEqual(["", 0]);
});

test("the settings", () => {
  expect(missing(released.settings, Object.keys(settingsSchema.shape))).toEqual([]);
});

test("the commands and their flags", () => {
  function namesIn(command, path) {
    const flags = command.options.flatMap(({ long, short, required, optional }) =>
      [long, short].filter(Boolean).map((flag) => `${path} ${flag}${required ? " <>" : optional ? " []" : ""}`),
    );
    const below = command.commands.flatMap((child) =>
      [child.name(), ...child.aliases()].flatMap((name) => namesIn(child, `${path} ${name}`)),
    );
    return [path, ...flags, ...below];
  }
  const expected = Object.entries(released.commands).flatMap(([path, flags]) => [
    path,
    ...flags.map((flag) => `${path} ${flag}`),
  ]);
  expect(missing(expected, namesIn(createProgram(), "edgewicket"))).toEqual([]);
});

test("the routes", async () => {
  const routes = await routesOf({ packs: [marketplace()], heldSessions: true, legacySse: true });
  const served = routes.map(({ method, path }) => `${method} ${path.replace(/:\w+/g, ":_")}`);
  expect(missing(released.routes, served)).toEqual([]);
});

test.for(Object.entries(released.tools))("the arguments and results of %s", ([name, { input, required, output }]) => {
  const { inputSchema, outputSchema } = marketplace().tools.find((tool) => tool.name === name);
  expect([
    missing(input, Object.keys(inputSchema.properties)),
    missing(inputSchema.required ?? [], required),
    missing(output, Object.keys(outputSchema.properties)),
  ]).toEqual([[], [], []]);
});
