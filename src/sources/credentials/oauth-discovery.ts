// Finds a source's authorization server, and refuses one that the protocol says a client must not use.
import {
  checkResourceAllowed,
  discoverOAuthServerInfo,
  extractWWWAuthenticateParams,
} from "@modelcontextprotocol/client";
import { checkAddress, type oauthFetch } from "./oauth-fetch.ts";

/** Its message continues "The sign-in failed, as…". */
export class Unsupported extends Error {}

type ServerMetadata = NonNullable<Awaited<ReturnType<typeof discoverOAuthServerInfo>>["authorizationServerMetadata"]>;

export async function discover(
  url: URL,
  fetchFn: ReturnType<typeof oauthFetch>,
): Promise<{ metadata: ServerMetadata; resource?: string; scopes: string[] }> {
  const headers = { "Content-Type": "application/json", Accept: "application/json, text/event-stream" };
  const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "ping" });
  const challenge = extractWWWAuthenticateParams(await fetchFn(url, { method: "POST", headers, body }));
  const { authorizationServerMetadata: metadata, resourceMetadata } = await discoverOAuthServerInfo(url, {
    resourceMetadataUrl: challenge.resourceMetadataUrl,
    fetchFn,
  });
  if (!metadata) throw new Unsupported("the server publishes no OAuth metadata");
  if (!metadata.code_challenge_methods_supported?.includes("S256")) {
    throw new Unsupported("its authorization server does not offer PKCE with S256");
  }
  checkAddress(metadata.authorization_endpoint, url);
  checkAddress(metadata.token_endpoint, url);
  const resource = resourceMetadata?.resource;
  // Otherwise a server could have a token made out for another, and be handed it.
  if (resource && !checkResourceAllowed({ requestedResource: url, configuredResource: resource })) {
    throw new Unsupported("its metadata describes another server");
  }
  const scopes = challenge.scope?.split(" ") ?? resourceMetadata?.scopes_supported ?? [];
  // Some servers give a refresh token only for this.
  const offline = scopes.length > 0 && metadata.scopes_supported?.includes("offline_access") ? ["offline_access"] : [];
  return { metadata, resource, scopes: [...scopes, ...offline] };
}
