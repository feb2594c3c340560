// An OAuth client, step by step, against a gateway in workerd.
import { ORIGIN, testGateway } from "../../support/gateway.ts";

export const CALLBACK = "https://app.example/callback";
const VERIFIER = "a-verifier-of-at-least-forty-three-characters";
const CHALLENGE = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(VERIFIER))).toBase64({
  alphabet: "base64url",
  omitPadding: true,
});

const unlimited = { limit: async () => ({ success: true }) };

const encode = (fields) =>
  String(new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== undefined)));

export function oauthGateway({ env, ...options } = {}) {
  const gateway = testGateway({ ...options, env: { OAUTH: "true", REQUEST_LIMITER: unlimited, ...env } });
  const post = (path, fields, headers) =>
    gateway.send("POST", path, encode(fields), { "Content-Type": "application/x-www-form-urlencoded", ...headers });

  const register = (metadata, headers) =>
    gateway.send(
      "POST",
      "/oauth/register",
      { client_name: "Example App", redirect_uris: [CALLBACK], token_endpoint_auth_method: "none", ...metadata },
      headers,
    );

  /** The consent page's address, for a new client unless `query` names one. */
  async function consentUrl(query = {}) {
    const client_id = query.client_id ?? (await register()).body.client_id;
    return `/oauth/authorize?${encode({
      response_type: "code",
      client_id,
      redirect_uri: CALLBACK,
      state: "st&te",
      code_challenge: CHALLENGE,
      code_challenge_method: "S256",
      resource: `${gateway.env.PUBLIC_URL ?? ORIGIN}/mcp`,
      ...query,
    })}`;
  }

  /** Sends the page's form with every box left ticked, unless `fields` sets one to undefined. */
  async function consent(url, fields, headers) {
    const boxes = [...(await gateway.send("GET", url)).text.matchAll(/type="checkbox" name="([^"]+)"/g)];
    const ticked = Object.fromEntries(boxes.map(([, scope]) => [scope, "on"]));
    return post(url, { ...ticked, decision: "allow", ...fields }, headers);
  }

  /** Resolves to the fields that redeem the code. */
  async function authorize(key, query, fields) {
    const url = await consentUrl(query);
    const reply = await consent(url, { key, ...fields });
    if (reply.status !== 303) throw new Error(`Consent answered ${reply.status}: ${reply.text}`);
    return {
      grant_type: "authorization_code",
      client_id: new URL(url, ORIGIN).searchParams.get("client_id"),
      code: new URL(reply.headers.get("Location")).searchParams.get("code"),
      code_verifier: VERIFIER,
    };
  }

  const token = (fields, headers) => post("/oauth/token", fields, headers);

  /** Resolves to the token response and the `client_id`. */
  async function connect(key, query, fields) {
    const redemption = await authorize(key, query, fields);
    const reply = await token(redemption);
    if (reply.status !== 200) throw new Error(`The token endpoint answered ${reply.status}: ${reply.text}`);
    return { ...reply.body, client_id: redemption.client_id };
  }

  return {
    ...gateway,
    post,
    register,
    consentUrl,
    consent,
    authorize,
    token,
    connect,
    refresh: ({ client_id, refresh_token }, fields) =>
      token({ grant_type: "refresh_token", client_id, refresh_token, ...fields }),
    /** The status of a tool list. */
    statusFor: async (bearer, path) => (await gateway.rpc(bearer, "tools/list", {}, {}, path)).status,
    toolsFor: async (bearer) => (await gateway.rpc(bearer, "tools/list")).body.result.tools.map(({ name }) => name),
  };
}
