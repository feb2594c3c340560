import * as z from "zod";
import type { Context } from "../../library.ts";

const MAX_FILES = 100;

export const filesOutput = z.object({
  files: z
    .array(
      z.object({
        name: z.string(),
        content_type: z.string(),
        size: z.int(),
        url: z.string(),
        expires_at: z.string(),
      }),
    )
    .optional()
    .describe("Download links that need no key. Repeating a paid match is free, and gives fresh ones."),
  more_files: z.boolean().optional().describe(`The business has more than the ${MAX_FILES} files given.`),
});

export function filesFolder(profileId: string): string {
  return `private/businesses/${profileId}/`;
}

/** The files that an operator keeps for a business, which only a match reveals. */
export async function businessFiles({ assets }: Context, profileId: string): Promise<z.output<typeof filesOutput>> {
  const prefix = filesFolder(profileId);
  const { items, next_cursor } = await assets.list({ prefix, limit: MAX_FILES });
  const files = await Promise.all(
    items.map(async ({ path, content_type, size }) => {
      const { url, expires_at } = await assets.link(path);
      return { name: path.slice(prefix.length), content_type, size, url, expires_at };
    }),
  );
  return { files: files.length > 0 ? files : undefined, more_files: next_cursor ? true : undefined };
}
