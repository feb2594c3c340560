// `/assets/<path>`, for a key or a signed link.
import { type Context, Hono, type MiddlewareHandler } from "hono";
import { cors } from "hono/cors";
import { timed } from "../builders/authenticated-request.ts";
import { identify } from "../builders/identify.ts";
import { admit } from "../builders/metering/admit.ts";
import { HttpError } from "../platform/errors.ts";
import { checkLink, isLink } from "../platform/files/links.ts";
import { isPrivate } from "../platform/files/path.ts";
import { checkOrigin } from "../platform/origin.ts";
import type { AppEnv } from "../platform/runtime.ts";
import { requireScope } from "../tools/catalog.ts";
import { recorded } from "../tools/record.ts";
import { receiveAsset } from "./changes.ts";
import { downloadAsset } from "./download.ts";
import { pathIn } from "./request-path.ts";

const METHODS = ["GET", "HEAD", "PUT", "OPTIONS"];

const allowedOrigins = checkOrigin(METHODS.join(", "));
const anyOrigin: MiddlewareHandler<AppEnv> = cors({ allowMethods: METHODS, exposeHeaders: ["*"], maxAge: 7200 });
/** A link is its own permission, so any page that holds one may use it. */
const origins: MiddlewareHandler<AppEnv> = (c, next) =>
  (isLink(new URL(c.req.url)) ? anyOrigin : allowedOrigins)(c, next);

async function download(c: Context<AppEnv>): Promise<Response> {
  const { runtime } = c.env;
  const request = c.req.raw;
  const url = new URL(request.url);
  if (isLink(url)) {
    const path = pathIn(url, 1);
    await checkLink(runtime, "GET", path, url);
    return downloadAsset(runtime, request, path);
  }

  const authed = await identify(runtime, request);
  admit(authed, { requests: 1, calls: 1 });
  return timed(authed, () =>
    recorded(authed, "assets:download", async () => {
      requireScope(authed, { scope: "assets:read" });
      const path = pathIn(url, 1);
      if (isPrivate(path)) throw new HttpError(403, "Files under private/ are served only by signed link.");
      return { value: await downloadAsset(runtime, request, path) };
    }),
  );
}

async function upload(c: Context<AppEnv>): Promise<Response> {
  const { runtime } = c.env;
  const url = new URL(c.req.url);
  if (!isLink(url)) {
    throw new HttpError(403, "An upload needs a signed upload link. Operators use PUT /admin/api/assets/<path>.");
  }
  const path = pathIn(url, 1);
  const { maxBytes } = await checkLink(runtime, "PUT", path, url);
  return c.json(await receiveAsset(runtime, "link", path, c.req.raw, maxBytes), 201);
}

export const assetRoutes = new Hono<AppEnv>()
  .use("/assets/*", origins)
  .get("/assets/*", download)
  .put("/assets/*", upload)
  .all("/assets/*", () => {
    throw new HttpError(405, "This route takes GET, HEAD and PUT.", { headers: { Allow: METHODS.join(", ") } });
  });
