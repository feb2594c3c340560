// The authorization endpoint. The form is posted to the address that showed it and the request is checked afresh, so
// nothing is stored for a visitor. It needs no cookie either: the key in the form is the only credential.

import type { Hono } from "hono";
import { authenticate } from "../../builders/keys/authenticate.ts";
import { isWellFormedKey, KEY_PREFIX } from "../../builders/keys/key-format.ts";
import type { KeyRecord } from "../../builders/keys/key-record.ts";
import { hasScope } from "../../builders/keys/scopes.ts";
import { createGrant } from "../../builders/tokens/grants.ts";
import { loadLibrary, providerEnv } from "../../builders/tokens/provider.ts";
import { isPrivateUse, leadsToNoApp } from "../../builders/tokens/redirect-uri.ts";
import { sha256Hex } from "../../platform/digest.ts";
import { HttpError } from "../../platform/errors.ts";
import type { AppEnv, Runtime } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { messagePage } from "../../ui/kit/error-page.tsx";
import { limitByIp, readForm, sameOriginPosts } from "../../ui/kit/guards.ts";
import type { PageContext } from "../../ui/kit/html.ts";
import { pageRoutes } from "../../ui/kit/page-routes.ts";
import { AUTHORIZE_PATH, authorizationServer, issuerOf } from "./authorization-server.ts";
import { type ConsentRequest, consentPage } from "./consent-page.tsx";
import { resourcesOf, withCanonicalResource } from "./resources.ts";

const MAX_NAME_LENGTH = 80;

export function consentRoutes(catalog: Catalog): Hono<AppEnv> {
  return pageRoutes().on(["GET", "POST"], AUTHORIZE_PATH, sameOriginPosts, async (c) => {
    await limitByIp(c, "oauth-consent");
    const { AuthorizationError, CimdFetchError } = await loadLibrary();
    try {
      const asked = await readRequest(c, await catalog.current(c.env.runtime));
      return await (c.req.method === "POST" ? decide(c, asked) : consentPage(c, asked));
    } catch (error) {
      if (error instanceof AuthorizationError) return unusableRequestPage(c, error.description, error.redirectTo);
      if (error instanceof CimdFetchError)
        return unusableRequestPage(c, "Its metadata document is unreachable or invalid");
      throw error;
    }
  });
}

async function readRequest(c: PageContext, catalog: Catalog): Promise<ConsentRequest> {
  const { runtime } = c.env;
  const issuer = issuerOf(runtime, c.req.raw);
  const api = (await authorizationServer(runtime, catalog, issuer)).getOAuthApi(providerEnv(runtime));
  const query = withCanonicalResource(new URL(c.req.url).searchParams);
  const { AuthorizationError } = await loadLibrary();
  const badRedirect = new AuthorizationError("invalid_request", { description: "Invalid redirect URI" });
  // Before the provider's own checks, whose refusals link back to this address.
  if (leadsToNoApp(query.get("redirect_uri") ?? "")) throw badRedirect;
  const request = await api.parseAuthRequest(new Request(`${issuer}${AUTHORIZE_PATH}?${query}`));
  // The provider lets the port differ wherever the host reads as loopback, which in an app's scheme it is not.
  if (isPrivateUse(request.redirectUri)) {
    const registered = (await api.lookupClient(request.clientId))?.redirectUris;
    if (!registered?.includes(request.redirectUri)) throw badRedirect;
  }
  // The provider would excuse a client that has a secret, but anyone can register for one.
  if (!request.codeChallenge) {
    throw new AuthorizationError("invalid_request", { ...request, description: "PKCE with S256 is required" });
  }
  const client = await api.describeConsent(request);
  const offered = resourcesOf(catalog, issuer).get(String(request.resource)) ?? catalog;
  const named = offered.scopes.filter((scope) => hasScope(request.scope, scope));
  return {
    api,
    request,
    client: { ...client, clientName: displayName(client.clientName) },
    offered,
    // Clients also send scopes of their own habit, such as `openid`. With none of ours named, the builder chooses.
    scopes: named.length > 0 ? named : offered.scopes,
  };
}

async function decide(c: PageContext, asked: ConsentRequest): Promise<Response> {
  const { runtime } = c.env;
  const form = await readForm(c.req.raw);
  if (form.decision !== "allow") {
    const { authorizationErrorRedirect } = await loadLibrary();
    return sendBack(authorizationErrorRedirect(asked.request, "access_denied"));
  }
  const ticked = asked.scopes.filter((scope) => Object.hasOwn(form, scope));
  try {
    if (ticked.length === 0) throw new HttpError(400, "Choose at least one scope, or cancel.");
    const key = await findKey(runtime, form.key?.trim() ?? "");
    const granted = ticked.filter((scope) => hasScope(key.scopes, scope));
    if (granted.length === 0) {
      throw new HttpError(403, `This key has none of the chosen scopes. It has ${key.scopes.join(", ")}.`);
    }
    return sendBack(await createGrant(runtime, asked, key, granted));
  } catch (error) {
    if (!(error instanceof HttpError) || error.status >= 500) throw error;
    return consentPage(c, asked, { refusal: error, ticked });
  }
}

async function findKey(runtime: Runtime, key: string): Promise<KeyRecord> {
  if (!isWellFormedKey(key)) throw new HttpError(400, `Paste your whole key. It starts with ${KEY_PREFIX}.`);
  try {
    return await authenticate(runtime, await sha256Hex(key), key);
  } catch (error) {
    if (!(error instanceof HttpError) || error.status !== 401) throw error;
    throw new HttpError(403, String(error.fields.hint ?? "That key is not known here. Check it and try again."));
  }
}

/** 303, so that the browser does not post the key on to the client. */
function sendBack(location: string): Response {
  return new Response(null, { status: 303, headers: { Location: location, "Cache-Control": "no-store" } });
}

/** Links back rather than redirects: anyone can register an address, and this would forward visitors to it unasked. */
function unusableRequestPage(c: PageContext, reason: string, wayBack?: string): Promise<Response> {
  return messagePage(c, {
    title: "This app cannot be connected",
    message: `${reason.replace(/\.$/, "")}. Remove the connection in the app, then add it again.`,
    status: 400,
    link: wayBack ? { label: "Return to the app", href: wayBack } : undefined,
  });
}

/** Without the characters that could hide or reorder the page's own words, and too short to push them out of view. */
function displayName(name: string): string {
  const letters = [...name.replace(/[\p{Cc}\p{Cf}\s]+/gu, " ").trim()];
  if (letters.length > MAX_NAME_LENGTH) return `${letters.slice(0, MAX_NAME_LENGTH - 1).join("")}…`;
  return letters.join("") || "An unnamed app";
}
