import * as z from "zod";
import { type Asset, assetView } from "../../platform/files/protocol.ts";
import { type AdminClient, queryString } from "../admin-client.ts";

export function listRemote(admin: AdminClient, prefix?: string): Promise<Asset[]> {
  return admin.list("assets", "assets", assetView, { prefix });
}

/** A path sorts before every longer one that starts with it, so one row of the list settles this. */
export async function findRemote(admin: AdminClient, path: string): Promise<Asset | undefined> {
  const page = z.object({ assets: z.array(assetView) });
  const { assets } = await admin.json("GET", `assets?${queryString({ prefix: path, limit: 1 })}`, page);
  return assets.find((asset) => asset.path === path);
}
