// The gateway as an OAuth client of an upstream MCP server. It uses the SDK's steps rather than its `auth()`, which
// would refresh without a lease, and discard tokens on its own.

import {
  exchangeAuthorization,
  IssuerMismatchError,
  OAuthError,
  type OAuthTokens,
  RegistrationRejectedError,
  refreshAuthorization,
  registerClient,
  selectClientAuthMethod,
  startAuthorization,
} from "@modelcontextprotocol/client";
import type { Env } from "../../platform/env.ts";
import { HttpError } from "../../platform/errors.ts";
import { SECOND_MS } from "../../platform/time.ts";
import type { CredentialNeed } from "../../tools/credential.ts";
import { FAILED_DEPENDENCY, fill, Outbound, splitAddress } from "../outbound.ts";
import { type Authority, authority, type ClientDocument, type Grant, type OAuthClient } from "./grant.ts";
import { discover, Unsupported } from "./oauth-discovery.ts";
import { oauthFetch, Unreachable } from "./oauth-fetch.ts";

const REFRESH_AHEAD_MS = 60 * SECOND_MS;
/** After these, trying the same refresh token again cannot help. The last is GitHub's word for the first. */
const FINAL_ERRORS = ["invalid_grant", "invalid_client", "unauthorized_client", "bad_refresh_token"];

function connectionTo(env: Env, need: CredentialNeed): { url: URL; fetchFn: ReturnType<typeof oauthFetch> } {
  const outbound = new Outbound(env, need.service);
  const { base, rest } = splitAddress(need.url);
  const url = new URL(outbound.address(base) + fill(rest, (name) => encodeURIComponent(outbound.secret(name))));
  return { url, fetchFn: oauthFetch(outbound, url) };
}

interface Beginning {
  state: string;
  document: ClientDocument;
  /** One that the operator registered by hand, and with which authorization server. */
  registered?: OAuthClient & { issuer: string };
  /** To ask for beside the usual ones. */
  moreScopes: readonly string[];
}

export function beginAuthorization(
  env: Env,
  need: CredentialNeed,
  { state, document, registered, moreScopes }: Beginning,
): Promise<{ authority: Authority; url: string; codeVerifier: string }> {
  const { url, fetchFn } = connectionTo(env, need);
  return explaining(async () => {
    const { metadata, resource, scopes } = await discover(url, fetchFn);
    const scope = [...new Set([...scopes, ...moreScopes])].join(" ") || undefined;
    const { issuer } = metadata;
    const { client_id: documentUrl, ...clientMetadata } = document;
    const register = async (): Promise<OAuthClient> => {
      if (registered?.issuer === issuer) return registered;
      if (metadata.client_id_metadata_document_supported && documentUrl.startsWith("https:")) {
        return { client_id: documentUrl };
      }
      if (!metadata.registration_endpoint) {
        throw new Unsupported(`${issuer} does not register clients by itself. The operator must register one there`);
      }
      // For each sign-in, since servers forget clients, and one that is forgotten fails on a page that we never see.
      const methods = metadata.token_endpoint_auth_methods_supported ?? ["none"];
      const method = ["none", "client_secret_basic", "client_secret_post"].find((one) => methods.includes(one));
      const asked = { ...clientMetadata, token_endpoint_auth_method: method };
      return registerClient(issuer, { metadata, clientMetadata: asked, scope, fetchFn });
    };
    const client = await register();
    const { authorizationUrl, codeVerifier } = await startAuthorization(issuer, {
      ...{ metadata, scope, state, resource },
      clientInformation: client,
      redirectUrl: document.redirect_uris[0],
    });
    return {
      authority: authority.parse({ metadata, client, resource, scope }),
      url: authorizationUrl.href,
      codeVerifier,
    };
  });
}

export function issuerOf(env: Env, need: CredentialNeed): Promise<string> {
  const { url, fetchFn } = connectionTo(env, need);
  return explaining(async () => (await discover(url, fetchFn)).metadata.issuer);
}

