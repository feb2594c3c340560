import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { locate } from "../../../src/cli/setup/locations.ts";

const FILE = "claude_desktop_config.json";
const PACKAGE = "Local/Packages/Claude_abc123";
const PRIVATE = `${PACKAGE}/LocalCache/Roaming/Claude`;

test.for([
  ["the package's folder", [`${PRIVATE}/${FILE}`], PRIVATE, true],
  [
    "the package's folder, over one left by an older install",
    [`${PRIVATE}/log`, `Roaming/Claude/${FILE}`],
    PRIVATE,
    true,
  ],
  ["the folder of a package that has never run", [`${PACKAGE}/Settings/state`], PRIVATE, true],
  [
    "the usual file, while the package has none of its own",
    [`${PACKAGE}/state`, `Roaming/Claude/${FILE}`],
    "Roaming/Claude",
    true,
  ],
  ["the usual folder, with no package", ["Local/Packages/ClaudeNotes_abc123/state"], "Roaming/Claude", false],
])("Claude Desktop on Windows uses %s", ([, files, folder, found]) => {
  const root = mkdtempSync(join(tmpdir(), "edgewicket-"));
  const platform = vi.spyOn(process, "platform", "get").mockReturnValue("win32");
  onTestFinished(() => {
    platform.mockRestore();
    vi.unstubAllEnvs();
    rmSync(root, { recursive: true });
  });
  vi.stubEnv("APPDATA", join(root, "Roaming")).stubEnv("LOCALAPPDATA", join(root, "Local"));
  for (const file of files) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), "{}");
  }
  expect(locate("claude-desktop")).toMatchObject({ user: join(root, folder, FILE), found });
});
