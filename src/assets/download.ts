import { HttpError, UnavailableError } from "../platform/errors.ts";
import { noSuchFile, withBucket } from "../platform/files/bucket.ts";
import type { Runtime } from "../platform/runtime.ts";
import { conditionFailed, failedCondition, rangeStillApplies } from "./conditions.ts";
import { type AskedRange, chooseSpan, parseRanges, type Span } from "./ranges.ts";
import { cacheHeaders, fileHeaders } from "./response-headers.ts";

/**
 * Answers a GET or HEAD for a file, whoever is asking. It first fetches what the request most likely needs and judges
 * it afterwards, so R2 is called a second time only where that guess was wrong.
 */
export async function downloadAsset(runtime: Runtime, request: Request, path: string): Promise<Response> {
  const { method, headers } = request;
  const isHead = method === "HEAD";
  const ranges = isHead ? [] : parseRanges(headers.get("Range"));
  const needsNoBody = isHead || headers.has("If-None-Match") || headers.has("If-Modified-Since");
  const object = await withBucket(runtime, (bucket) => (needsNoBody ? bucket.head(path) : open(bucket, path, ranges)));
  if (!object) throw noSuchFile();

  const failed = failedCondition(request, object);
  const span = rangeStillApplies(request, object) ? chooseSpan(ranges, object.size) : "whole";
  if (!failed && span !== "unsatisfiable" && (isHead || holds(object, span))) return respond(object, span);

  await bodyOf(object)?.cancel();
  if (failed === 304) return new Response(null, { status: 304, headers: cacheHeaders(object) });
  if (failed) throw conditionFailed();
  if (span === "unsatisfiable") {
    throw new HttpError(416, `The range lies outside the file, which has ${object.size} bytes.`, {
      headers: { "Content-Range": `bytes */${object.size}`, "Accept-Ranges": "bytes" },
    });
  }
  const reopened = await withBucket(runtime, (bucket) =>
    bucket.get(path, { range: span === "whole" ? undefined : span, onlyIf: { etagMatches: object.etag } }),
  );
  if (!reopened || !bodyOf(reopened)) throw new UnavailableError("The file changed as it was opened. Try again.");
  return respond(reopened, span);
}

function open(bucket: R2Bucket, path: string, [range, ...others]: AskedRange[]): Promise<R2Object | null> {
  if (!range || others.length > 0) return bucket.get(path);
  // R2 fails on a range outside the file, in more than one way, and without saying how long the file is.
  return bucket.get(path, { range }).catch(() => bucket.head(path));
}

function bodyOf(object: R2Object | R2ObjectBody): ReadableStream | null {
  return "body" in object ? object.body : null;
}

function holds(object: R2Object, span: Span | "whole"): boolean {
  // R2 reports every range that it served as an offset and a length.
  const { offset = 0, length = object.size - offset } = (object.range ?? {}) as Partial<Span>;
  const wanted = span === "whole" ? { offset: 0, length: object.size } : span;
  return bodyOf(object) !== null && offset === wanted.offset && length === wanted.length;
}

function respond(object: R2Object, span: Span | "whole"): Response {
  const headers = fileHeaders(object);
  headers.set("Content-Length", String(span === "whole" ? object.size : span.length));
  if (span !== "whole") {
    headers.set("Content-Range", `bytes ${span.offset}-${span.offset + span.length - 1}/${object.size}`);
  }
  // Any stream put in between would lose the length, and without "manual" a gzip file is compressed again.
  return new Response(bodyOf(object), { status: span === "whole" ? 200 : 206, headers, encodeBody: "manual" });
}
