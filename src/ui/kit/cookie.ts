import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import type { CookieOptions } from "hono/utils/cookie";
import type { z } from "zod";
import { issueToken, readToken, secretsOf } from "../../platform/signing.ts";
import { SECOND_MS } from "../../platform/time.ts";
import type { PageContext } from "./html.ts";

/** Over HTTPS the `__Host-` prefix keeps a sibling subdomain from planting the cookie. */
function attributes(c: PageContext): CookieOptions {
  const prefix = c.req.url.startsWith("https:") ? "host" : undefined;
  return { prefix, secure: prefix !== undefined, path: "/", httpOnly: true, sameSite: "Lax" };
}

/** An HttpOnly cookie whose holder can read the value but not change it or make it last longer. */
export class SignedCookie<Value> {
  readonly #name: string;
  readonly #schema: z.ZodType<Value>;
  readonly #lifetimeSeconds: number;

  constructor(definition: { name: string; schema: z.ZodType<Value>; lifetimeSeconds: number }) {
    this.#name = `edgewicket_${definition.name}`;
    this.#schema = definition.schema;
    this.#lifetimeSeconds = definition.lifetimeSeconds;
  }

  async read(c: PageContext): Promise<Value | undefined> {
    const token = getCookie(c, this.#name, attributes(c).prefix);
    // Whoever has the previous secret could make a cookie with it, so that one signs nobody in.
    const { current } = secretsOf(c.env.runtime.settings);
    return token ? readToken(current, `cookie/${this.#name}`, token, this.#schema) : undefined;
  }

  async write(c: PageContext, value: Value): Promise<void> {
    const expiresAt = Date.now() + this.#lifetimeSeconds * SECOND_MS;
    const token = await issueToken(c.env.runtime.settings, `cookie/${this.#name}`, value, expiresAt);
    setCookie(c, this.#name, token, { ...attributes(c), maxAge: this.#lifetimeSeconds });
  }

  clear(c: PageContext): void {
    deleteCookie(c, this.#name, attributes(c));
  }
}
