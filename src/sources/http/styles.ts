// OpenAPI's table of styles: how a value is written in a path, a query, a form, a header or a cookie.
import { isJsonObject, stringifyJson } from "../../platform/json.ts";
import { ToolError } from "../../tools/errors.ts";
import { type Encoding, formatOf, type Style } from "./encoding.ts";

export type Pair = [name: string, value: string];
type Escape = (text: string) => string;

const DELIMITERS: Partial<Record<Style, string>> = { spaceDelimited: " ", pipeDelimited: "|", tabDelimited: "\t" };

export const verbatim: Escape = (text) => text;
export const percentEncode: Escape = (text) => encodeURIComponent(text.toWellFormed());
/** `&`, `#`, `+` and brackets stay encoded, as a query cannot hold them as data. */
const keepReserved: Escape = (text) =>
  percentEncode(text).replace(/%(2F|3A|3F|40|24|2C|3B|3D|25(?=[\dA-Fa-f]{2}))/g, decodeURIComponent);

export function asText(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  return typeof value === "object" ? stringifyJson(value) : String(value);
}

export function isPresent(value: unknown): boolean {
  return value !== undefined && value !== null;
}

export function hasFields(value: unknown): value is Record<string, unknown> {
  return isJsonObject(value) && !(value instanceof Date);
}

/** The whole value, for a parameter that has a media type in place of a style. */
export function asMediaType(value: unknown, mediaType: string): string {
  return formatOf(mediaType) === "json" ? stringifyJson(value) : asText(value);
}

/** For a query, a form or a cookie. Each value comes escaped, and each name as it is. */
export function pairsOf(name: string, value: unknown, encoding: Encoding = {}, encode = percentEncode): Pair[] {
  const { style = "form", explode = style === "form", media_type } = encoding;
  const escaped = encoding.allow_reserved && encode === percentEncode ? keepReserved : encode;
  const repeated = (key: string, items: unknown): Pair[] =>
    [items].flat().flatMap((item): Pair[] => (isPresent(item) ? [[key, escaped(asText(item))]] : []));

  if (!isPresent(value)) return [];
  if (media_type !== undefined) {
    return formatOf(media_type) === "json" ? [[name, escaped(stringifyJson(value))]] : repeated(name, value);
  }
  if (style === "deepObject") return bracketed(name, value).flatMap(([key, leaf]) => repeated(key, leaf));
  if (hasFields(value) && explode) return Object.entries(value).flatMap(([key, child]) => repeated(key, child));
  if (explode || !(hasFields(value) || Array.isArray(value))) return repeated(name, value);
  const text = joined(name, value, DELIMITERS[style] ?? ",", false, escaped);
  return text === undefined ? [] : [[name, text]];
}

/** As `a[b][0]=c`. The specification stops at one level, and this is how servers that go deeper read it. */
function bracketed(name: string, value: unknown): [string, unknown][] {
  const isList = Array.isArray(value);
  if (!isList && !hasFields(value)) return [[name, value]];
  if (isList && name.endsWith("[]") && !value.some(hasFields)) return [[name, value]];
  const stem = name.replace(/\[\]$/, "");
  return Object.entries(value).flatMap(([key, child]) => bracketed(`${stem}[${key}]`, child));
}

/** Escaped. Empty if the value is. */
export function pathText(name: string, value: unknown, encoding: Encoding = {}): string {
  const { style = "simple", explode = false, media_type } = encoding;
  if (!isPresent(value)) return "";
  if (media_type !== undefined) return percentEncode(asMediaType(value, media_type));
  if (style === "matrix") {
    const pairs = pairsOf(name, value, { explode });
    return pairs.map(([key, text]) => `;${percentEncode(key)}${text && `=${text}`}`).join("");
  }
  const delimiter = style === "label" && explode ? "." : (DELIMITERS[style] ?? ",");
  const text =
    hasFields(value) || Array.isArray(value)
      ? joined(name, value, delimiter, explode, percentEncode)
      : // Some APIs read ids such as `bot1:abc` and `1,2` undecoded.
        percentEncode(asText(value)).replace(/%3A|%2C/g, decodeURIComponent);
  return style === "label" && text ? `.${text}` : (text ?? "");
}

/** Undefined if there is nothing to send. */
export function headerText(name: string, value: unknown, encoding: Encoding = {}): string | undefined {
  const { style = "simple", explode = false, media_type } = encoding;
  if (!isPresent(value)) return undefined;
  if (media_type !== undefined && formatOf(media_type) === "json") {
    return stringifyJson(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  }
  const isCollection = media_type === undefined && (hasFields(value) || Array.isArray(value));
  return isCollection ? joined(name, value, DELIMITERS[style] ?? ",", explode, verbatim) : asText(value);
}

/** A list's items, or an object's keys and values, in one text. Undefined if there are none. */
function joined(name: string, value: object, delimiter: string, explode: boolean, encode: Escape): string | undefined {
  const separator = delimiter === "," ? "," : encode(delimiter);
  const piece = (item: unknown): string => {
    // A comma that is data is always escaped, so that it differs from one that separates.
    const text = encode === keepReserved ? encode(asText(item)).replaceAll(",", "%2C") : encode(asText(item));
    if (!text.includes(separator)) return text;
    throw new ToolError(`An item of ${name} cannot hold ${JSON.stringify(delimiter)}, which separates its items.`);
  };
  const pieces = Object.entries(value)
    .filter(([, item]) => isPresent(item))
    .map(([key, item]) =>
      Array.isArray(value) ? piece(item) : piece(key) + (explode ? "=" : separator) + piece(item),
    );
  return pieces.length === 0 ? undefined : pieces.join(separator);
}
