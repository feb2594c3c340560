import type { MiddlewareHandler } from "hono";
import { readText } from "../../platform/body.ts";
import { binding } from "../../platform/env.ts";
import { HttpError } from "../../platform/errors.ts";
import type { AppEnv } from "../../platform/runtime.ts";
import type { PageContext } from "./html.ts";

const MAX_FORM_BYTES = 64 * 1024;

function isFromAnotherSite({ req, env }: PageContext): boolean {
  const site = req.header("Sec-Fetch-Site");
  if (site) return site !== "same-origin" && site !== "none";
  // Every browser sends one of the two with a post. A request with neither is a program's, with no cookies to borrow.
  const origin = req.header("Origin");
  return origin !== undefined && origin !== new URL(req.url).origin && origin !== env.runtime.settings.PUBLIC_URL;
}

/** Refuses a post that another origin's page made the browser send. ALLOWED_ORIGINS does not apply. */
export const sameOriginPosts: MiddlewareHandler<AppEnv> = async (c, next) => {
  if (c.req.method !== "GET" && c.req.method !== "HEAD" && isFromAnotherSite(c)) {
    throw new HttpError(403, "This form was sent from another site, so nothing was changed.");
  }
  await next();
};

/** One IPv6 subscriber has a whole /64 to send from. */
function networkOf(address: string): string {
  if (!address.includes(":") || address.includes(".")) return address;
  const [head = [], tail = []] = address.split("::").map((part) => part.split(":").filter(Boolean));
  const zeros = Array<string>(Math.max(0, 8 - head.length - tail.length)).fill("0");
  return [...head, ...zeros, ...tail].slice(0, 4).join(":");
}

/** Where the request came from, as far as one sender can be told from another. */
export function callerNetwork({ req }: Pick<PageContext, "req">): string | undefined {
  const address = req.header("CF-Connecting-IP");
  return address && networkOf(address);
}

/** Throws a 429 once the caller's address has used up REQUEST_LIMITER's allowance, which each purpose has afresh. */
export async function limitByIp({ req, env }: PageContext, purpose: string): Promise<void> {
  const key = `${purpose}:${callerNetwork({ req }) ?? "unknown"}`;
  const { success } = await binding(env.runtime.env, "REQUEST_LIMITER").limit({ key });
  if (success) return;
  throw new HttpError(429, "Too many attempts from this address. Try again in a minute.", {
    headers: { "Retry-After": "60" },
  });
}

/** A URL-encoded form of at most 64 KiB. Fields left blank are left out. */
export async function readForm(request: Request): Promise<Record<string, string>> {
  const fields = new URLSearchParams(await readText(request, MAX_FORM_BYTES));
  return Object.fromEntries([...fields].filter(([, value]) => value.trim() !== ""));
}
