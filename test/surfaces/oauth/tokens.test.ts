import { env } from "cloudflare:workers";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sha256Hex } from "../../../src/platform/digest.ts";
import { DAY_MS, MINUTE_MS } from "../../../src/platform/time.ts";
import { advanceClock } from "../../support/clock.ts";
import { intercept, ORIGIN, outage } from "../../support/gateway.ts";
import { addBusiness } from "../../support/listings.ts";
import { oauthGateway } from "./support.ts";

async function connected({ terms, query, fields, ...options } = {}) {
  const gateway = oauthGateway(options);
  const issued = await gateway.issueKey(terms);
  return { gateway, issued, tokens: await gateway.connect(issued.key, query, fields) };
}

const bearer = (token) => ({ Authorization: `Bearer ${token}` });

describe("an access token", () => {
  test("works in both eras, on a pack's endpoint and over REST, in any isolate", async () => {
    const { access_token } = (await connected()).tokens;
    const gateway = oauthGateway();
    const call = { name: "resolve_sector_id", arguments: { intent: "vet" } };
    const results = [
      (await gateway.rpc(access_token, "tools/call", call)).body.result.structuredContent,
      (await gateway.modern(access_token, "tools/call", call)).body.result.structuredContent,
      (await gateway.rpc(access_token, "tools/call", call, {}, "/mcp/marketplace")).body.result.structuredContent,
      (await gateway.send("POST", `/api/tools/${call.name}`, call.arguments, bearer(access_token))).body,
    ];
    for (const result of results) expect(result.sector_id).toBe("/services/veterinary");
  });

  test("fetches an asset if it was granted assets:read", async () => {
    const { gateway, issued, tokens } = await connected();
    const narrow = await gateway.connect(issued.key, { scope: "marketplace:read" });
    await env.ASSET_BUCKET.put("note.txt", "A note.");
    const download = ({ access_token }) => gateway.send("GET", "/assets/note.txt", undefined, bearer(access_token));
    expect((await download(tokens)).text).toBe("A note.");
    expect((await download(narrow)).status).toBe(403);
  });

  test("for one pack works only at that pack's endpoint, with that pack's scopes", async () => {
    const { gateway, tokens } = await connected({ query: { resource: `${ORIGIN}/mcp/marketplace` } });
    expect(tokens.scope.split(" ").sort()).toEqual(["marketplace:match", "marketplace:read"]);
    expect(await gateway.statusFor(tokens.access_token, "/mcp/marketplace")).toBe(200);
    expect(await gateway.statusFor(tokens.access_token, "/mcp")).toBe(401);
    expect(await gateway.statusFor(tokens.access_token, "/mcp/assets")).toBe(401);
    expect((await gateway.send("GET", "/api/tools", undefined, bearer(tokens.access_token))).status).toBe(401);
    expect((await gateway.refresh(tokens, { resource: `${ORIGIN}/mcp` })).body.error).toBe("invalid_target");
  });

  test.for([undefined, ORIGIN, `${ORIGIN}/`, `${ORIGIN}/mcp/`])("asked for %s covers the gateway", async (resource) => {
    const { gateway, tokens } = await connected({ query: { resource } });
    expect(await gateway.statusFor(tokens.access_token)).toBe(200);
    expect((await gateway.refresh(tokens, { resource })).status).toBe(200);
  });

  test("is refused at another origin that shares the store", async () => {
    const { gateway, tokens } = await connected();
    expect(await gateway.statusFor(tokens.access_token)).toBe(200);
    expect(await gateway.statusFor(tokens.access_token, "https://other.example/mcp")).toBe(401);
  });

  test("lasts an hour, even while cached", async () => {
    advanceClock(0);
    const { gateway, tokens } = await connected();
    advanceClock(60 * MINUTE_MS - 2000);
    expect(await gateway.statusFor(tokens.access_token)).toBe(200);
    advanceClock(4000);
    const reply = await gateway.rpc(tokens.access_token, "tools/list");
    expect([reply.status, reply.text]).toEqual([401, '{"error":"Unauthorized"}']);
    expect(reply.headers.get("WWW-Authenticate")).toMatch(/resource_metadata=".*", error="invalid_token"$/);
  });

  test("cannot be replaced by a code or a refresh token, or travel as X-API-Key", async () => {
    const { gateway, issued, tokens } = await connected();
    expect(await gateway.statusFor(tokens.refresh_token)).toBe(401);
    expect(await gateway.statusFor((await gateway.authorize(issued.key)).code)).toBe(401);
    expect((await gateway.send("GET", "/api/tools", undefined, { "X-API-Key": tokens.access_token })).status).toBe(401);
  });

  test("opens none of the admin API, the account page and the consent page", async () => {
    const { gateway, issued, tokens } = await connected();
    const signIn = async (key) => (await gateway.post("/account/sign-in", { key }, bearer(key))).status;
    expect([await signIn(tokens.access_token), await signIn(issued.key)]).toEqual([400, 303]);
    expect((await gateway.send("GET", "/account", undefined, bearer(tokens.access_token))).text).not.toContain(
      issued.email,
    );
    expect((await gateway.send("GET", "/admin/api/keys", undefined, bearer(tokens.access_token))).status).toBe(401);
    expect((await gateway.consent(await gateway.consentUrl(), { key: tokens.access_token })).status).toBe(400);
  });

  test("is read from the store once in ten seconds, and a malformed one never", async () => {
    const { tokens } = await connected();
    const reads = [];
    const get = (real, name) => reads.push(name) && real(name);
    const gateway = oauthGateway({ env: { SESSION_STORE: intercept(env.SESSION_STORE, { get }) } });
    advanceClock(0);
    expect(await gateway.statusFor(`${"x".repeat(600)}:a:b`)).toBe(401);
    expect(reads).toEqual([]);
    for (let call = 0; call < 3; call += 1) expect(await gateway.statusFor(tokens.access_token)).toBe(200);
    expect(reads).toHaveLength(3);
    advanceClock(10_000);
    await gateway.statusFor(tokens.access_token);
    expect(reads).toHaveLength(6);
  });

  test("gets 503 while the store is down, so that the client keeps its tokens", async () => {
    const { tokens } = await connected();
    const gateway = oauthGateway({ env: { SESSION_STORE: intercept(env.SESSION_STORE, { get: outage }) } });
    expect(await gateway.statusFor(tokens.access_token)).toBe(503);
    const refreshed = await gateway.refresh(tokens);
    expect([refreshed.status, refreshed.body.error]).toEqual([503, "temporarily_unavailable"]);
  });
});