interface Redemption {
  code: string;
  iss?: string;
  codeVerifier: string;
  redirectUri: string;
}

export function redeemCode(
  env: Env,
  need: CredentialNeed,
  from: Authority,
  { code, ...rest }: Redemption,
): Promise<Grant> {
  const { metadata, client: clientInformation, resource } = from;
  const { fetchFn } = connectionTo(env, need);
  return explaining(async () => {
    const request = { ...rest, metadata, clientInformation, resource, fetchFn, authorizationCode: code };
    return toGrant(from, await exchangeAuthorization(metadata.issuer, request));
  });
}

export async function refreshGrant(
  env: Env,
  need: CredentialNeed,
  { authority: from, refreshToken }: Grant & { refreshToken: string },
): Promise<Grant | { failure: string; isFinal: boolean }> {
  const { metadata, client: clientInformation, resource } = from;
  try {
    const { fetchFn } = connectionTo(env, need);
    const request = { metadata, clientInformation, resource, fetchFn, refreshToken };
    return toGrant(from, await refreshAuthorization(metadata.issuer, request));
  } catch (error) {
    return { failure: causeOf(error), isFinal: error instanceof OAuthError && FINAL_ERRORS.includes(error.code) };
  }
}

/** RFC 7009, where the server offers it. Revoking a refresh token ends the whole grant. */
export function revokeGrant(env: Env, need: CredentialNeed, { authority: from, ...tokens }: Grant): Promise<void> {
  const { metadata, client } = from;
  return explaining(async () => {
    if (!metadata.revocation_endpoint) return;
    const { client_id, client_secret = "" } = client;
    const method = selectClientAuthMethod(client, metadata.token_endpoint_auth_methods_supported ?? []);
    const isBasic = method === "client_secret_basic";
    const body = new URLSearchParams({
      token: tokens.refreshToken ?? tokens.accessToken,
      ...(!isBasic && { client_id }),
      ...(method === "client_secret_post" && { client_secret }),
    });
    const headers = isBasic ? { Authorization: `Basic ${btoa(`${client_id}:${client_secret}`)}` } : undefined;
    await connectionTo(env, need).fetchFn(metadata.revocation_endpoint, { method: "POST", headers, body });
  });
}

function toGrant(from: Authority, { access_token, refresh_token, token_type, expires_in }: OAuthTokens): Grant {
  if (/^dpop$/i.test(token_type) || !/^[!-~]+$/.test(access_token)) throw new Unsupported("it gave no bearer token");
  const tokens = { authority: from, accessToken: access_token, refreshToken: refresh_token };
  if (!expires_in || expires_in < 0) return tokens;
  const lifetimeMs = expires_in * SECOND_MS;
  const expiresAt = Date.now() + lifetimeMs;
  return { ...tokens, expiresAt, refreshAt: expiresAt - Math.min(REFRESH_AHEAD_MS, lifetimeMs / 2) };
}

function explaining<T>(step: () => Promise<T>): Promise<T> {
  return step().catch((error: unknown) => {
    throw new HttpError(FAILED_DEPENDENCY, `The sign-in failed, as ${causeOf(error)}.`);
  });
}

/** Never the SDK's message or the server's, which can quote a token or a URL that holds a secret. */
function causeOf(error: unknown): string {
  if (error instanceof Unsupported || error instanceof Unreachable) return error.message;
  if (error instanceof IssuerMismatchError)
    return "the answer did not come from the authorization server that was asked";
  if (error instanceof RegistrationRejectedError) {
    return `its authorization server refused to register the gateway (HTTP ${error.status})`;
  }
  if (error instanceof OAuthError && /^[a-z_]{1,40}$/.test(error.code)) {
    return `its authorization server answered ${error.code}`;
  }
  return "its authorization server's answer was not valid OAuth";
}
