import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// Both reach out to Cloudflare unless told not to.
process.env.CLOUDFLARE_CF_FETCH_ENABLED = "false";
process.env.WRANGLER_SEND_METRICS = "false";

export default defineConfig({
  root: fileURLToPath(new URL("../..", import.meta.url)),
  test: {
    include: ["test/browser/**/*.test.ts"],
    // Each file runs a gateway and a browser of its own.
    fileParallelism: false,
    silent: "passed-only",
    testTimeout: 300_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 60_000 } },
  },
});
