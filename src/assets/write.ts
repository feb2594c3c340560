// Ways to get bytes into the bucket. In each, the earlier file stays whole until the new one is complete and checked.
import { HttpError } from "../platform/errors.ts";
import { BAD_DIGEST_MESSAGE, SHA256_METADATA } from "../platform/files/bucket.ts";
import { guessContentType } from "../platform/files/content-type.ts";
import { formatBytes, PART_BYTES } from "../platform/files/protocol.ts";
import { logFault } from "../platform/log.ts";
import type { Checksum, UploadOptions } from "./upload-options.ts";

export function storedWith(path: string, { http, metadata, checksum }: UploadOptions): R2MultipartOptions {
  return {
    httpMetadata: { ...http, contentType: http?.contentType || guessContentType(path) },
    customMetadata: { ...metadata, ...(checksum?.algorithm === "SHA-256" && { [SHA256_METADATA]: checksum.hex }) },
  };
}

export function tooLarge(maxBytes: number): HttpError {
  return new HttpError(413, `The upload is over the limit of ${formatBytes(maxBytes)} (${maxBytes} bytes).`);
}

export function assertDigest(digest: ArrayBuffer, { hex }: Checksum): void {
  if (new Uint8Array(digest).toHex() !== hex) throw new HttpError(400, BAD_DIGEST_MESSAGE);
}

/** For a body whose length the runtime knows. R2 verifies the checksum. */
export function writeWhole(
  bucket: R2Bucket,
  path: string,
  body: ReadableStream | Blob | Uint8Array | null,
  options: UploadOptions,
): Promise<R2Object> {
  const { checksum } = options;
  const digest = checksum && (checksum.algorithm === "MD5" ? { md5: checksum.hex } : { sha256: checksum.hex });
  return bucket.put(path, body, { ...storedWith(path, options), ...digest });
}

/** For a body of unknown length, which R2 does not take. One part is in memory at a time. */
export async function writeChunked(
  bucket: R2Bucket,
  path: string,
  body: ReadableStream<Uint8Array>,
  options: UploadOptions,
  maxBytes: number,
): Promise<R2Object> {
  const { checksum } = options;
  let upload: R2MultipartUpload | undefined;
  let hasher: DigestStream | undefined;
  const parts: R2UploadedPart[] = [];
  try {
    for await (const part of inParts(body, maxBytes)) {
      if (!upload && part.length < PART_BYTES) return await writeWhole(bucket, path, part, options);
      upload ??= await bucket.createMultipartUpload(path, storedWith(path, options));
      hasher ??= checksum && new crypto.DigestStream(checksum.algorithm);
      if (hasher) await new Blob([part]).stream().pipeTo(hasher, { preventClose: true });
      parts.push(await upload.uploadPart(parts.length + 1, part));
    }
    if (!upload) return await writeWhole(bucket, path, null, options);
    if (hasher && checksum) {
      await hasher.close();
      assertDigest(await hasher.digest, checksum);
    }
    return await upload.complete(parts);
  } catch (error) {
    await upload?.abort().catch((failure) => logFault("upload_abort_failed", failure));
    throw error;
  }
}

/** Parts of PART_BYTES, then what is left over. Each is overwritten by the next. */
async function* inParts(body: ReadableStream<Uint8Array>, maxBytes: number): AsyncGenerator<Uint8Array> {
  const part = new Uint8Array(PART_BYTES);
  let filled = 0;
  let total = 0;
  for await (let chunk of body) {
    total += chunk.length;
    if (total > maxBytes) throw tooLarge(maxBytes);
    while (filled + chunk.length >= PART_BYTES) {
      part.set(chunk.subarray(0, PART_BYTES - filled), filled);
      chunk = chunk.subarray(PART_BYTES - filled);
      filled = 0;
      yield part;
    }
    part.set(chunk, filled);
    filled += chunk.length;
  }
  if (filled > 0) yield part.subarray(0, filled);
}
