import { OutcomeUnknownError, ToolError } from "../../tools/errors.ts";
import type { Outbound } from "../outbound.ts";
import { type Prepared, USUAL_HEADERS } from "./endpoint.ts";

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const MAX_REDIRECTS = 3;

interface Route {
  signal: AbortSignal;
  writes: boolean;
  /** The operator's `followRedirects`. */
  origins: readonly string[];
}

/** Follows redirects within the API's origin, and fetches from the operator's other origins with no credentials. */
export async function fetchFollowing(
  first: Prepared,
  { signal, writes, origins }: Route,
  outbound: Outbound,
): Promise<Response> {
  // A redirect can be the answer to a write that was done.
  const unfollowed = (why: string): ToolError => new (writes ? OutcomeUnknownError : ToolError)(why, 502);
  let { url, init } = first;
  let isAfterWrite = false;
  for (let followed = 0; ; followed += 1) {
    const isAway = url.origin !== first.url.origin;
    const response = await (isAway
      ? fetch(url, { ...init, signal, redirect: "manual" })
      : outbound.fetch(url, { ...init, signal }));
    const { status } = response;
    const location = response.headers.get("Location");
    if (isAfterWrite && status >= 400) {
      await response.body?.cancel();
      throw new OutcomeUnknownError(`The API took the request, and its result's address answered HTTP ${status}.`);
    }
    if (location === null || !REDIRECTS.has(status)) return response;
    await response.body?.cancel();

    const next = URL.parse(location, url.href);
    if (!next || !/^https?:$/.test(next.protocol) || next.username || next.password) {
      throw unfollowed("The API redirected to an address that cannot be followed.");
    }
    const leaves = next.origin !== first.url.origin;
    if (leaves && !origins.some((origin) => covers(outbound.address(origin), next))) {
      const where = outbound.redact(next.origin);
      throw unfollowed(`The API redirected to another host, ${where}. The operator can allow it with followRedirects.`);
    }
    if (followed === MAX_REDIRECTS) throw unfollowed(`The API redirected more than ${MAX_REDIRECTS} times.`);
    if (status === 303) {
      init = { ...init, method: init.method === "HEAD" ? "HEAD" : "GET", body: undefined };
      isAfterWrite ||= writes;
    } else if (init.method !== "GET" && init.method !== "HEAD" && (status < 303 || leaves)) {
      // After a write, 301 and 302 do not say whether it was done, and a body can hold the operator's values.
      throw unfollowed(`The API answered ${init.method} with a ${status} redirect, which is not followed.`);
    }
    if (leaves) {
      init = { method: init.method, headers: new Headers(USUAL_HEADERS) };
      removeEchoes(next, first.operatorQuery);
      if (outbound.redact(next.href) !== next.href) {
        throw unfollowed("The API redirected to another host with a secret in the address, which is not followed.");
      }
    }
    url = next;
  }
}

function covers(allowed: string, { protocol, host }: URL): boolean {
  const pattern = new URL(allowed.replace("//*.", "//"));
  if (pattern.protocol !== protocol) return false;
  return allowed.includes("//*.") ? host.endsWith(`.${pattern.host}`) : host === pattern.host;
}

/** The rest of the query keeps its exact spelling, which a signature may cover. */
function removeEchoes(url: URL, operatorQuery: Prepared["operatorQuery"]): void {
  const isEcho = (pair: string): boolean =>
    operatorQuery.some(([name, value]) => new URLSearchParams(pair).get(name) === value);
  url.search = url.search
    .slice(1)
    .split("&")
    .filter((pair) => !isEcho(pair))
    .join("&");
}
