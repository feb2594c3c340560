// The files outside `private/`, as MCP resources.

import { describeObject, withBucket } from "../platform/files/bucket.ts";
import { isTextual } from "../platform/files/content-type.ts";
import { type AssetsQuery, listPublicAssets } from "../platform/files/list.ts";
import { assetPath, assetPrefix, isPrivate } from "../platform/files/path.ts";
import { type Asset, formatBytes } from "../platform/files/protocol.ts";
import type { Context } from "../tools/context.ts";
import type { Pack } from "../tools/pack.ts";
import { defineResourceTemplate, ResourceContents, type ResourcePage, toContents } from "../tools/resource.ts";
import { MAX_RESULT_CHARACTERS } from "../tools/result.ts";
import { ASSET_URI_ROOT, assetUri } from "./uri.ts";

const MAX_INLINE_BLOB_BYTES = 256 * 1024;
/** One more than a completion may hold, so that the client is told when there are more. */
const COMPLETIONS_FETCHED = 101;

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Clients pick a viewer by comparing the bare type. */
function bareType({ content_type }: Asset): string {
  return content_type.replace(/\s*;.*/, "");
}

async function visibleFiles({ runtime }: Context, query: AssetsQuery): ReturnType<typeof listPublicAssets> {
  return runtime.env.ASSET_BUCKET ? listPublicAssets(runtime, query) : { items: [] };
}

async function list(context: Context, cursor?: string): Promise<ResourcePage> {
  const { items, next_cursor } = await visibleFiles(context, { cursor });
  const resources = items.map((asset) => ({
    uri: assetUri(asset.path),
    name: asset.path,
    title: asset.metadata.title,
    description: asset.metadata.description,
    mimeType: bareType(asset),
    size: asset.size,
  }));
  return { resources, nextCursor: next_cursor };
}

async function completePath(typed: string, context: Context): Promise<string[]> {
  const prefix = assetPrefix.safeParse(typed).data;
  if (prefix === undefined || isPrivate(prefix)) return [];
  const { items } = await visibleFiles(context, { prefix, limit: COMPLETIONS_FETCHED });
  return items.map(({ path }) => path);
}

async function read(
  given: Record<string, string>,
  context: Context,
  uri: string,
): Promise<ResourceContents | undefined> {
  const path = assetPath.safeParse(given.path).data;
  if (path === undefined || isPrivate(path)) return undefined;
  const object = await withBucket(context.runtime, (bucket) => bucket.get(path));
  if (!object) return undefined;

  const asset = describeObject(object);
  const textual = isTextual(asset.content_type);
  // A compressed file's bytes are not of its type until an HTTP client has unpacked them.
  if (!asset.content_encoding && asset.size <= (textual ? MAX_RESULT_CHARACTERS : MAX_INLINE_BLOB_BYTES)) {
    const bytes = await object.bytes();
    return new ResourceContents(toContents(uri, bareType(asset), textual ? textIfUtf8(bytes) : bytes));
  }
  await object.body.cancel();
  const { url, expires_at } = await context.assets.link(path);
  const note = `${path} (${bareType(asset)}, ${formatBytes(asset.size)}). Download it before ${expires_at}; no key is needed.`;
  return new ResourceContents(toContents(uri, "text/uri-list", `# ${note}\r\n${url}\r\n`));
}

function textIfUtf8(bytes: Uint8Array): string | Uint8Array {
  try {
    return utf8.decode(bytes);
  } catch {
    return bytes;
  }
}

export const assetsPack: Pack = {
  name: "assets",
  description: "The gateway's files.",
  advertised: false,
  resourceTemplates: [
    defineResourceTemplate({
      uriTemplate: `${ASSET_URI_ROOT}{+path}`,
      name: "file",
      title: "File",
      description: "A file that the operator offers. A small one comes inline, and a large one as a download link.",
      list,
      read,
      complete: { path: completePath },
    }),
  ],
};
