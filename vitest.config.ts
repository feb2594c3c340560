import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import "./scripts/test-environment.ts";
import { vitestReport } from "./scripts/test-report.ts";
import { SlowFirst } from "./scripts/test-sequencer.ts";

// Imported late, so that it comes from the compile cache.
const { cloudflareTest, readD1Migrations } = await import("@cloudflare/vitest-plugin");

const nodeTests = ["cli", "marketplace/importer", "docs", "e2e"].map((folder) => `test/${folder}/**/*.test.ts`);
// Generous, so that a busy machine fails no test.
const timeouts = { testTimeout: 120_000, hookTimeout: 180_000 };

// workerd is sent modules one at a time, so these go as bundles. Hono does not: an entry point of it that was missing
// here would get a second copy of its classes.
const prebundled = ["zod", "@modelcontextprotocol/server", "@modelcontextprotocol/client", "fast-check", "stripe"];

// Source maps are most of what is sent, and only our own code needs them.
const unmappedDependencies = {
  name: "unmapped-dependencies",
  enforce: "post",
  transform: { filter: { id: /\/node_modules\// }, handler: (code) => ({ code, map: { mappings: "" } }) },
};

// The examples import the package by name, and must share the tests' copy of the library.
const packageToSource = [
  { find: /^edgewicket$/, replacement: fileURLToPath(new URL("src/library.ts", import.meta.url)) },
  {
    find: /^edgewicket\/marketplace$/,
    replacement: fileURLToPath(new URL("src/marketplace/pack.ts", import.meta.url)),
  },
];

export default defineConfig({
  test: {
    ...vitestReport,
    silent: "passed-only",
    // Some tests wait out real retries and time-outs, so one worker more keeps the cores busy.
    maxWorkers: availableParallelism() + 1,
    sequence: { sequencer: SlowFirst },
    fsModuleCache: true,
    projects: [
      {
        resolve: { alias: packageToSource },
        plugins: [
          unmappedDependencies,
          cloudflareTest({
            wrangler: { configPath: "./wrangler.toml" },
            miniflare: {
              // Left unmigrated, for the tests of upgrades.
              d1Databases: ["EMPTY_DB"],
              bindings: {
                ADMIN_SECRET: "test-admin-secret-0123456789abcdef",
                TEST_MIGRATIONS: await readD1Migrations("./migrations"),
              },
            },
          }),
        ],
        test: {
          name: "worker",
          include: [process.env.FREEZE ? "test/upgrade/freeze.ts" : "test/**/*.test.ts"],
          exclude: [...nodeTests, "test/browser/**"],
          isolate: false,
          setupFiles: ["test/support/fresh-start.ts"],
          deps: { optimizer: { ssr: { enabled: true, include: prebundled } } },
          ...timeouts,
        },
      },
      { test: { name: "node", include: nodeTests, globalSetup: "test/e2e/support/global-setup.ts", ...timeouts } },
    ],
  },
});
