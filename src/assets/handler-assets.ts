import type { Page } from "../platform/paging.ts";
import type { Runtime } from "../platform/runtime.ts";
import { type LinkTerms, signAssetLink } from "./links.ts";
import { type AssetsQuery, listAssets } from "./list.ts";
import type { Asset, AssetLink } from "./protocol.ts";

/** The gateway's files, as a handler reaches them. `private/` is included: the handler decides who gets a link. */
export interface HandlerAssets {
  /** Empty on a gateway that has no bucket. */
  list(query?: AssetsQuery): Promise<Page<Asset>>;
  /** For download, and good for an hour, unless `terms` say otherwise. */
  link(path: string, terms?: Omit<LinkTerms, "path">): Promise<AssetLink>;
}

export function handlerAssets(runtime: Runtime, request: Request): HandlerAssets {
  return {
    list: async (query) => (runtime.env.ASSET_BUCKET ? listAssets(runtime, query) : { items: [] }),
    link: (path, terms) => signAssetLink(runtime, request, { ...terms, path }),
  };
}
