// What is kept of an OAuth sign-in to a source.

import * as z from "zod";
import { isLoopback } from "../../platform/loopback.ts";

export const oauthClient = z.object({
  client_id: z.string().min(1).max(2048),
  client_secret: z.string().min(1).max(8192).optional(),
  token_endpoint_auth_method: z.string().optional(),
});
export type OAuthClient = z.output<typeof oauthClient>;

/** All that a token request needs. It is fixed at sign-in, so a source cannot later steer a token to another server. */
export const authority = z.object({
  metadata: z.object({
    issuer: z.string(),
    authorization_endpoint: z.string(),
    token_endpoint: z.string(),
    revocation_endpoint: z.string().optional(),
    response_types_supported: z.array(z.string()),
    token_endpoint_auth_methods_supported: z.array(z.string()).optional(),
    authorization_response_iss_parameter_supported: z.boolean().optional(),
  }),
  client: oauthClient,
  resource: z.string().optional(),
  /** What the sign-in asked for. */
  scope: z.string().optional(),
});
export type Authority = z.output<typeof authority>;

export const grant = z.object({
  authority,
  accessToken: z.string(),
  refreshToken: z.string().optional(),
  /** In epoch milliseconds. Both are absent if the server gave no lifetime. */
  refreshAt: z.number().optional(),
  expiresAt: z.number().optional(),
});
export type Grant = z.output<typeof grant>;

export interface ClientDocument {
  client_id: string;
  client_name: string;
  redirect_uris: [string];
  application_type: "web" | "native";
  grant_types: string[];
  response_types: string[];
  token_endpoint_auth_method: string;
}

/**
 * The gateway's client ID metadata document. Each source has its own redirect URI, so that one authorization server
 * cannot pass off another's answer as its own, even where neither sends `iss`.
 */
export function clientDocument(serviceName: string, publicUrl: string, source: string): ClientDocument {
  const base = `${publicUrl}/account/credentials/${encodeURIComponent(source)}`;
  return {
    client_id: `${base}/client.json`,
    client_name: serviceName,
    redirect_uris: [`${base}/callback`],
    // OpenID providers refuse a web client whose redirect URI is on loopback.
    application_type: isLoopback(new URL(publicUrl)) ? "native" : "web",
    grant_types: ["authorization_code", "refresh_token"],
    response_types: ["code"],
    token_endpoint_auth_method: "none",
  };
}
