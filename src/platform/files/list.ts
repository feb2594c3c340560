import * as z from "zod";
import { type Page, pageQuery } from "../paging.ts";
import type { Runtime } from "../runtime.ts";
import { describeObject, withBucket } from "./bucket.ts";
import { assetPath, assetPrefix, isPrivate } from "./path.ts";
import type { Asset } from "./protocol.ts";

/** Sorts after every character that a path can hold. */
const PAST_EVERY_NAME = "\u{10FFFF}";

export const assetsQuery = z.object({
  prefix: assetPrefix.optional(),
  /** The last path of the page before. */
  cursor: z.string().max(1100).optional(),
  limit: pageQuery.shape.limit,
});
export type AssetsQuery = Partial<z.output<typeof assetsQuery>>;

/** In the order of their paths. */
export function listAssets(runtime: Runtime, { prefix, cursor, limit = 100 }: AssetsQuery = {}): Promise<Page<Asset>> {
  const options: R2ListOptions = { prefix, include: ["httpMetadata", "customMetadata"] };
  return withBucket(runtime, async (bucket) => {
    let page = await bucket.list({ ...options, limit, startAfter: cursor });
    const objects = [...page.objects];
    // With metadata, R2 gives fewer than it is asked for.
    while (page.truncated && objects.length < limit) {
      page = await bucket.list({ ...options, limit: limit - objects.length, cursor: page.cursor });
      objects.push(...page.objects);
    }
    // Other tools can store what no path reaches, such as a marker for an empty folder.
    const files = objects.filter(({ key }) => assetPath.safeParse(key).success);
    return { items: files.map(describeObject), next_cursor: page.truncated ? objects.at(-1)?.key : undefined };
  });
}

/** Leaves out `private/`, whose names no cursor carries either, and steps over it however much it holds. */
export async function listPublicAssets(runtime: Runtime, query: AssetsQuery): Promise<Page<Asset>> {
  // A made-up cursor inside `private/` would tell, by the length of its page, which names sort after it.
  const cursor = query.cursor && isPrivate(query.cursor) ? pastPrivate(query.cursor) : query.cursor;
  const { items, next_cursor: last } = await listAssets(runtime, { ...query, cursor });
  const shown = items.filter(({ path }) => !isPrivate(path));
  if (last === undefined || !isPrivate(last)) return { items: shown, next_cursor: last };
  const rest = await listPublicAssets(runtime, { ...query, cursor: last });
  return { items: [...shown, ...rest.items], next_cursor: rest.next_cursor };
}

function pastPrivate(path: string): string {
  return path.slice(0, "private/".length) + PAST_EVERY_NAME;
}
