import { stringifyJson } from "../../platform/json.ts";
import { ToolError } from "../../tools/errors.ts";
import { type BodyFormat, BYTES_TYPE, type Encoding, encodingFor } from "./encoding.ts";
import { fromBase64, labelFor } from "./file-types.ts";
import { multipartBody } from "./multipart.ts";
import { asText, hasFields, type Pair, pairsOf, percentEncode } from "./styles.ts";

export interface RequestBody {
  type: string;
  content: string | Uint8Array;
}

export interface BodyEncoding {
  media_type: string;
  format: BodyFormat;
  /** By field, for a form or a multipart body. */
  encoding?: Record<string, Encoding>;
  /** The types that bytes may be labelled with, where there is a choice. */
  media_types?: string[];
}

/** `chosenType` is the caller's label for bytes. */
export function encodeBody(how: BodyEncoding, value: unknown, chosenType?: string): RequestBody | undefined {
  const { media_type: type, format, encoding = {} } = how;
  if (value === undefined) return undefined;
  switch (format) {
    case "json":
      return { type, content: stringifyJson(value) };
    case "text":
      return { type, content: inCharset(asText(value), type) };
    case "lines":
      return { type, content: typeof value === "string" ? value : linesOf(type, [value].flat()) };
    case "form":
      return { type, content: typeof value === "string" ? value : formOf(fieldsOf(value), encoding) };
    case "multipart":
      return multipartBody(type, fieldsOf(value), encoding);
    case "bytes": {
      const content = fromBase64("The body", value);
      const label = labelFor(content, how.media_types ?? [type], chosenType);
      if (label === undefined && type !== "*/*")
        throw new ToolError(`Give content_type, as one of ${how.media_types}.`);
      return { type: label ?? BYTES_TYPE, content };
    }
  }
}

/** A string is sent as UTF-8, which a server that is told of another charset would read as other letters. */
function inCharset(text: string, type: string): string | Uint8Array {
  const charset = /charset="?([\w-]+)/i.exec(type)?.[1];
  if (charset === undefined || /^utf-?8$/i.test(charset)) return text;
  const isLatin1 = /^(iso[-_]?8859-1|latin-?1|windows-1252)$/i.test(charset);
  const [letter] = (isLatin1 ? /[^\p{ASCII}\xa0-\xff]/u : /\P{ASCII}/u).exec(text) ?? [];
  if (letter) throw new ToolError(`The API takes its body as ${charset}, in which ${letter} cannot be sent.`);
  return isLatin1 ? Uint8Array.from(text, (unit) => unit.charCodeAt(0)) : text;
}

function linesOf(type: string, values: readonly unknown[]): string {
  // RFC 7464 starts each record with this character.
  const start = type.includes("json-seq") ? "\x1e" : "";
  return values.map((value) => `${start}${stringifyJson(value)}\n`).join("");
}

function fieldsOf(value: unknown): [string, unknown][] {
  if (!hasFields(value)) throw new ToolError("The body is a form, so it must be an object.");
  return Object.entries(value);
}

export function isNested(value: unknown): boolean {
  return [value].flat().some(hasFields);
}

/** Where nothing is declared, a list repeats its name and an object takes brackets, as most frameworks expect. */
function formOf(fields: readonly [string, unknown][], encodings: Record<string, Encoding>): string {
  const pairs = fields.flatMap(([name, value]): Pair[] => {
    const declared = encodingFor(encodings, name) ?? {};
    const isDeclared = Object.values(declared).some((setting) => setting !== undefined);
    return pairsOf(name, value, !isDeclared && isNested(value) ? { style: "deepObject" } : declared);
  });
  return queryText(pairs).replaceAll("%20", "+");
}

export function queryText(pairs: readonly Pair[]): string {
  return pairs.map(([name, escaped]) => `${percentEncode(name)}=${escaped}`).join("&");
}
