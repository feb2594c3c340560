import { Hono } from "hono";
import { bearerToken, unauthorized } from "../../builders/keys/authenticate.ts";
import { sameSecret } from "../../platform/digest.ts";
import type { LazyRoutes } from "../../platform/feature.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import type { Pack } from "../../tools/pack.ts";
import { ensureMigrated } from "../../tools/pack-migrations.ts";

const BASE = "/admin/api";

/** Packs may have admin routes at any path, so theirs follow each feature's, and stand alone at every other path. */
export function adminRoutes(features: readonly LazyRoutes[], packs: readonly Pack[]): LazyRoutes[] {
  return [...new Set(["", ...features.flatMap(({ paths }) => paths)])].map((path) => ({
    paths: [BASE + path],
    async load() {
      const owners = await Promise.all(features.filter(({ paths }) => paths.includes(path)).map(({ load }) => load()));
      return new Hono<AppEnv>().route(BASE, adminApi(owners, packs));
    },
  }));
}

/** Puts each feature's admin routes behind ADMIN_SECRET. No builder's key opens them, whatever its scopes. */
function adminApi(features: readonly Hono<AppEnv>[], packs: readonly Pack[]): Hono<AppEnv> {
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
