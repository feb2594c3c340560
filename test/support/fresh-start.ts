// Test files take turns in one workerd, as starting another costs seconds. Each finds it as if it were new: no module
// evaluated, no global replaced, every store empty and the database migrated.
import { env } from "cloudflare:workers";
import { vi } from "vitest";

vi.useRealTimers();
vi.restoreAllMocks();
vi.unstubAllGlobals();
vi.resetModules();

// This imports the Worker, so it has to come after the modules are forgotten.
const { applyD1Migrations, reset } = await import("cloudflare:test");
await reset();
await applyD1Migrations(env.DB, env.TEST_MIGRATIONS);
