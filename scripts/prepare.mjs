// Builds all that the package ships. npm runs this after an install, but also with nothing installed: for `npm pack`
// and `npx edgewicket` in a fresh clone.
import { existsSync } from "node:fs";

if (!existsSync(new URL("../node_modules/esbuild", import.meta.url))) await import("./install-dependencies.mjs");
await import("./build-cli.mjs");
await import("./build-library.mjs");
