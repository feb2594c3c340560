// Compiles the library to plain JavaScript and declarations, so that a project needs none of this one's settings.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { buildIfStale, filesUnder, root } from "./build-output.mjs";

await buildIfStale("lib", (folder) => {
  const scratch = mkdtempSync(join(tmpdir(), "edgewicket-lib-"));
  try {
    const tsc = join(root, "node_modules/typescript/bin/tsc");
    const project = join(root, "scripts/tsconfig.library.json");
    execFileSync(process.execPath, [tsc, "--project", project, "--outDir", scratch], { stdio: ["ignore", 2, 2] });
    return filesUnder(scratch).map((file) => ({
      path: join(folder, relative(scratch, file)),
      contents: readFileSync(file),
    }));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
});
