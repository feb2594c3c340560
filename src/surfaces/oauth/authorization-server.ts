// The authorization server: what the provider is told of this gateway.

import type * as Library from "@cloudflare/workers-oauth-provider";
import QuickLRU from "quick-lru";
import { keyIsUsable } from "../../builders/keys/key-store.ts";
import { grantProps } from "../../builders/tokens/access-token.ts";
import { REGISTRATION_LIFETIME_MS } from "../../builders/tokens/clients.ts";
import { loadLibrary, type ProviderEnv } from "../../builders/tokens/provider.ts";
import { GRANT_IDLE_MS } from "../../builders/tokens/store.ts";
import { UnavailableError } from "../../platform/errors.ts";
import { logEvent } from "../../platform/log.ts";
import { isLoopback } from "../../platform/loopback.ts";
import { isolateLocal, type Runtime } from "../../platform/runtime.ts";
import { selectRow, sql } from "../../platform/sql.ts";
import { isoTime, SECOND_MS } from "../../platform/time.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { hasOnlyRefusedRedirects } from "./registration.ts";
import { resourcesOf } from "./resources.ts";

export const AUTHORIZE_PATH = "/oauth/authorize";
export const TOKEN_PATH = "/oauth/token";
export const REGISTER_PATH = "/oauth/register";

const ACCESS_TOKEN_SECONDS = 3600;

type Server = Library.OAuthAuthorizationServer<ProviderEnv>;

/** By origin. A server keeps the public keys of the clients that sign their requests. */
const servers = isolateLocal(() => new QuickLRU<string, { catalog: Catalog; server: Server }>({ maxSize: 8 }));

export async function authorizationServer(runtime: Runtime, catalog: Catalog, origin: string): Promise<Server> {
  const known = servers(runtime).get(origin);
  // The catalog is another object once a source has changed.
  if (known?.catalog === catalog) return known.server;
  const { OAuthAuthorizationServer } = await loadLibrary();
  const server = new OAuthAuthorizationServer<ProviderEnv>({
    issuer: origin,
    resources: [...resourcesOf(catalog, origin).keys()],
    defaultResource: `${origin}/mcp`,
    authorizeEndpoint: AUTHORIZE_PATH,
    tokenEndpoint: TOKEN_PATH,
    clientRegistrationEndpoint: REGISTER_PATH,
    // Desktop apps need them. consent.ts refuses those that are no app's.
    allowPrivateUseRedirectUris: true,
    scopesSupported: catalog.scopes,
    // Without the flag, the provider would throw for each such client rather than call it unknown.
    clientIdMetadataDocumentEnabled: Cloudflare.compatibilityFlags.global_fetch_strictly_public === true,
    accessTokenTTL: ACCESS_TOKEN_SECONDS,
    refreshTokenTTL: GRANT_IDLE_MS / SECOND_MS,
    refreshTokenIdleTTL: GRANT_IDLE_MS / SECOND_MS,
    clientRegistrationTTL: REGISTRATION_LIFETIME_MS / SECOND_MS,
    clientRegistrationCallback: ({ clientMetadata }) =>
      hasOnlyRefusedRedirects(clientMetadata)
        ? {
            code: "invalid_client_metadata",
            description: "Redirect URI must use https, http on a loopback host, or an app's own scheme",
          }
        : undefined,
    tokenExchangeCallback: ({ env, props }) => requireUsableKey(env.runtime, grantProps.parse(props).key_hash),
    onError: ({ code, internal }) => logEvent("oauth_refused", { code, reason: internal?.reason }),
  });
  servers(runtime).set(origin, { catalog, server });
  return server;
}

export function issuerOf(runtime: Runtime, request: Request): string {
  const origin = runtime.publicUrl(request);
  if (origin.startsWith("https:") || isLoopback(new URL(origin))) return origin;
  throw new UnavailableError("OAuth needs an https:// address, except on loopback. Use one, or set PUBLIC_URL to one.");
}

/** Asks D1, since KV may be a minute behind. On `invalid_grant` the provider also deletes the grant. */
async function requireUsableKey(runtime: Runtime, keyHash: string): Promise<void> {
  const key = await selectRow<{ usable: number }>(
    runtime.db,
    sql`SELECT ${keyIsUsable(keyHash)} AS usable FROM api_keys
      WHERE hash = ${keyHash} AND status = 'active' AND (expires_at IS NULL OR expires_at > ${isoTime()})`,
  );
  if (key?.usable) return;
  const { OAuthError } = await loadLibrary();
  if (!key)
    throw new OAuthError("invalid_grant", { description: "The key behind this grant was revoked or has expired." });
  throw new OAuthError("temporarily_unavailable", {
    description: "This builder's access is suspended. Contact the operator.",
    statusCode: 403,
  });
}