describe("a grant", () => {
  test.for([
    ["the key", { terms: { scopes: ["marketplace:read"] } }],
    ["the client", { query: { scope: "openid marketplace:read" } }],
    ["the builder", { query: { scope: "marketplace:*" }, fields: { "marketplace:match": undefined } }],
    [
      "the client, whatever the form adds",
      { query: { scope: "marketplace:read" }, fields: { "marketplace:match": "on" } },
    ],
  ])("has no scope beyond those allowed by %s", async ([, options]) => {
    const { gateway, tokens } = await connected(options);
    expect(tokens.scope).toBe("marketplace:read");
    expect(await gateway.toolsFor(tokens.access_token)).toEqual(["resolve_sector_id", "fetch_deals", "fetch_profiles"]);
    const refusal = await gateway.call(tokens.access_token, "match_buyer", { profile_id: "x" });
    expect([refusal.isError, refusal.content[0].text]).toEqual([true, expect.stringContaining("marketplace:match")]);
    expect((await gateway.refresh(tokens, { scope: "marketplace:match" })).body.error).toBe("invalid_scope");
  });

  test("loses a scope that its key loses", async () => {
    const { issued, tokens } = await connected();
    const name = `key:${await sha256Hex(issued.key)}`;
    const record = await env.API_KEYS.get(name, "json");
    await env.API_KEYS.put(name, JSON.stringify({ ...record, scopes: ["marketplace:match"] }));
    expect(await oauthGateway().toolsFor(tokens.access_token)).toEqual(["match_buyer"]);
  });

  test("leaves its key's own scopes alone, even for a key that was only in KV", async () => {
    const gateway = oauthGateway();
    const { id, key } = await gateway.issueKey();
    await env.DB.prepare("DELETE FROM api_keys WHERE id = ?").bind(id).run();
    const { access_token } = await gateway.connect(key, { scope: "marketplace:match" });
    const profile_id = await addBusiness(gateway, { name: "Fictional Seeded Motors" });
    expect((await gateway.call(access_token, "match_buyer", { profile_id })).structuredContent.status).toBe("matched");
    expect(await gateway.toolsFor(key)).toContain("fetch_deals");
    expect(await env.DB.prepare("SELECT scopes FROM api_keys WHERE id = ?").bind(id).first("scopes")).toBe('["*"]');
  });

  test("shares its key's rate limit", async () => {
    const { gateway, issued, tokens } = await connected({ terms: { rate_limit: { requests: 2, seconds: 3600 } } });
    const statuses = [];
    for (const credential of [issued.key, tokens.access_token, tokens.access_token, issued.key]) {
      statuses.push(await gateway.statusFor(credential));
    }
    expect(statuses).toEqual([200, 200, 429, 429]);
  });

  test("shares its builder's budget", async () => {
    const { gateway, issued, tokens } = await connected({ env: { MONTHLY_BUDGET_CENTS: "20000" } });
    const profile_id = await addBusiness(gateway, { name: "Fictional Budget Motors" });
    const match = (credential, buyer_ref) => gateway.call(credential, "match_buyer", { profile_id, buyer_ref });
    expect((await match(issued.key, "a")).structuredContent.fee_cents).toBe(10_000);
    expect((await match(tokens.access_token, "b")).structuredContent.fee_cents).toBe(10_000);
    expect((await match(tokens.access_token, "c")).content[0].text).toContain("budget");
  });

  test("is stored with no key, token or client secret in the clear", async () => {
    const gateway = oauthGateway();
    const { key } = await gateway.issueKey();
    const { client_id, client_secret } = (await gateway.register({ token_endpoint_auth_method: "client_secret_post" }))
      .body;
    const redemption = await gateway.authorize(key, { client_id });
    const { access_token, refresh_token } = (await gateway.token({ ...redemption, client_secret })).body;
    const { keys } = await env.SESSION_STORE.list();
    const stored = JSON.stringify([
      keys,
      await Promise.all(keys.map(({ name }) => env.SESSION_STORE.get(name))),
      await env.DB.batch(["oauth_clients", "audit_log"].map((table) => env.DB.prepare(`SELECT * FROM ${table}`))),
    ]);
    expect(stored).toContain(client_id);
    for (const secret of [key, await sha256Hex(key), client_secret, redemption.code, access_token, refresh_token]) {
      expect(stored).not.toContain(secret.slice(-24));
    }
  });

  test("goes in OAUTH_KV when that is bound", async () => {
    const { gateway, tokens } = await connected({ env: { OAUTH_KV: env.API_KEYS } });
    expect(await gateway.statusFor(tokens.access_token)).toBe(200);
    expect(await oauthGateway().statusFor(tokens.access_token)).toBe(401);
  });
});

