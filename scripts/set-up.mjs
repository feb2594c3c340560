// Everything a fresh clone needs before it can run or be tested. Each step does nothing when it has nothing to do.
await import("./install-dependencies.mjs");
await import("./build-cli.mjs");
