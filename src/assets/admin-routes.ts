import { type Context, Hono } from "hono";
import { readJson, readQuery } from "../platform/body.ts";
import { linkOptions } from "../platform/files/links.ts";
import { assetsQuery, listAssets } from "../platform/files/list.ts";
import type { AppEnv } from "../platform/runtime.ts";
import { deleteAsset, issueAssetLink, receiveAsset } from "./changes.ts";
import { downloadAsset } from "./download.ts";
import { adminPath, multipartRoutes } from "./multipart-routes.ts";

/** As opaque bytes, so that nothing on the way compresses a text file or unpacks a gzip one. */
async function storedBytes(c: Context<AppEnv>): Promise<Response> {
  const response = await downloadAsset(c.env.runtime, c.req.raw, adminPath(c));
  response.headers.set("Content-Type", "application/octet-stream");
  response.headers.delete("Content-Encoding");
  return response;
}

export const assetAdminRoutes = new Hono<AppEnv>()
  .get("/assets", async (c) => {
    const { items, next_cursor } = await listAssets(c.env.runtime, readQuery(c.req.raw, assetsQuery));
    return c.json({ assets: items, next_cursor });
  })
  .get("/assets/*", storedBytes)
  .put("/assets/*", async (c) => c.json(await receiveAsset(c.env.runtime, "admin", adminPath(c), c.req.raw), 201))
  .delete("/assets/*", async (c) => c.json(await deleteAsset(c.env.runtime, "admin", adminPath(c))))
  .post("/asset-links", async (c) =>
    c.json(await issueAssetLink(c.env.runtime, "admin", c.req.raw, await readJson(c.req.raw, linkOptions))),
  )
  .route("/", multipartRoutes);
