// The endpoints that a client calls by itself: discovery, registration, tokens and revocation.

import { type Context, Hono } from "hono";
import { cors } from "hono/cors";
import { grantNamedBy } from "../../builders/tokens/access-token.ts";
import { RESOURCE_METADATA_PATH } from "../../builders/tokens/audience.ts";
import { providerEnv } from "../../builders/tokens/provider.ts";
import { RefreshStore } from "../../builders/tokens/refresh-store.ts";
import { ProviderStore } from "../../builders/tokens/store.ts";
import { readText } from "../../platform/body.ts";
import { sha256Hex } from "../../platform/digest.ts";
import { binding } from "../../platform/env.ts";
import { HttpError, toHttpError } from "../../platform/errors.ts";
import { parseJson } from "../../platform/json.ts";
import { logFault } from "../../platform/log.ts";
import type { AppEnv, Runtime } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { limitByIp } from "../../ui/kit/guards.ts";
import { authorizationServer, issuerOf, REGISTER_PATH, TOKEN_PATH } from "./authorization-server.ts";
import { usableMetadata } from "./registration.ts";
import { resourcesOf } from "./resources.ts";
import { canonicalTokenRequest } from "./token-request.ts";

export const SERVER_METADATA_PATH = "/.well-known/oauth-authorization-server";

const MAX_REQUEST_BYTES = 8 * 1024;

export function endpointRoutes(catalog: Catalog): Hono<AppEnv> {
  /** The provider answers only at its issuer's origin, which behind a proxy is not the request's. */
  async function forward(
    c: Context<AppEnv>,
    path: string,
    { body, headers = c.req.raw.headers, store }: { body?: string; headers?: Headers; store?: ProviderStore } = {},
  ): Promise<Response> {
    const { runtime } = c.env;
    const issuer = issuerOf(runtime, c.req.raw);
    const server = await authorizationServer(runtime, await catalog.current(runtime), issuer);
    const request = new Request(issuer + path, { method: c.req.method, headers, body });
    return server.fetch(request, providerEnv(runtime, store), c.executionCtx as ExecutionContext);
  }

  async function describeResource(c: Context<AppEnv>): Promise<Response> {
    const { runtime } = c.env;
    const issuer = issuerOf(runtime, c.req.raw);
    const resource = issuer + c.req.path.slice(RESOURCE_METADATA_PATH.length);
    const offered = resourcesOf(await catalog.current(runtime), issuer).get(resource);
    if (!offered) throw new HttpError(404, "No resource has that path. MCP is served at /mcp.");
    return c.json({
      resource,
      resource_name: runtime.settings.SERVICE_NAME,
      authorization_servers: [issuer],
      scopes_supported: offered.scopes,
      bearer_methods_supported: ["header"],
    });
  }

  async function register(c: Context<AppEnv>): Promise<Response> {
    await limitByIp(c, "oauth-register");
    const text = await readText(c.req.raw, MAX_REQUEST_BYTES);
    return forward(c, REGISTER_PATH, { body: JSON.stringify(usableMetadata(parseJson(text))) ?? text });
  }

  async function exchange(c: Context<AppEnv>): Promise<Response> {
    const { runtime } = c.env;
    const text = await readText(c.req.raw, MAX_REQUEST_BYTES);
    const { headers, form } = canonicalTokenRequest(c.req.raw.headers, text, (await catalog.current(runtime)).scopes);
    const grantType = form.get("grant_type");
    const isRefresh = grantType === "refresh_token";
    const presented = form.get(isRefresh ? "refresh_token" : grantType ? "code" : "token") ?? "";
    const grant = grantNamedBy(presented);
    // A hosted client refreshes for all its users from a few addresses, so each grant has an allowance of its own.
    const stands = grant && (await new ProviderStore(runtime).hasGrant(grant));
    await (stands ? limitByGrant(runtime, grant) : limitByIp(c, "oauth-token"));

    // A request with no grant type revokes its token, which may be a refresh token.
    const store = isRefresh || !grantType ? new RefreshStore(runtime, await sha256Hex(presented)) : undefined;
    const response = await forward(c, TOKEN_PATH, { body: form.toString(), headers, store });
    if (isRefresh && response.ok) await store?.spend();
    return response;
  }

  // None of these reads a cookie, so any page may call them. ALLOWED_ORIGINS decides who may then use the token.
  const anyOrigin = cors({ exposeHeaders: ["Retry-After", "WWW-Authenticate"] });
  return new Hono<AppEnv>()
    .onError(oauthErrorResponse)
    .on(["GET", "OPTIONS"], `${RESOURCE_METADATA_PATH}/*`, anyOrigin, describeResource)
    .on(["GET", "OPTIONS"], SERVER_METADATA_PATH, anyOrigin, (c) => forward(c, SERVER_METADATA_PATH))
    .on(["POST", "OPTIONS"], REGISTER_PATH, anyOrigin, register)
    .on(["POST", "OPTIONS"], TOKEN_PATH, anyOrigin, exchange)
    .on("ALL", [REGISTER_PATH, TOKEN_PATH], () => {
      throw new HttpError(405, "This endpoint takes POST.", { headers: { Allow: "POST, OPTIONS" } });
    });
}

async function limitByGrant({ env }: Runtime, grant: string): Promise<void> {
  const { success } = await binding(env, "REQUEST_LIMITER").limit({ key: `oauth-grant:${grant}` });
  if (success) return;
  throw new HttpError(429, "Too many token requests for this grant. Try again in a minute.", {
    headers: { "Retry-After": "60" },
  });
}

/** OAuth clients read `error` as a code, from which they decide whether to keep their tokens. */
function oauthErrorResponse(error: unknown): Response {
  const refusal = toHttpError(error);
  const { status, message, headers } = refusal;
  if (status >= 500) logFault("request_failed", refusal);
  const code = status === 429 || status >= 500 ? "temporarily_unavailable" : "invalid_request";
  return Response.json({ error: code, error_description: message }, { status, headers });
}
