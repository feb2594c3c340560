// A file's path, which is also its key in the bucket. Shared with the CLI, so it uses nothing from the Workers runtime.
import * as z from "zod";

/** R2's limit for a key. */
const MAX_PATH_BYTES = 1024;
const UNUSABLE_CHARACTER = /[\\\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Noncharacter_Code_Point}]/u;

const encoder = new TextEncoder();

/** The start of a path. macOS spells an accent as two characters and most systems as one; both name the same file. */
export const assetPrefix = z
  .string()
  .normalize("NFC")
  .refine((path) => !UNUSABLE_CHARACTER.test(path), "A path cannot hold a backslash or a control character.")
  .refine((path) => encoder.encode(path).length <= MAX_PATH_BYTES, `A path is limited to ${MAX_PATH_BYTES} bytes.`);

/** Each file has one path, so no other spelling can slip past a check on it. */
export const assetPath = assetPrefix.refine(
  (path) => path.split("/").every((name) => name !== "" && name !== "." && name !== ".."),
  'A path is names joined by single slashes, as in docs/guide.pdf. No name can be empty, "." or "..".',
);

/** In any case, since whoever names a folder `Private` means it. */
export function isPrivate(path: string): boolean {
  return /^private\//i.test(path);
}

export function encodePath(path: string): string {
  // Brackets, quotes and stars are legal in a URL, but end a link in Markdown or a word in a shell.
  const escaped = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(path)
    .replaceAll("%2F", "/")
    .replace(/[!'()*]/g, escaped);
}

/** Decodes once. A `%` that starts no escape stands for itself, as curl sends it. Undefined if it is not UTF-8. */
export function percentDecoded(text: string): string | undefined {
  try {
    return decodeURIComponent(text.replace(/%(?![\da-f]{2})/gi, "%25"));
  } catch {
    return undefined;
  }
}
