import { fileURLToPath } from "node:url";
import { cloudflareTest, readD1Migrations } from "@cloudflare/vitest-plugin";
import { defineConfig } from "vitest/config";

// Both reach out to Cloudflare unless told not to.
process.env.CLOUDFLARE_CF_FETCH_ENABLED = "false";
process.env.WRANGLER_SEND_METRICS = "false";

const nodeTests = ["test/cli/**/*.test.ts", "test/e2e/**/*.test.ts"];
// A file's first request imports the whole Worker, which is slow on a busy machine.
const timeouts = { testTimeout: 120_000, hookTimeout: 180_000 };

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
    silent: "passed-only",
    projects: [
      {
        resolve: { alias: packageToSource },
        plugins: [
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
          setupFiles: ["test/support/migrate.ts"],
          ...timeouts,
        },
      },
      { test: { name: "node", include: nodeTests, ...timeouts } },
    ],
  },
});
