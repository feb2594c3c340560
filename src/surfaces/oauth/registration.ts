// A server may register less than a client asks for (RFC 7591 §3.2.1). The provider would refuse the whole request.

import { isPrivateUse, leadsToNoApp } from "../../builders/tokens/redirect-uri.ts";
import { isJsonObject, type JsonObject } from "../../platform/json.ts";
import { isLoopback } from "../../platform/loopback.ts";

const GRANT_TYPES: readonly unknown[] = ["authorization_code", "refresh_token"];
/** Links that no page of the gateway shows, in any language. */
const UNUSED_LINK = /^(client|logo|tos|policy|jwks)_uri(#|$)/;

/** Leaves out what the gateway cannot use. What makes the client unusable stays, for the provider to name. */
export function usableMetadata(asked: unknown): unknown {
  if (!isJsonObject(asked)) return asked;
  const metadata: JsonObject = Object.fromEntries(
    Object.entries(asked).filter(([name, value]) => isGiven(name, value)),
  );
  const { grant_types: grants, response_types: responses, contacts } = metadata;
  if (Array.isArray(grants) && grants.includes("authorization_code"))
    metadata.grant_types = GRANT_TYPES.filter((type) => grants.includes(type));
  if (Array.isArray(responses) && responses.includes("code")) metadata.response_types = ["code"];
  if (typeof contacts === "string") metadata.contacts = [contacts];
  return metadata;
}

/** Serialisers write a field that was never set as null, or as an empty text or list. */
function isGiven(name: string, value: unknown): boolean {
  if (UNUSED_LINK.test(name)) return typeof value === "string" && URL.canParse(value) && !isPrivateUse(value);
  return value !== null && value !== "" && !(Array.isArray(value) && value.length === 0);
}

/** A client may list addresses that it can never be sent to, as long as another is usable. */
export function hasOnlyRefusedRedirects({ redirect_uris: uris }: JsonObject): boolean {
  const isRemoteHttp = (uri: string): boolean => new URL(uri).protocol === "http:" && !isLoopback(new URL(uri));
  return Array.isArray(uris) && uris.map(String).every((uri) => leadsToNoApp(uri) || isRemoteHttp(uri));
}
