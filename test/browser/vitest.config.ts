import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import "../../scripts/test-environment.ts";
import { vitestReport } from "../../scripts/test-report.ts";

export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    include: ["test/browser/**/*.test.ts"],
    globalSetup: "test/e2e/support/global-setup.ts",
    // Each file runs a gateway and a browser of its own.
    fileParallelism: false,
    ...vitestReport,
    silent: "passed-only",
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000 } },
  },
});
