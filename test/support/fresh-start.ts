import { vi } from "vitest";

vi.useRealTimers();
vi.restoreAllMocks();
vi.unstubAllGlobals();
vi.resetModules();

// This imports the Worker, so it has to come after the modules are forgotten.
const { emptyStores } = await import("./empty-stores.ts");
await emptyStores();
