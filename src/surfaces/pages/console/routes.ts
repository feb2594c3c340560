import type { Hono, MiddlewareHandler } from "hono";
import { countPendingRequests } from "../../../builders/access/requests.ts";
import { countInDoubt } from "../../../builders/billing/ledger.ts";
import { countUnsent } from "../../../messaging/outbox-admin.ts";
import { HttpError } from "../../../platform/errors.ts";
import type { AppEnv, Runtime } from "../../../platform/runtime.ts";
import { countChanged } from "../../../sources/stored/live.ts";
import type { Catalog } from "../../../tools/catalog.ts";
import type { Pack } from "../../../tools/pack.ts";
import { ensureMigrated } from "../../../tools/pack-migrations.ts";
import { sameOriginPosts } from "../../../ui/kit/guards.ts";
import type { Link } from "../../../ui/kit/html.ts";
import { pageRoutes } from "../../../ui/kit/page-routes.ts";
import { auditPages } from "./audit.tsx";
import { builderPages } from "./builders.tsx";
import { creditPages } from "./credit.tsx";
import { filePages } from "./files.tsx";
import { keyPages } from "./keys.tsx";
import { ledgerPages } from "./ledger.tsx";
import { messagePages } from "./messages.tsx";
import { overviewPage } from "./overview.tsx";
import { requestPages } from "./requests.tsx";
import { requireSignIn, sessionRoutes } from "./session.tsx";
import { sourcePages } from "./sources/routes.ts";
import { upstreamPages } from "./upstreams.tsx";

interface Section extends Link {
  routes: Hono<AppEnv>;
  /** How many things there wait for the operator. */
  waiting?(runtime: Runtime): Promise<number>;
  pack?: Pack;
}

function sectionsOf(catalog: Catalog): Section[] {
  const { packs, scopes } = catalog;
  return [
    { label: "Overview", href: "/admin", routes: overviewPage },
    { label: "Requests", href: "/admin/requests", routes: requestPages, waiting: countPendingRequests },
    { label: "Builders", href: "/admin/builders", routes: keyPages(scopes).route("/", builderPages) },
    { label: "Ledger", href: "/admin/ledger", routes: ledgerPages, waiting: countInDoubt },
    { label: "Credit", href: "/admin/credit", routes: creditPages },
    ...packs.flatMap((pack) => (pack.console ? { ...pack.console, href: `/admin/packs/${pack.name}`, pack } : [])),
    { label: "Files", href: "/admin/files", routes: filePages },
    { label: "Sources", href: "/admin/sources", routes: sourcePages(catalog), waiting: countChanged },
    { label: "Upstreams", href: "/admin/upstreams", routes: upstreamPages(packs) },
    {
      label: "Messages",
      href: "/admin/messages",
      routes: messagePages,
      waiting: (runtime) => countUnsent(runtime).then(({ pending, failed }) => pending + failed),
    },
    { label: "Audit", href: "/admin/audit", routes: auditPages },
  ];
}

export function consoleRoutes(catalog: Catalog): Hono<AppEnv> {
  const sections = sectionsOf(catalog);
  const provideTabs: MiddlewareHandler<AppEnv> = (c, next) => {
    c.set("consoleTabs", () =>
      Promise.all(
        sections.map(async ({ label, href, waiting }) => ({ label, href, count: await waiting?.(c.env.runtime) })),
      ),
    );
    return next();
  };

  const routes = pageRoutes({ label: "Back to the console", href: "/admin" }).route("/admin", sessionRoutes);
  for (const { href, routes: pages, pack } of sections) {
    // Not all of /admin/*, which also holds the admin API, the request form's target and the approval links.
    const guarded = href === "/admin" ? href : `${href}/*`;
    routes.use(guarded, sameOriginPosts, requireSignIn, provideTabs);
    if (pack) routes.use(guarded, (c, next) => ensureMigrated(c.env.runtime, pack).then(next));
    routes.route(href, pages).all(guarded, () => {
      throw new HttpError(404, "The console has no such page.");
    });
  }
  return routes;
}
