// Gives seeded-stores.ts a folder that lasts for one run, so that no run sees what older code seeded.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";

export default function setup(project: TestProject) {
  const folder = mkdtempSync(join(tmpdir(), "edgewicket-seeded-"));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  process.env.SEEDED_STORES = folder;
  project.onTestsRerun(() => {
    remove();
    mkdirSync(folder);
  });
  return remove;
}
