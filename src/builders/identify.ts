// Who a request is from, whether it carries a key or an access token. A token stands for a key with fewer scopes.

import { sha256Hex } from "../platform/digest.ts";
import { HttpError } from "../platform/errors.ts";
import type { Runtime } from "../platform/runtime.ts";
import { SECOND_MS } from "../platform/time.ts";
import { type AuthenticatedRequest, authenticateRequest } from "./authenticated-request.ts";
import { bearerToken, presentedKeyHash, unauthorized } from "./keys/authenticate.ts";
import { KEY_CACHE_MS } from "./keys/key-cache.ts";
import { isWellFormedKey, KEY_PREFIX, looksLikePlaceholder } from "./keys/key-format.ts";
import { hasScope } from "./keys/scopes.ts";
import { type AccessToken, grantNamedBy, grantProps, knownTokens } from "./tokens/access-token.ts";
import { audienceCovers, RESOURCE_METADATA_PATH, resourcePathOf } from "./tokens/audience.ts";
import { storedGrants } from "./tokens/provider.ts";
import { ProviderStore } from "./tokens/store.ts";

interface Credential {
  keyHash: string;
  /** What the builder granted, if the request carries an access token. */
  scopes?: readonly string[];
}

/** For routes that a connected client may use. Those that manage a key must ask for the key itself. */
export async function identify(runtime: Runtime, request: Request): Promise<AuthenticatedRequest> {
  return identifyWith(runtime, request, await presentedCredential(runtime, request));
}

export async function presentedCredential(runtime: Runtime, request: Request): Promise<Credential> {
  const { headers } = request;
  if (!runtime.settings.OAUTH) return { keyHash: await presentedKeyHash(headers) };
  const bearer = bearerToken(headers) ?? "";
  const grant = !bearer.startsWith(KEY_PREFIX) && grantNamedBy(bearer);
  if (grant && !isWellFormedKey(headers.get("X-API-Key") ?? "")) {
    const token = await findAccessToken(runtime, bearer, grant);
    if (token && audienceCovers(token.audience, runtime.publicUrl(request), request)) return token;
    throw withChallenge(unauthorized(), runtime, request);
  }
  try {
    return { keyHash: await presentedKeyHash(headers) };
  } catch (error) {
    // A client that was set up with a key, however badly, is not invited to sign in instead.
    const meantAsKey = bearer.startsWith(KEY_PREFIX) || looksLikePlaceholder(bearer) || headers.has("X-API-Key");
    throw meantAsKey ? error : withChallenge(error, runtime, request);
  }
}

export function identifyWith(
  runtime: Runtime,
  request: Request,
  { keyHash, scopes }: Credential,
): Promise<AuthenticatedRequest> {
  const authenticating = authenticateRequest(runtime, request, keyHash);
  if (!scopes) return authenticating;
  return authenticating.then(
    ({ caller, ...authed }) => ({
      ...authed,
      // A grant never holds a wildcard, so this leaves what both allow.
      caller: { ...caller, scopes: scopes.filter((scope) => hasScope(caller.scopes, scope)) },
    }),
    (error: unknown) => Promise.reject(withChallenge(error, runtime, request)),
  );
}

async function findAccessToken(runtime: Runtime, bearer: string, grant: string): Promise<AccessToken | undefined> {
  const hash = await sha256Hex(bearer);
  const known = knownTokens(runtime).get(hash);
  if (known && known.freshUntil > Date.now()) return known;
  const [stored, stands] = await Promise.all([
    storedGrants(runtime).then((grants) => grants.unwrapToken<unknown>(bearer)),
    new ProviderStore(runtime).hasGrant(grant),
  ]);
  if (!stored || !stands || typeof stored.audience !== "string") return undefined;
  const token = {
    keyHash: grantProps.parse(stored.grant.props).key_hash,
    scopes: stored.scope,
    audience: stored.audience,
    freshUntil: Math.min(Date.now() + KEY_CACHE_MS, stored.expiresAt * SECOND_MS),
  };
  knownTokens(runtime).set(hash, token);
  return token;
}

/** Makes a 401 say where a client can learn how to sign in (RFC 9728). Its body stays as it is. */
function withChallenge(error: unknown, runtime: Runtime, request: Request): unknown {
  if (!(error instanceof HttpError) || error.status !== 401) return error;
  const metadata = runtime.publicUrl(request) + RESOURCE_METADATA_PATH + resourcePathOf(request);
  const fault = bearerToken(request.headers) ? ', error="invalid_token"' : "";
  error.headers["WWW-Authenticate"] += `, resource_metadata="${metadata}"${fault}`;
  return error;
}
