import { describeObject } from "../platform/files/bucket.ts";
import { METADATA_HEADER, SHA256_HEADER } from "../platform/files/protocol.ts";

/** `sandbox` gives a stored page an origin of its own and no script, so it cannot act as the gateway. */
const SANDBOX = "sandbox; default-src 'none'; img-src 'self' data:; media-src 'self'; style-src 'unsafe-inline'";
/** The stored directives that a browser's own cache heeds. The rest would invite a shared cache in. */
const OWN_CACHE_DIRECTIVE =
  /^(no-store|no-cache|immutable|must-revalidate|(max-age|stale-while-revalidate|stale-if-error)=\d+)$/i;

/** What a 304 repeats. `no-transform` stops the edge from compressing the body, which would lose its length. */
export function cacheHeaders(object: R2Object): Headers {
  const { cacheControl = "", cacheExpiry } = object.httpMetadata ?? {};
  const stored = cacheControl
    .split(",")
    .map((directive) => directive.trim())
    .filter((directive) => OWN_CACHE_DIRECTIVE.test(directive));
  const freshness = stored.length > 0 || cacheExpiry ? stored : ["no-cache"];
  return new Headers({
    ETag: object.httpEtag,
    "Last-Modified": object.uploaded.toUTCString(),
    "Cache-Control": ["private", ...freshness, "no-transform"].join(", "),
    ...(cacheExpiry && { Expires: cacheExpiry.toUTCString() }),
    Vary: "Authorization, X-API-Key",
  });
}

export function fileHeaders(object: R2Object): Headers {
  const { content_type, sha256, metadata } = describeObject(object);
  const headers = new Headers({
    "Content-Type": content_type,
    "Accept-Ranges": "bytes",
    "X-Content-Type-Options": "nosniff",
    // The address may be a signed link.
    "Referrer-Policy": "no-referrer",
  });
  object.writeHttpMetadata(headers);
  for (const [name, value] of cacheHeaders(object)) headers.set(name, value);
  // Some browsers will not show a PDF in a sandbox, and their viewers keep it apart from the origin anyway.
  if (content_type !== "application/pdf") headers.set("Content-Security-Policy", SANDBOX);
  if (sha256) headers.set(SHA256_HEADER, sha256);
  for (const [name, value] of Object.entries(metadata)) {
    headers.set(METADATA_HEADER + name, encodeURIComponent(value.toWellFormed()));
  }
  return headers;
}
