// What every test run sets for itself and for the programs that it starts.
import { enableCompileCache } from "node:module";
import { fileURLToPath } from "node:url";

// These reach out unless told not to: two to Cloudflare, and the banner to npm for wrangler's latest version.
process.env.CLOUDFLARE_CF_FETCH_ENABLED = "false";
process.env.WRANGLER_SEND_METRICS = "false";
process.env.WRANGLER_HIDE_BANNER = "true";

// Compiling wrangler takes nearly half of its start-up, and a run starts it about a hundred times.
process.env.NODE_COMPILE_CACHE ??= fileURLToPath(new URL("../node_modules/.cache/node", import.meta.url));
enableCompileCache();

// wrangler's esbuild spends much of each build collecting garbage, in a process that ends soon after.
process.env.GOGC ??= "off";
process.env.GOMEMLIMIT ??= "1GiB";
