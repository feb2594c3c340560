import { createHash } from "node:crypto";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { KEY_PREFIX, LOCAL_KEY } from "../../builders/keys/key-format.ts";
import { AdminClient } from "../admin-client.ts";
import { CommandError } from "../errors.ts";
import { describeMigration, migrateKeys } from "../keys.ts";
import { copyNewMigrations } from "../migrations.ts";
import { importWrangler } from "../wrangler.ts";
import { seedDemo } from "./demo.ts";
import { type LocalKv, withMigratedStores } from "./local-stores.ts";

export interface LocalGateway {
  persistTo: string;
  envFiles: string[];
  adminSecret: string;
}

/** Migrates and seeds the local stores. A restart with nothing to seed starts no Worker for it. */
export async function prepareStores(gateway: LocalGateway, demo: boolean): Promise<void> {
  for (const name of await copyNewMigrations()) console.log(`Added the gateway's new migration ${name}.`);
  const { addedLocalKey, hasPlainKeys } = await withMigratedStores(gateway.persistTo, async (keys) => ({
    addedLocalKey: await addLocalKey(keys),
    hasPlainKeys: (await keys.list({ prefix: KEY_PREFIX, limit: 1 })).keys.length > 0,
  }));
  // Seeding once keeps a restart from undoing what the developer has edited or deleted.
  const demoMark = join(gateway.persistTo, "edgewicket-demo-seeded");
  const needsDemo = demo && !existsSync(demoMark);
  if (!hasPlainKeys && !needsDemo) return;

  await withSeedingWorker(gateway, async (admin) => {
    const { migrated, skipped } = await migrateKeys(admin);
    const others = migrated - Number(addedLocalKey);
    if (others > 0 || skipped.length > 0) console.log(describeMigration({ migrated: others, skipped }));
    if (!needsDemo) return;
    await seedDemo(admin);
    writeFileSync(demoMark, "");
  });
}

/** Stores the key the plain way, for the gateway to rehash like any other. */
async function addLocalKey(keys: LocalKv): Promise<boolean> {
  if (await keys.get(`key:${createHash("sha256").update(LOCAL_KEY).digest("hex")}`)) return false;
  if (await keys.get(LOCAL_KEY)) return true;
  await keys.put(LOCAL_KEY, JSON.stringify({ email: "local@example.com", name: "Local developer" }));
  return true;
}

/** Seeding goes through a Worker on a port of its own, so the real one never answers before its data is there. */
async function withSeedingWorker(
  { persistTo, envFiles, adminSecret }: LocalGateway,
  seed: (admin: AdminClient) => Promise<void>,
): Promise<void> {
  const { unstable_DevEnv: DevEnv } = await importWrangler();
  const runtime = new DevEnv();
  // A Worker that fails to build or start is only announced, and a request to it would wait for a fix.
  const started = new Promise<void>((resolve, reject) => {
    runtime.once("reloadComplete", () => resolve());
    runtime.once("buildFailed", () => reject(new CommandError("The Worker could not be built.")));
    runtime.once("error", (fault) => reject(notStarted(fault)));
  });
  const starting = runtime
    .startWorker({
      envFiles,
      dev: {
        persist: persistTo,
        server: { hostname: "127.0.0.1", port: 0 },
        inspector: false,
        watch: false,
        logLevel: "error",
        remote: false,
      },
    })
    .catch((error: unknown) => Promise.reject(notStarted(error)));
  try {
    const [worker] = await Promise.all([starting, started]);
    await seed(new AdminClient(await worker.url, adminSecret));
  } finally {
    // Stopping a Worker that never started repeats the failure, which is already on its way out.
    await starting.then((worker) => worker.dispose()).catch(() => undefined);
  }
}

/** wrangler wraps a fault in others that say less. */
function notStarted(fault: unknown): CommandError {
  const { cause, message = fault }: { cause?: unknown; message?: unknown } = Object(fault);
  if (cause) return notStarted(cause);
  return new CommandError(`The Worker did not start. ${stripVTControlCharacters(String(message))}`);
}
