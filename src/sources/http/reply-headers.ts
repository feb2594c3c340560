// What a reply says in its headers that the caller needs: that there are more pages, and where a new thing is.
import type { JsonObject } from "../../platform/json.ts";
import type { Outbound } from "../outbound.ts";

/** The field of a result that holds these. */
export const HEADERS_FIELD = "_http";

const TOTAL = /^(x-)?(wp-|pagination-|paging-)?total(-?(count|items|records|results))?$/;
const NEXT = /^(x-)?((pagination-|paging-)?next-?(page|cursor|token|page-token|offset)|(ms-)?continuation(-?token)?)$/;

/** Undefined if the headers say none of it. */
export function factsIn(headers: Headers, outbound: Outbound): JsonObject | undefined {
  const named = (pattern: RegExp): string | undefined =>
    [...headers].find(([name, value]) => value && pattern.test(name))?.[1];
  const total = named(TOTAL) ?? headers.get("Content-Range")?.split("/")[1] ?? "";
  const texts = {
    next: nextLink(headers.get("Link") ?? "") ?? named(NEXT),
    location: headers.get("Location") ?? headers.get("Operation-Location"),
  };
  const facts = [
    ...Object.entries(texts).flatMap(([name, text]) => (text ? [[name, outbound.redact(text)]] : [])),
    ...(/^\d{1,15}$/.test(total) ? [["total", Number(total)]] : []),
  ];
  return facts.length > 0 ? Object.fromEntries(facts) : undefined;
}

/** RFC 8288: a URL may hold commas, and `rel` may be unquoted or hold several relations. */
function nextLink(header: string): string | undefined {
  for (const [, url, parameters = ""] of header.matchAll(/<([^<>]*)>((?:"[^"]*"|[^<"])*)/g)) {
    const [, quoted, bare] = /;\s*rel\s*=\s*(?:"([^"]*)"|([^;,\s]+))/i.exec(parameters) ?? [];
    if ((quoted ?? bare ?? "").toLowerCase().split(/\s+/).includes("next")) return url;
  }
  return undefined;
}
