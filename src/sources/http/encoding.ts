// The words that describe a request. The CLI shares this file, so it uses nothing from the Workers runtime.
import * as z from "zod";

export const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"] as const;
export type Method = (typeof METHODS)[number];

/** OpenAPI's styles, and `tabDelimited` for Swagger 2's `tsv`. */
export const STYLES = [
  "simple",
  "label",
  "matrix",
  "form",
  "spaceDelimited",
  "pipeDelimited",
  "tabDelimited",
  "deepObject",
] as const;
export type Style = (typeof STYLES)[number];

/** How one parameter, or one field of a form, is written. */
export const encoding = z.object({
  style: z.enum(STYLES).optional(),
  explode: z.boolean().optional(),
  allow_reserved: z.boolean().optional(),
  /** In place of a style: the value is written whole, as this type. */
  media_type: z.string().optional(),
  /** In a multipart body. `or_text` is for a field that also takes plain text, so that a bare string is no file. */
  file: z.enum(["always", "or_text"]).optional(),
});
export type Encoding = z.output<typeof encoding>;

export function encodingFor(encodings: Record<string, Encoding>, name: string): Encoding | undefined {
  return Object.hasOwn(encodings, name) ? encodings[name] : undefined;
}

export const JSON_TYPE = "application/json";
export const FORM_TYPE = "application/x-www-form-urlencoded";
export const BYTES_TYPE = "application/octet-stream";

export const BODY_FORMATS = ["json", "lines", "form", "multipart", "text", "bytes"] as const;
export type BodyFormat = (typeof BODY_FORMATS)[number];

/** A media type without its parameters. */
export function essenceOf(mediaType: string): string {
  return mediaType.replace(/;.*/s, "").trim().toLowerCase();
}

export function formatOf(mediaType: string): BodyFormat {
  const essence = essenceOf(mediaType);
  if (/nd-?json|json-?(l|lines|seq|stream)$|stream\+json$/.test(essence)) return "lines";
  if (essence.includes("json")) return "json";
  if (essence === FORM_TYPE) return "form";
  if (essence.startsWith("multipart/")) return "multipart";
  const isText = /^text\/|[/+-](xml|yaml|toml|javascript|graphql|sql|sdp|jwt|csv|sparql-\w+|pem-file)$/.test(essence);
  return isText ? "text" : "bytes";
}
