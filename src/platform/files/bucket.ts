// The R2 bucket, with its objects and its failures in the gateway's own terms.
import { binding } from "../env.ts";
import { HttpError, UnavailableError } from "../errors.ts";
import type { Runtime } from "../runtime.ts";
import { guessContentType } from "./content-type.ts";
import { type Asset, METADATA_NAME } from "./protocol.ts";

/** R2 keeps no checksum of a file that came in parts. The dot keeps this name apart from an uploader's metadata. */
export const SHA256_METADATA = "edgewicket.sha256";

export const BAD_DIGEST_MESSAGE = "What arrived does not match its checksum, so it was not stored. Send it again.";
const UNEVEN_PARTS = "Every part but the last must be of one size, and 5 MiB or more.";

/** R2's error codes for what the caller got wrong. */
const REFUSALS: Record<string, [status: number, message: string]> = {
  10011: [400, UNEVEN_PARTS],
  10024: [404, "No such upload is under way. It was completed or cancelled, or it expired. Start again."],
  10025: [400, "A listed part was never stored. Give the etag of each part, in order."],
  10037: [400, BAD_DIGEST_MESSAGE],
  10048: [400, UNEVEN_PARTS],
};

export async function withBucket<T>({ env }: Runtime, work: (bucket: R2Bucket) => Promise<T>): Promise<T> {
  try {
    return await work(binding(env, "ASSET_BUCKET"));
  } catch (error) {
    if (error instanceof HttpError) throw error;
    const refusal = REFUSALS[/\((\d+)\)$/.exec(String(error))?.[1] ?? ""];
    if (refusal) throw new HttpError(...refusal);
    throw new UnavailableError("The file store (ASSET_BUCKET) is unavailable. Try again shortly.", error);
  }
}

export function noSuchFile(): HttpError {
  return new HttpError(404, "No file has that path.");
}

export function describeObject(object: R2Object): Asset {
  const { key, httpMetadata = {}, customMetadata = {} } = object;
  return {
    path: key,
    size: object.size,
    content_type: httpMetadata.contentType ?? guessContentType(key),
    content_encoding: httpMetadata.contentEncoding,
    content_disposition: httpMetadata.contentDisposition,
    cache_control: httpMetadata.cacheControl,
    etag: object.httpEtag,
    sha256: object.checksums.toJSON().sha256 ?? customMetadata[SHA256_METADATA],
    uploaded_at: object.uploaded.toISOString(),
    metadata: Object.fromEntries(Object.entries(customMetadata).filter(([name]) => METADATA_NAME.test(name))),
  };
}
