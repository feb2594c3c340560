#!/usr/bin/env node
import { existsSync } from "node:fs";

const has = (path) => existsSync(new URL(`../${path}`, import.meta.url));

// In a checkout, the CLI follows its source. The package ships it built.
if (has("src/cli")) await import(has("node_modules") ? "../scripts/build-cli.mjs" : "../scripts/set-up.mjs");
await import("../dist/cli/main.js");
