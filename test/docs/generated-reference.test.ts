// `npm run docs` runs these with --update, which rewrites the pages.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cliReference } from "../../scripts/cli-reference.ts";
import { settingsReference } from "../../scripts/settings-reference.ts";
import { createProgram } from "../../src/cli/program.ts";
import { settingsSchema } from "../../src/platform/settings-schema.ts";

test("the CLI reference is current (if not, run `npm run docs`)", async () => {
  await expect(cliReference(createProgram())).toMatchFileSnapshot("../../docs/reference/cli.md");
});

test("the settings reference is current (if not, run `npm run docs`)", async () => {
  const path = "../../docs/reference/settings.md";
  const page = readFileSync(new URL(path, import.meta.url), "utf8");
  await expect(settingsReference(page, settingsSchema.shape)).toMatchFileSnapshot(path);
});
