import { type LinkOptions, signAssetLink } from "../platform/files/links.ts";
import { type AssetsQuery, listAssets } from "../platform/files/list.ts";
import type { Asset, AssetLink } from "../platform/files/protocol.ts";
import type { Page } from "../platform/paging.ts";
import type { Runtime } from "../platform/runtime.ts";

/** The gateway's files, as a handler reaches them. `private/` is included: the handler decides who gets a link. */
export interface HandlerAssets {
  /** Empty on a gateway that has no bucket. */
  list(query?: AssetsQuery): Promise<Page<Asset>>;
  /** For download, and good for an hour, unless `terms` say otherwise. */
  link(path: string, options?: Omit<LinkOptions, "path">): Promise<AssetLink>;
}

export function handlerAssets(runtime: Runtime, request: Request): HandlerAssets {
  return {
    list: async (query) => (runtime.env.ASSET_BUCKET ? listAssets(runtime, query) : { items: [] }),
    link: (path, options) => signAssetLink(runtime, request, { ...options, path }),
  };
}
