// Tells what a file is from its first bytes.
import { ToolError } from "../../tools/errors.ts";
import { essenceOf } from "./encoding.ts";

/** Each pattern matches the first bytes, in hex. */
const SIGNATURES: [hex: RegExp, type: string, extension: string][] = [
  [/^89504e47/, "image/png", "png"],
  [/^ffd8ff/, "image/jpeg", "jpg"],
  [/^474946383[79]61/, "image/gif", "gif"],
  [/^52494646.{8}57454250/, "image/webp", "webp"],
  [/^(49492a00|4d4d002a)/, "image/tiff", "tiff"],
  [/^255044462d/, "application/pdf", "pdf"],
  [/^52494646.{8}57415645/, "audio/wav", "wav"],
  [/^(4944330[234]|fff[b32])/, "audio/mpeg", "mp3"],
  [/^4f67675300/, "audio/ogg", "ogg"],
  [/^664c6143[08]0/, "audio/flac", "flac"],
  [/^504b0304/, "application/zip", "zip"],
  [/^1f8b08/, "application/gzip", "gz"],
];

export function sniff(bytes: Uint8Array): { type: string; extension: string } | undefined {
  const start = bytes.subarray(0, 12).toHex();
  const [, type, extension] = SIGNATURES.find(([signature]) => signature.test(start)) ?? [];
  return type && extension ? { type, extension } : undefined;
}

/** One of the `allowed` types, which may be ranges such as `image/*`. Undefined if only the caller can say which. */
export function labelFor(bytes: Uint8Array, allowed: readonly string[], chosen?: string): string | undefined {
  const isAllowed = (type: string): boolean =>
    allowed.map(essenceOf).some((range) => [essenceOf(type), type.replace(/\/.*/, "/*"), "*/*"].includes(range));
  if (chosen !== undefined) {
    if (/^[\w.+-]+\/[\w.+-]+(;[ -~]*)?$/.test(chosen) && isAllowed(chosen)) return chosen;
    throw new ToolError(`content_type must be a media type among ${allowed.join(", ")}.`);
  }
  const sniffed = sniff(bytes)?.type;
  if (sniffed && isAllowed(sniffed)) return sniffed;
  const concrete = allowed.filter((type) => !type.includes("*"));
  return concrete.find((type) => type.includes("octet-stream")) ?? (allowed.length === 1 ? concrete[0] : undefined);
}

/** Either alphabet, with or without padding, bare or as a `data:` URL. */
export function fromBase64(what: string, text: unknown): Uint8Array {
  try {
    // The decoder skips spaces, and would turn a sentence into other bytes. Wrapped base64 has them only beside line ends.
    if (typeof text === "string" && !/\w[ \t]+\w/.test(text.replace(/^data:[^,]*,/, ""))) {
      return Uint8Array.fromBase64(
        text
          .replace(/^data:[^,]*;base64,/, "")
          .replaceAll("-", "+")
          .replaceAll("_", "/"),
      );
    }
  } catch {
    // Refused below.
  }
  throw new ToolError(`${what} must be given in base64.`);
}
