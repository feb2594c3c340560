import { Hono, type MiddlewareHandler } from "hono";
import { RESOURCE_METADATA_PATH } from "../../builders/tokens/audience.ts";
import { HttpError } from "../../platform/errors.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { consentRoutes } from "./consent.ts";
import { endpointRoutes, SERVER_METADATA_PATH } from "./endpoints.ts";

/** A client that finds any OAuth metadata may drop its key and try to sign in, so with OAuth off there is none. */
const onlyWhenOn: MiddlewareHandler<AppEnv> = (c, next) => {
  if (c.env.runtime.settings.OAUTH) return next();
  throw new HttpError(
    404,
    "OAuth is off. Send a key in the Authorization header, or ask the operator to set OAUTH=true.",
  );
};

export function oauthRoutes(catalog: Catalog): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .use(`${RESOURCE_METADATA_PATH}/*`, onlyWhenOn)
    .use(SERVER_METADATA_PATH, onlyWhenOn)
    .use("/oauth/*", onlyWhenOn)
    .route("/", endpointRoutes(catalog))
    .route("/", consentRoutes(catalog));
}
