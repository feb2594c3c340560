import type { MiddlewareHandler } from "hono";
import { HttpError } from "./errors.ts";
import { isLoopback } from "./loopback.ts";
import type { AppEnv, Runtime } from "./runtime.ts";

const ALLOWED_HEADERS =
  "Authorization, X-API-Key, Content-Type, Accept, Mcp-Session-Id, MCP-Protocol-Version, Mcp-Method, Mcp-Name, Last-Event-ID";
const EXPOSED_HEADERS =
  "Mcp-Session-Id, MCP-Protocol-Version, WWW-Authenticate, Retry-After, Server-Timing, X-Request-Id, ETag, Content-Range, Accept-Ranges";

function isAllowed(origin: string, request: Request, { settings }: Runtime): boolean {
  if (
    origin === settings.PUBLIC_URL ||
    settings.ALLOWED_ORIGINS.some((allowed) => allowed === origin || allowed === "*")
  )
    return true;
  const own = new URL(request.url);
  // A page can point its own name at 127.0.0.1, and would then pass for a local gateway's own origin.
  return origin === own.origin && (!settings.LOCAL_DEV || isLoopback(own));
}

/** Refuses pages from other origins, and answers CORS for the allowed ones, on errors too. */
export function checkOrigin(methods: string): MiddlewareHandler<AppEnv> {
  return async (c, next) => {
    const origin = c.req.raw.headers.get("Origin");
    if (origin !== null && !isAllowed(origin, c.req.raw, c.env.runtime)) {
      throw new HttpError(403, "This origin is not allowed. The operator can add it to ALLOWED_ORIGINS.");
    }
    if (c.req.method === "OPTIONS") {
      // The Mcp-Param-* headers depend on the tool, so whatever is asked for is allowed as well.
      const asked = c.req.raw.headers.get("Access-Control-Request-Headers");
      c.res = new Response(null, {
        status: 204,
        headers: {
          Allow: methods,
          "Access-Control-Allow-Methods": methods,
          "Access-Control-Allow-Headers": asked ? `${ALLOWED_HEADERS}, ${asked}` : ALLOWED_HEADERS,
          "Access-Control-Max-Age": "7200",
        },
      });
    } else {
      await next();
    }
    if (origin === null) return;
    c.res.headers.set("Access-Control-Allow-Origin", origin);
    c.res.headers.set("Access-Control-Expose-Headers", EXPOSED_HEADERS);
    c.res.headers.append("Vary", "Origin");
  };
}
