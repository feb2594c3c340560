// Puts a token request, as real clients send it, in the one form that the provider takes.
import { hasScope } from "../../builders/keys/scopes.ts";
import { HttpError } from "../../platform/errors.ts";
import { withCanonicalResource } from "./resources.ts";

export interface TokenRequest {
  headers: Headers;
  form: URLSearchParams;
}

export function canonicalTokenRequest(given: Headers, body: string, scopes: readonly string[]): TokenRequest {
  const request = { headers: new Headers(given), form: withCanonicalResource(new URLSearchParams(body)) };
  identifyOnce(request);
  nameOwnScopes(request.form, scopes);
  return request;
}

/** `client_id` identifies and does not authenticate, so beside HTTP Basic it is no second method (RFC 6749 §3.2.1). */
function identifyOnce({ headers, form }: TokenRequest): void {
  const basic = basicCredentials(headers.get("Authorization"));
  if (!basic) return;
  if (form.getAll("client_id").some((id) => id !== "" && id !== basic.id))
    throw new HttpError(400, "The client_id in the body is not the one in the Authorization header.");
  form.delete("client_id");
  // Some libraries send the header for a public client too, with nothing after the colon.
  if (basic.secret !== "") return;
  headers.delete("Authorization");
  form.set("client_id", basic.id);
}

/** Undefined for a malformed header too, which the provider then refuses. */
function basicCredentials(header: string | null): { id: string; secret: string } | undefined {
  const encoded = /^basic[ \t]+(\S+)$/i.exec(header ?? "")?.[1];
  try {
    const [, id, secret] = /^([^:]+):(.*)$/s.exec(atob(encoded ?? "")) ?? [];
    return id === undefined || secret === undefined
      ? undefined
      : { id: decodeURIComponent(id.replaceAll("+", " ")), secret };
  } catch {
    return undefined;
  }
}

/** A client repeats the scopes that it signed in with, so they are read as the consent page read them. */
function nameOwnScopes(form: URLSearchParams, scopes: readonly string[]): void {
  const [text, ...repeats] = form.getAll("scope");
  if (text === undefined || repeats.length > 0) return;
  const asked = text.split(" ");
  const named = scopes.filter((scope) => hasScope(asked, scope));
  if (named.length > 0) form.set("scope", named.join(" "));
  else form.delete("scope");
}
