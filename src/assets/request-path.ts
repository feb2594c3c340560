import { validated } from "../platform/body.ts";
import { HttpError } from "../platform/errors.ts";
import { assetPath, percentDecoded } from "../platform/files/path.ts";

/**
 * The file that a URL names after its first `depth` segments. It is read from the URL itself, since the router's
 * own path is already partly decoded, and decoding twice would confuse `%2F` with `%252F`.
 */
export function pathIn(url: URL, depth: number): string {
  const encoded = url.pathname.split("/").slice(depth + 1);
  const path = percentDecoded(encoded.join("/"));
  if (path === undefined) throw new HttpError(400, "The path is not percent-encoded UTF-8. Write a % as %25.");
  return validated(path, assetPath);
}
