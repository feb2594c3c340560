import type { Hono } from "hono";
import type { AppEnv } from "../../../platform/runtime.ts";
import type { Catalog } from "../../../tools/catalog.ts";
import { sameOriginPosts } from "../../../ui/kit/guards.ts";
import { pageRoutes } from "../../../ui/kit/page-routes.ts";
import { chargesPage } from "./charges.tsx";
import { connectionRoutes } from "./connections.tsx";
import { credentialRoutes } from "./credentials.tsx";
import { creditPages } from "./credit.tsx";
import { keyRoutes } from "./key-routes.tsx";
import { overviewPage } from "./overview.tsx";
import { currentSession } from "./session.ts";
import { signedIn } from "./shell.tsx";
import { signInPage, signInRoutes } from "./sign-in.tsx";
import { sourceSignInRoutes } from "./source-sign-in.tsx";

export function accountRoutes(catalog: Catalog): Hono<AppEnv> {
  return pageRoutes({ label: "Go to your account", href: "/account" })
    .use("/account/*", sameOriginPosts)
    .get("/account", async (c) => {
      const session = await currentSession(c);
      return session ? overviewPage(c, session, catalog) : signInPage(c);
    })
    .get(
      "/account/charges",
      signedIn((c, session) => chargesPage(c, session, catalog)),
    )
    .route("/", signInRoutes)
    .route("/", creditPages)
    .route("/", keyRoutes)
    .route("/", credentialRoutes(catalog))
    .route("/", sourceSignInRoutes(catalog))
    .route("/", connectionRoutes);
}
