// Signed links: each is good for one path and one method, until it expires.
import * as z from "zod";
import { validated } from "../body.ts";
import { HttpError } from "../errors.ts";
import type { Runtime } from "../runtime.ts";
import { sign, verify } from "../signing.ts";
import { isoTime, SECOND_MS } from "../time.ts";
import { assetPath, encodePath } from "./path.ts";
import { type AssetLink, linkView, MIB } from "./protocol.ts";

const PURPOSE = "asset-link";
const MAX_LINK_SECONDS = 30 * 86_400;
const DEFAULT_UPLOAD_BYTES = 100 * MIB;

export const linkOptions = z
  .strictObject({
    path: assetPath,
    method: z.string().toUpperCase().pipe(linkView.shape.method).default("GET"),
    /** In seconds. */
    expires_in: z
      .int()
      .min(1)
      .max(MAX_LINK_SECONDS, `must be ${MAX_LINK_SECONDS} seconds (30 days) or less`)
      .default(3600),
    /** The largest file that an upload link takes. */
    max_bytes: z.int().min(0).optional(),
  })
  .refine(({ method, max_bytes }) => method === "PUT" || max_bytes === undefined, "max_bytes needs the method PUT.");
export type LinkOptions = z.input<typeof linkOptions>;

function signedText(method: string, path: string, query: URLSearchParams): string {
  return JSON.stringify([method, path, query.get("expires"), query.get("max_bytes")]);
}

/** `request` gives the gateway's address when PUBLIC_URL is not set. The file need not exist yet. */
export async function signAssetLink(runtime: Runtime, request: Request, options: LinkOptions): Promise<AssetLink> {
  const { path, method, expires_in, max_bytes = DEFAULT_UPLOAD_BYTES } = validated(options, linkOptions);
  const expires = Math.ceil(Date.now() / SECOND_MS) + expires_in;
  const query = new URLSearchParams({ expires: String(expires) });
  if (method === "PUT") query.set("max_bytes", String(max_bytes));
  query.set("signature", await sign(runtime.settings, PURPOSE, signedText(method, path, query)));
  return {
    url: `${runtime.publicUrl(request)}/assets/${encodePath(path)}?${query}`,
    method,
    expires_at: isoTime(expires * SECOND_MS),
  };
}

export function isLink(url: URL): boolean {
  return url.searchParams.has("signature");
}

/** Throws 403 unless the link allows this. Resolves to the size that it allows an upload. */
export async function checkLink(
  { settings }: Runtime,
  method: AssetLink["method"],
  path: string,
  { searchParams: query }: URL,
): Promise<{ maxBytes: number }> {
  if (!(await verify(settings, PURPOSE, signedText(method, path, query), query.get("signature") ?? ""))) {
    throw new HttpError(403, "This link is damaged, or was made for another path or method. Ask for a new one.");
  }
  const expiresAt = Number(query.get("expires")) * SECOND_MS;
  if (expiresAt <= Date.now()) {
    throw new HttpError(403, `This link expired at ${isoTime(expiresAt)}. Ask for a new one.`);
  }
  return { maxBytes: Number(query.get("max_bytes")) };
}
