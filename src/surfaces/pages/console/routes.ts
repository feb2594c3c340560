import type { Hono, MiddlewareHandler } from "hono";
import { HttpError } from "../../../platform/errors.ts";
import type { AppEnv, Runtime } from "../../../platform/runtime.ts";
import type { Pack } from "../../../tools/pack.ts";
import { ensureMigrated } from "../../../tools/pack-migrations.ts";
import { sameOriginPosts } from "../../../ui/kit/guards.ts";
import type { Link } from "../../../ui/kit/html.ts";
import { pageRoutes } from "../../../ui/kit/page-routes.ts";
import { requireSignIn, sessionRoutes } from "./session.tsx";

export interface Section extends Link {
  load(): Promise<Hono<AppEnv>>;
  /** How many things there wait for the operator. */
  waiting?(runtime: Runtime): Promise<number>;
  pack?: Pack;
}

/** One section's pages, behind the sign-in, with a tab for each of `sections`. */
export async function sectionRoutes(
  { href, load, pack }: Section,
  sections: readonly Section[],
): Promise<Hono<AppEnv>> {
  const provideTabs: MiddlewareHandler<AppEnv> = (c, next) => {
    c.set("consoleTabs", () =>
      Promise.all(
        sections.map(async ({ label, href, waiting }) => ({ label, href, count: await waiting?.(c.env.runtime) })),
      ),
    );
    return next();
  };

  const routes = pageRoutes({ label: "Back to the console", href: "/admin" });
  const isHome = href === "/admin";
  if (isHome) routes.route(href, sessionRoutes);
  // Not all of /admin/*, which also holds the sign-in.
  const guarded = isHome ? href : `${href}/*`;
  routes.use(guarded, sameOriginPosts, requireSignIn, provideTabs);
  if (pack) routes.use(guarded, (c, next) => ensureMigrated(c.env.runtime, pack).then(next));
  return routes.route(href, await load()).all(guarded, () => {
    throw new HttpError(404, "The console has no such page.");
  });
}
