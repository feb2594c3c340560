// Conditional requests, by RFC 9110 section 13. R2's own reading throws on an unquoted tag and ignores If-Range.
import { HttpError } from "../platform/errors.ts";
import { SECOND_MS } from "../platform/time.ts";

type Version = Pick<R2Object, "httpEtag" | "uploaded">;

/** The current form and its obsolete two. `Date.parse` alone would find a date in nearly anything. */
const DATE_WITH_ZONE = /^[A-Z][a-z]+, \d\d[ -][A-Z][a-z]{2}[ -]\d{2,4} \d\d:\d\d:\d\d GMT$/;
const DATE_WITHOUT_ZONE = /^[A-Z][a-z]{2} [A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d \d{4}$/;

/** NaN for anything else, which fails every comparison and so has the header ignored. */
function httpDate(text: string | null): number {
  if (text && DATE_WITH_ZONE.test(text)) return Date.parse(text);
  return text && DATE_WITHOUT_ZONE.test(text) ? Date.parse(`${text} GMT`) : Number.NaN;
}

/** To the second, as Last-Modified gave it. */
function modifiedAt({ uploaded }: Version): number {
  return Math.floor(uploaded.getTime() / SECOND_MS) * SECOND_MS;
}

function lists(header: string, version: Version | null, comparison: "strong" | "weak"): boolean {
  if (!version) return false;
  const matches = (tag: string): boolean =>
    tag === version.httpEtag || (comparison === "weak" && tag === `W/${version.httpEtag}`);
  return header === "*" || (header.match(/(W\/)?"[^"]*"/g) ?? []).some(matches);
}

/** The status that replaces the usual answer, if any. `version` is null when there is no such file. */
export function failedCondition({ method, headers }: Request, version: Version | null): 304 | 412 | undefined {
  const modified = version ? modifiedAt(version) : Number.NaN;
  const ifMatch = headers.get("If-Match");
  const changed =
    ifMatch === null ? modified > httpDate(headers.get("If-Unmodified-Since")) : !lists(ifMatch, version, "strong");
  if (changed) return 412;

  const reads = method === "GET" || method === "HEAD";
  const ifNoneMatch = headers.get("If-None-Match");
  if (ifNoneMatch === null) return reads && modified <= httpDate(headers.get("If-Modified-Since")) ? 304 : undefined;
  if (!lists(ifNoneMatch, version, "weak")) return undefined;
  return reads ? 304 : 412;
}

export function conditionFailed(): HttpError {
  return new HttpError(412, "The file does not meet the request's If-Match, If-None-Match or If-Unmodified-Since.");
}

/** Whether the part that the client already has is of this version. */
export function rangeStillApplies({ headers }: Request, version: Version): boolean {
  const ifRange = headers.get("If-Range");
  return ifRange === null || ifRange === version.httpEtag || httpDate(ifRange) === modifiedAt(version);
}
