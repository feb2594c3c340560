import { Hono } from "hono";
import { bearerToken, unauthorized } from "../../builders/keys/authenticate.ts";
import { sameSecret } from "../../platform/digest.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import type { Pack } from "../../tools/pack.ts";
import { ensureMigrated } from "../../tools/pack-migrations.ts";

/** Puts each feature's admin routes behind ADMIN_SECRET. No builder's key opens them, whatever its scopes. */
export function adminApi(features: readonly Hono<AppEnv>[], packs: readonly Pack[]): Hono<AppEnv> {
  const api = new Hono<AppEnv>().use(async (c, next) => {
    const given = bearerToken(c.req.raw.headers) ?? "";
    if (!(await sameSecret(given, c.env.runtime.settings.ADMIN_SECRET))) throw unauthorized();
    await next();
    c.header("Cache-Control", "no-store");
  });
  for (const routes of features) api.route("/", routes);
  // After the gateway's own routes, so that a pack whose migration fails cannot lock the operator out of them.
  for (const pack of packs) {
    if (pack.admin) api.use((c, next) => ensureMigrated(c.env.runtime, pack).then(next)).route("/", pack.admin);
  }
  return api;
}
