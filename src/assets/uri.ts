import { encodePath } from "../platform/files/path.ts";

/** The empty host keeps a client from lower-casing a path's first name. */
export const ASSET_URI_ROOT = "assets:///";

export function assetUri(path: string): string {
  return ASSET_URI_ROOT + encodePath(path);
}
