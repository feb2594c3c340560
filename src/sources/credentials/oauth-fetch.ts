// A source names its own metadata and authorization server, so none of those addresses is taken on trust.
import { readAtMost } from "../../platform/body.ts";
import { isLoopback } from "../../platform/loopback.ts";
import { SECOND_MS } from "../../platform/time.ts";
import { USER_AGENT } from "../../platform/user-agent.ts";
import type { Outbound } from "../outbound.ts";

const TIMEOUT_MS = 10 * SECOND_MS;
const MAX_REPLY_BYTES = 256 * 1024;

/** A `TypeError`, as the SDK's discovery takes any other for a missing document and goes on. */
export class Unreachable extends TypeError {}

/** The source's own origin, a public name over HTTPS or, for a source that is itself on loopback, loopback. */
export function checkAddress(address: string | URL, source: URL): URL {
  const url = URL.parse(address.toString());
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) {
    const isPublicName =
      /\.[a-z][a-z\d-]*\.?$/.test(url.hostname) && !/\.(localhost|local|internal)\.?$/.test(url.hostname);
    if (url.origin === source.origin || (isLoopback(url) && isLoopback(source))) return url;
    if (url.protocol === "https:" && isPublicName) return url;
  }
  throw new Unreachable("it names an address that is not a public HTTPS one");
}

/** Follows no redirect, and sends none of the operator's headers. */
export function oauthFetch(
  outbound: Outbound,
  source: URL,
): (url: string | URL, init?: RequestInit) => Promise<Response> {
  return async (address, init) => {
    const url = checkAddress(address, source);
    const headers = new Headers(init?.headers);
    headers.set("User-Agent", USER_AGENT);
    const request = { ...init, headers, redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS) } as const;
    try {
      const response = await (url.origin === source.origin ? outbound.fetch(url, request) : fetch(url, request));
      const isStream = response.headers.get("Content-Type")?.includes("text/event-stream");
      if (isStream) await response.body?.cancel();
      const body = isStream || !response.body ? null : await readAtMost(response, MAX_REPLY_BYTES);
      if (body !== undefined) return new Response(body?.length ? body : null, response);
    } catch {
      // The runtime's own message can quote the URL.
      throw new Unreachable(`${url.host} could not be reached`);
    }
    throw new Unreachable(`${url.host} sent a reply over the limit of ${MAX_REPLY_BYTES / 1024} KiB`);
  };
}
