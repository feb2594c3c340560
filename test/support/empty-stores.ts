import { applyD1Migrations, reset } from "cloudflare:test";
import { env } from "cloudflare:workers";

/** Leaves every store empty, and the database migrated. */
export async function emptyStores() {
  // An idle store has been evicted, and `reset` empties only those that are running.
  await Promise.all([
    ...[env.DB, env.EMPTY_DB].map((db) => db.prepare("SELECT 1").run()),
    ...[env.API_KEYS, env.SESSION_STORE].map((kv) => kv.get("wake")),
    env.ASSET_BUCKET.head("wake"),
  ]);
  await reset();
  await applyD1Migrations(env.DB, env.TEST_MIGRATIONS);
}
