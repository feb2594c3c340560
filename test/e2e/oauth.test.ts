// The SDK's own clients sign in to a running gateway. Only the person at the consent page is played by the test.
import * as current from "@modelcontextprotocol/client";
import { UnauthorizedError } from "@modelcontextprotocol/sdk/client/auth.js";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { type RunningServer, startServer } from "./support/server.ts";

// Never visited: the test reads the redirect instead of following it.
const CALLBACK = "http://127.0.0.1/callback";
const CALL = { name: "resolve_sector_id", arguments: { intent: "vet" } };

const sdk1 = { Client, StreamableHTTPClientTransport, UnauthorizedError };

let server: RunningServer;
beforeAll(async () => {
  server = await startServer({ vars: { OAUTH: "true" } });
});
afterAll(() => server?.stop());

function credentialStore(token_endpoint_auth_method) {
  const saved = { consentPages: [] };
  const provider = {
    redirectUrl: CALLBACK,
    clientMetadata: {
      client_name: "Example App",
      redirect_uris: [CALLBACK],
      grant_types: ["authorization_code", "refresh_token"],
      token_endpoint_auth_method,
    },
    clientInformation: () => saved.client,
    saveClientInformation: (client) => void Object.assign(saved, { client }),
    tokens: () => saved.tokens,
    saveTokens: (tokens) => void Object.assign(saved, { tokens }),
    codeVerifier: () => saved.verifier,
    saveCodeVerifier: (verifier) => void Object.assign(saved, { verifier }),
    discoveryState: () => saved.discovery,
    saveDiscoveryState: (discovery) => void Object.assign(saved, { discovery }),
    invalidateCredentials: (part) => void delete saved[part],
    redirectToAuthorization: (url) => void saved.consentPages.push(url),
  };
  return { saved, provider };
}

/** Resolves to the query that the client's callback would get. */
async function allow(consentPage, key) {
  const page = await (await fetch(consentPage)).text();
  const boxes = [...page.matchAll(/type="checkbox" name="([^"]+)"/g)].map(([, scope]) => [scope, "on"]);
  const body = new URLSearchParams([...boxes, ["key", key], ["decision", "allow"]]);
  const reply = await fetch(consentPage, { method: "POST", body, redirect: "manual" });
  expect(reply.status).toBe(303);
  return new URL(reply.headers.get("Location")).searchParams;
}

test.for([
  { name: "SDK 1", sdk: sdk1, path: "/mcp", method: "none" },
  { name: "SDK 1, with a secret, at a pack", sdk: sdk1, path: "/mcp/marketplace", method: "client_secret_basic" },
  { name: "SDK 2 in the 2025 era", sdk: current, path: "/mcp/", method: "client_secret_post" },
  { name: "SDK 2 in the 2026 era", sdk: current, path: "/mcp", method: "none", versionNegotiation: { mode: "auto" } },
])(
  "$name signs in, calls a tool, refreshes, and is refused once the key is revoked",
  async ({ sdk, path, method, versionNegotiation }) => {
    const issued = (await server.cli("keys", "create", "--email", "ada@example.com", "--name", "Ada", "--json")).json;
    const { saved, provider } = credentialStore(method);
    const newClient = () => new sdk.Client({ name: "example-app", version: "1.0.0" }, { versionNegotiation });
    const newTransport = () =>
      new sdk.StreamableHTTPClientTransport(new URL(path, server.url), { authProvider: provider });

    const turnedAway = newTransport();
    await expect(newClient().connect(turnedAway)).rejects.toThrow(sdk.UnauthorizedError);
    const callback = await allow(saved.consentPages[0], issued.key);
    await turnedAway.finishAuth(callback.get("code"), callback.get("iss"));

    const client = newClient();
    await client.connect(newTransport());
    onTestFinished(() => client.close());
    if (versionNegotiation) expect(client.getNegotiatedProtocolVersion()).toBe("2026-07-28");
    expect((await client.callTool(CALL)).structuredContent.sector_id).toBe("/services/veterinary");

    // An access token that the gateway does not know is answered like one that has expired.
    const first = saved.tokens;
    saved.tokens = { ...first, access_token: first.access_token.slice(0, -32) + "x".repeat(32) };
    expect((await client.callTool(CALL)).structuredContent.sector_id).toBe("/services/veterinary");
    expect(saved.tokens.refresh_token).not.toBe(first.refresh_token);
    expect(saved.consentPages).toHaveLength(1);

    expect((await server.cli("keys", "revoke", issued.id)).code).toBe(0);
    await expect(client.callTool(CALL)).rejects.toThrow(sdk.UnauthorizedError);
    expect([saved.tokens, saved.consentPages.length]).toEqual([undefined, 2]);
    for (const secret of [issued.key, first.access_token, first.refresh_token]) {
      expect(server.output()).not.toContain(secret);
    }
  },
);

test("a key still works by itself", async () => {
  expect((await server.callTool(CALL.name, CALL.arguments)).structuredContent.sector_id).toBe("/services/veterinary");
});
