export { deleteAsset, putAsset } from "./changes.ts";
export type { HandlerAssets } from "./handler-assets.ts";
export type { Asset, AssetLink } from "./protocol.ts";
