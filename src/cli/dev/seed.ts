import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { LOCAL_KEY } from "../../keys/key-format.ts";
import { AdminClient } from "../admin-client.ts";
import { describeMigration, migrateKeys } from "../commands/keys.ts";
import { importWrangler, runWrangler } from "../wrangler.ts";
import { seedDemo } from "./demo.ts";

export interface LocalGateway {
  persistTo: string;
  envFiles: string[];
  adminSecret: string;
}

/**
 * Migrates and seeds the local stores. The seeding goes through the admin API of a Worker that runs only for that, so
 * the real one never answers before its data is there. Resolves to whether the local key still works.
 */
export async function prepareStores(
  { persistTo, envFiles, adminSecret }: LocalGateway,
  demo: boolean,
): Promise<boolean> {
  const local = ["--local", "--persist-to", persistTo];
  await runWrangler(["d1", "migrations", "apply", "DB", ...local]);
  const owner = JSON.stringify({ email: "local@example.com", name: "Local developer" });
  await runWrangler(["kv", "key", "put", "--binding", "API_KEYS", LOCAL_KEY, owner, ...local]);

  const { unstable_startWorker: startWorker } = await importWrangler();
  const worker = await startWorker({
    envFiles,
    dev: {
      persist: persistTo,
      server: { hostname: "127.0.0.1", port: 0 },
      inspector: false,
      watch: false,
      logLevel: "error",
      remote: false,
    },
  });
  try {
    const admin = new AdminClient(await worker.url, adminSecret);
    const migration = await migrateKeys(admin);
    if (migration.migrated > 1 || migration.skipped.length > 0)
      console.log(describeMigration({ ...migration, migrated: migration.migrated - 1 }));
    // Seeding once keeps a restart from undoing what the developer has edited or deleted.
    const seeded = join(persistTo, "edgewicket-demo-seeded");
    if (demo && !existsSync(seeded)) {
      await seedDemo(admin);
      writeFileSync(seeded, "");
    }
    const probe = await fetch(new URL("/mcp", admin.url), { method: "POST", headers: { "X-API-Key": LOCAL_KEY } });
    return probe.status !== 401 && probe.status !== 403;
  } finally {
    await worker.dispose();
  }
}
