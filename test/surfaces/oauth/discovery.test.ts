import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { intercept, ORIGIN, outage, testGateway } from "../../support/gateway.ts";
import { oauthGateway } from "./support.ts";

const LIST = { jsonrpc: "2.0", id: 1, method: "tools/list" };
const METADATA = "/.well-known/oauth-protected-resource";

describe("with OAuth off", () => {
  test.for([
    ["GET", METADATA],
    ["GET", `${METADATA}/mcp`],
    ["GET", "/.well-known/oauth-authorization-server"],
    ["GET", "/.well-known/oauth-authorization-server/mcp"],
    ["GET", "/.well-known/openid-configuration"],
    ["GET", "/oauth/authorize"],
    ["POST", "/oauth/register"],
    ["POST", "/oauth/token"],
    ["POST", "/register"],
  ])("%s %s is a JSON 404", async ([method, path]) => {
    const reply = await testGateway().send(method, path);
    expect([reply.status, reply.body]).toEqual([404, { error: expect.any(String) }]);
  });

  test("a 401 points nowhere, and a token from before is refused", async () => {
    const on = oauthGateway();
    const { access_token } = await on.connect((await on.issueKey()).key);
    const reply = await testGateway().rpc(access_token, "tools/list");
    expect([reply.status, reply.headers.get("WWW-Authenticate")]).toEqual([401, 'Bearer realm="edgewicket"']);
  });
});

describe("with OAuth on", () => {
  test.for([
    ["/mcp", "/mcp"],
    ["/mcp/", "/mcp"],
    ["/mcp/marketplace", "/mcp/marketplace"],
    ["/api/tools/fetch_deals", ""],
  ])("a request to %s with no key is led to the authorization server", async ([path, resource]) => {
    const gateway = oauthGateway();
    const reply = await gateway.send("POST", path, LIST);
    expect([reply.status, reply.text]).toEqual([401, '{"error":"Unauthorized"}']);
    const address = ORIGIN + METADATA + resource;
    expect(reply.headers.get("WWW-Authenticate")).toBe(`Bearer realm="edgewicket", resource_metadata="${address}"`);
    expect((await gateway.send("GET", address)).body).toMatchObject({
      resource: ORIGIN + resource,
      authorization_servers: [ORIGIN],
      scopes_supported: expect.arrayContaining(["marketplace:read", "marketplace:match"]),
    });
  });

  test("the server's metadata has what MCP clients look for", async () => {
    expect((await oauthGateway().send("GET", "/.well-known/oauth-authorization-server")).body).toMatchObject({
      issuer: ORIGIN,
      authorization_endpoint: `${ORIGIN}/oauth/authorize`,
      token_endpoint: `${ORIGIN}/oauth/token`,
      registration_endpoint: `${ORIGIN}/oauth/register`,
      code_challenge_methods_supported: ["S256"],
      grant_types_supported: ["authorization_code", "refresh_token"],
      authorization_response_iss_parameter_supported: true,
      client_id_metadata_document_supported: true,
    });
  });

  test("an unknown pack has no metadata", async () => {
    expect((await oauthGateway().send("GET", `${METADATA}/mcp/nothing`)).status).toBe(404);
  });

  test("a page on any origin can read the metadata and the token endpoint's errors", async () => {
    const gateway = oauthGateway();
    const page = { Origin: "https://app.example" };
    const replies = [
      await gateway.send("OPTIONS", `${METADATA}/mcp`, undefined, { ...page, "Access-Control-Request-Method": "GET" }),
      await gateway.send("GET", "/.well-known/oauth-authorization-server", undefined, page),
      await gateway.token({ code: "x".repeat(9000) }, page),
    ];
    expect(replies.map(({ status }) => status)).toEqual([204, 200, 413]);
    for (const { headers } of replies) expect(headers.get("Access-Control-Allow-Origin")).toMatch(/^\*$|app\.example$/);
  });

  test("PUBLIC_URL is the issuer, whichever address the request came to", async () => {
    const gateway = oauthGateway({ env: { PUBLIC_URL: "https://public.example" } });
    const { access_token, resource } = await gateway.connect((await gateway.issueKey()).key);
    expect(resource).toBe("https://public.example/mcp");
    expect(await gateway.statusFor(access_token)).toBe(200);
  });

  test("plain HTTP is refused with the remedy, except on loopback", async () => {
    const gateway = oauthGateway();
    const reply = await gateway.send("GET", `http://gateway.example${METADATA}`);
    expect([reply.status, reply.body.error_description]).toEqual([503, expect.stringContaining("PUBLIC_URL")]);
    expect((await gateway.send("GET", `http://localhost:8787${METADATA}`)).status).toBe(200);
  });
});

describe("a key client", () => {
  test("gets the same answers with OAuth off and on", async () => {
    const [off, on] = [testGateway(), oauthGateway()];
    const [{ key }, revoked] = [await off.issueKey(), await off.issueKey()];
    await off.admin("POST", `keys/${revoked.id}/revoke`);
    for (const headers of [
      { Authorization: `Bearer ${key}` },
      { "X-API-Key": key },
      { "X-API-Key": key, Authorization: `Bearer user:${"g".repeat(16)}:${"s".repeat(32)}` },
      { Authorization: `Bearer ${revoked.key}` },
      { Authorization: `Bearer pk_live_${"0".repeat(32)}` },
      { Authorization: "Bearer pk_live_" },
      { Authorization: "Bearer $API_KEY" },
      { "X-API-Key": "nonsense" },
    ]) {
      const answer = async (gateway) => {
        const reply = await gateway.send("POST", "/mcp", LIST, headers);
        return [reply.status, reply.text, reply.headers.get("WWW-Authenticate")];
      };
      expect(await answer(on)).toEqual(await answer(off));
    }
  });

  test("never waits for the grant store", async () => {
    const { key } = await testGateway().issueKey();
    const gateway = oauthGateway({ env: { OAUTH_KV: intercept(env.SESSION_STORE, { get: outage }), DB: undefined } });
    expect(await gateway.statusFor(key)).toBe(200);
  });
});