describe("a code", () => {
  test.for([
    [{ code_verifier: "another-verifier-of-at-least-forty-three-characters" }, "invalid_grant"],
    [{ code_verifier: undefined }, "invalid_request"],
    [{ redirect_uri: "https://other.example/callback" }, "invalid_grant"],
    [{ resource: "https://other.example/mcp" }, "invalid_target"],
    [{ client_id: "unknown" }, "invalid_client"],
  ])("is not redeemed with %j", async ([change, error]) => {
    const gateway = oauthGateway();
    const redemption = await gateway.authorize((await gateway.issueKey()).key);
    expect((await gateway.token({ ...redemption, ...change })).body.error).toBe(error);
    expect((await gateway.token(redemption)).status).toBe(200);
  });

  test("that is redeemed twice ends its grant", async () => {
    const gateway = oauthGateway();
    const redemption = await gateway.authorize((await gateway.issueKey()).key);
    const { access_token } = (await gateway.token(redemption)).body;
    expect(await gateway.statusFor(access_token)).toBe(200);
    expect((await gateway.token(redemption)).body.error).toBe("invalid_grant");
    expect(await gateway.statusFor(access_token)).toBe(401);
  });

  test("is redeemed even when KV refuses a second write within a second", async () => {
    const redemption = await oauthGateway().authorize((await oauthGateway().issueKey()).key);
    let writes = 0;
    const put = (real, ...args) =>
      writes++ === 0 ? Promise.reject(new Error("KV PUT failed: 429 Too Many Requests")) : real(...args);
    const gateway = oauthGateway({ env: { SESSION_STORE: intercept(env.SESSION_STORE, { put }) } });
    expect((await gateway.token(redemption)).status).toBe(200);
  });
});

describe("refreshing", () => {
  test("keeps a session", async () => {
    const { gateway, tokens } = await connected();
    const greeting = { protocolVersion: "2025-11-25", capabilities: {}, clientInfo: { name: "app", version: "1" } };
    const session = (await gateway.rpc(tokens.access_token, "initialize", greeting)).headers.get("Mcp-Session-Id");
    expect(session).toBeTruthy();
    const { access_token } = (await gateway.refresh(tokens)).body;
    expect((await gateway.rpc(access_token, "tools/list", {}, { "Mcp-Session-Id": session })).status).toBe(200);
  });

  test("keeps a grant alive until it is left for 30 days", async () => {
    let { gateway, tokens } = await connected();
    for (let month = 0; month < 4; month += 1) {
      advanceClock(29 * DAY_MS);
      const reply = await gateway.refresh(tokens);
      expect(reply.status).toBe(200);
      tokens = { ...tokens, ...reply.body };
    }
    advanceClock(30 * DAY_MS);
    expect((await gateway.refresh(tokens)).body.error).toBe("invalid_grant");
  });
});

test("no token request or bearer value causes a 500", async () => {
  const { gateway, tokens } = await connected();
  const odd = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom("a:b:c", `${"x".repeat(600)}:b:c`, "::"));
  const request = fc.record(
    {
      grant_type: fc.constantFrom("authorization_code", "refresh_token", "password"),
      client_id: fc.constantFrom(tokens.client_id, tokens.client_id, "x".repeat(600)),
      code: odd,
      refresh_token: odd,
      token: odd,
      scope: odd,
      resource: odd,
    },
    { requiredKeys: ["client_id"] },
  );
  await fc.assert(
    fc.asyncProperty(request, fc.string(), async (fields, value) => {
      const reply = await gateway.token(fields);
      expect(reply.status).toBeLessThan(500);
      expect(reply.text).not.toContain('"access_token"');
      expect(await gateway.statusFor(value)).toBe(401);
    }),
    { seed: 6, numRuns: 80 },
  );
});
