// Written by hand because FormData can label only files, and a document may give any part a type.
import { BYTES_TYPE, type Encoding, encodingFor, formatOf, JSON_TYPE } from "./encoding.ts";
import { fromBase64, labelFor, sniff } from "./file-types.ts";
import { asMediaType, asText, hasFields, isPresent, pairsOf, verbatim } from "./styles.ts";

interface Part {
  name: string;
  content: string | Uint8Array;
  type?: string;
  filename?: string;
}

export function multipartBody(
  type: string,
  fields: readonly [string, unknown][],
  encodings: Record<string, Encoding>,
): { type: string; content: Uint8Array } {
  const boundary = `edgewicket-${crypto.randomUUID()}`;
  const parts = fields.flatMap(([name, value]) => partsOf(name, value, encodingFor(encodings, name) ?? {}));
  const pieces = parts.flatMap((part) => [`--${boundary}\r\n${headersOf(part)}\r\n\r\n`, part.content, "\r\n"]);
  return { type: `${type}; boundary=${boundary}`, content: concatenated([...pieces, `--${boundary}--\r\n`]) };
}

function partsOf(name: string, value: unknown, encoding: Encoding): Part[] {
  const { style, explode, media_type, file } = encoding;
  if (!isPresent(value)) return [];
  if (!file && (style !== undefined || explode !== undefined)) {
    return pairsOf(name, value, encoding, verbatim).map(([key, content]) => ({ name: key, content }));
  }
  const types = media_type?.split(",").map((type) => type.trim());
  const declared = types?.find((type) => !type.includes("*") && /^[ -~]+$/.test(type));
  if (!file && declared && formatOf(declared) === "json") {
    return [{ name, type: declared, content: asMediaType(value, declared) }];
  }
  return [value]
    .flat()
    .filter(isPresent)
    .map((item) => {
      const isFile = hasFields(item) ? typeof item.data === "string" : file === "always" && typeof item === "string";
      if (file && isFile) return filePart(name, hasFields(item) ? item : { data: item }, types);
      const isStructured = hasFields(item) || Array.isArray(item);
      return { name, content: asText(item), type: isStructured ? JSON_TYPE : file ? undefined : declared };
    });
}

function filePart(name: string, { data, filename, content_type }: Record<string, unknown>, types = ["*/*"]): Part {
  const content = fromBase64(name, data);
  const chosen = typeof content_type === "string" ? content_type : undefined;
  // Many APIs go by the extension.
  const extension = sniff(content)?.extension;
  return {
    name,
    content,
    // The documents that say "any bytes" this way still want to be told what they are.
    type: labelFor(content, types.join() === BYTES_TYPE && chosen ? ["*/*"] : types, chosen) ?? BYTES_TYPE,
    filename:
      typeof filename === "string" && filename
        ? filename
        : `${name.replace(/\W+$/, "")}${extension ? `.${extension}` : ""}`,
  };
}

function headersOf({ name, filename, type }: Part): string {
  // As browsers escape them, and the backslash too, which some parsers take to escape the closing quote.
  const quoted = (text: string): string => `"${text.replace(/["\\\r\n]/g, encodeURIComponent)}"`;
  const file = filename === undefined ? "" : `; filename=${quoted(filename)}`;
  return `Content-Disposition: form-data; name=${quoted(name)}${file}${type ? `\r\nContent-Type: ${type}` : ""}`;
}

function concatenated(pieces: readonly (string | Uint8Array)[]): Uint8Array {
  const encoder = new TextEncoder();
  const chunks = pieces.map((piece) => (typeof piece === "string" ? encoder.encode(piece) : piece));
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    whole.set(chunk, offset);
    offset += chunk.length;
  }
  return whole;
}
