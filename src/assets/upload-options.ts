// What an uploader says about a file, in the request's headers.
import * as z from "zod";
import { validated } from "../platform/body.ts";
import { HttpError } from "../platform/errors.ts";
import { percentDecoded } from "../platform/files/path.ts";
import { METADATA_HEADER, METADATA_NAME, SHA256_HEADER } from "../platform/files/protocol.ts";

const MAX_METADATA_BYTES = 2048;
const MAX_HEADER_LENGTH = 500;

export interface Checksum {
  algorithm: "SHA-256" | "MD5";
  hex: string;
}

export interface UploadOptions {
  /** The type is guessed from the path when it is left out. */
  http?: R2HTTPMetadata;
  metadata?: Record<string, string>;
  checksum?: Checksum;
}

const base64Digest = (pattern: RegExp, rule: string): z.ZodType<string> =>
  z
    .string()
    .regex(pattern, rule)
    .transform((text) => Uint8Array.fromBase64(pattern.exec(text)?.[1] ?? "").toHex());
const storedHeader = z.string().max(MAX_HEADER_LENGTH).optional();

const uploadHeaders = z.object({
  "Content-Type": storedHeader,
  "Content-Encoding": storedHeader,
  "Content-Disposition": storedHeader,
  "Content-Language": storedHeader,
  "Cache-Control": storedHeader,
  [SHA256_HEADER]: z.hash("sha256", { error: "must be 64 hex digits" }).toLowerCase().optional(),
  "Content-Digest": base64Digest(/\bsha-256=:([a-z\d+/]{43}=):/i, "must hold sha-256=:BASE64:").optional(),
  "Content-MD5": base64Digest(/^([a-z\d+/]{22}==)$/i, "must be an MD5 digest in base64").optional(),
});

export function readUploadOptions(headers: Headers): UploadOptions {
  const named = Object.keys(uploadHeaders.shape).map((name) => [name, headers.get(name) || undefined]);
  const given = validated(Object.fromEntries(named), uploadHeaders);
  const sha256 = given[SHA256_HEADER] ?? given["Content-Digest"];
  const md5 = given["Content-MD5"];
  return {
    http: {
      contentType: statedType(given["Content-Type"]),
      contentEncoding: given["Content-Encoding"],
      contentDisposition: given["Content-Disposition"],
      contentLanguage: given["Content-Language"],
      cacheControl: given["Cache-Control"],
    },
    metadata: readMetadata(headers),
    checksum: sha256 ? { algorithm: "SHA-256", hex: sha256 } : md5 ? { algorithm: "MD5", hex: md5 } : undefined,
  };
}

function statedType(contentType: string | undefined): string | undefined {
  if (contentType && /^multipart\/form-data/i.test(contentType)) {
    throw new HttpError(415, "Send the file itself as the body, not a form. With curl, use -T FILE.");
  }
  // What curl sends with --data-binary when it is told nothing.
  return contentType === "application/x-www-form-urlencoded" ? undefined : contentType;
}

function readMetadata(headers: Headers): Record<string, string> {
  const entries = [...headers]
    .filter(([name]) => name.startsWith(METADATA_HEADER))
    .map(([name, value]): [string, string] => [name.slice(METADATA_HEADER.length), percentDecoded(value) ?? value]);
  if (entries.some(([name]) => !METADATA_NAME.test(name))) {
    throw new HttpError(400, "A metadata name is up to 64 letters, digits, _ or -, starting with a letter or a digit.");
  }
  if (new Blob(entries.flat()).size > MAX_METADATA_BYTES) {
    throw new HttpError(400, `A file's metadata is limited to ${MAX_METADATA_BYTES} bytes in all.`);
  }
  return Object.fromEntries(entries);
}
