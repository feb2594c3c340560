import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { endGrant, listGrants } from "../../../src/builders/tokens/grants.ts";
import { Runtime } from "../../../src/platform/runtime.ts";
import { MINUTE_MS } from "../../../src/platform/time.ts";
import { advanceClock } from "../../support/clock.ts";
import { intercept, outage } from "../../support/gateway.ts";
import { oauthGateway } from "./support.ts";

async function connected(options) {
  const gateway = oauthGateway(options);
  const issued = await gateway.issueKey();
  const tokens = await gateway.connect(issued.key);
  expect(await gateway.statusFor(tokens.access_token)).toBe(200);
  const builderId = await env.DB.prepare("SELECT id FROM builders WHERE email = ?").bind(issued.email).first("id");
  // In another isolate than the gateway's.
  const runtime = new Runtime(gateway.env, { waitUntil: () => undefined }, {});
  return { gateway, issued, tokens, builderId, runtime };
}

describe("a grant ends with its key", () => {
  test.for([
    ["revoked", "POST", "/revoke"],
    ["deleted", "DELETE", ""],
    ["rotated", "POST", "/rotate"],
  ])("when that is %s", async ([, method, action]) => {
    const { gateway, issued, tokens, builderId, runtime } = await connected();
    await gateway.admin(method, `keys/${issued.id}${action}`, action === "/rotate" ? { grace_seconds: 0 } : undefined);
    const reply = await gateway.rpc(tokens.access_token, "tools/list");
    expect([reply.status, reply.body.error]).toEqual([401, "Unauthorized"]);
    expect(reply.headers.get("WWW-Authenticate")).toContain('error="invalid_token"');
    expect((await gateway.refresh(tokens)).body).toEqual({
      error: "invalid_grant",
      error_description: expect.stringContaining("key"),
    });
    expect(await listGrants(runtime, builderId)).toEqual([]);
  });

  test("after a rotation's grace period", async () => {
    const { gateway, issued, tokens, builderId, runtime } = await connected();
    await gateway.admin("POST", `keys/${issued.id}/rotate`, { grace_seconds: 600 });
    expect(await gateway.statusFor(tokens.access_token)).toBe(200);
    expect(await listGrants(runtime, builderId)).toHaveLength(1);
    advanceClock(10 * MINUTE_MS);
    expect(await gateway.statusFor(tokens.access_token)).toBe(401);
    expect(await listGrants(runtime, builderId)).toEqual([]);
    expect((await gateway.refresh(tokens)).body.error).toBe("invalid_grant");
  });

  test("in an isolate whose KV still shows the key, once that has settled with the Meter", async () => {
    const { gateway, issued, tokens } = await connected({ env: { METER: env.METER } });
    const lagging = intercept(env.API_KEYS, { put: async () => undefined });
    await oauthGateway({ env: { METER: env.METER, API_KEYS: lagging } }).admin("POST", `keys/${issued.id}/revoke`);
    await gateway.statusFor(tokens.access_token);
    expect(await gateway.statusFor(tokens.access_token)).toBe(401);
  });

  test("and gets no new token meanwhile, by refresh or by a code from before", async () => {
    const { gateway, issued, tokens } = await connected();
    const redemption = await gateway.authorize(issued.key);
    const lagging = intercept(env.API_KEYS, { put: async () => undefined });
    await oauthGateway({ env: { API_KEYS: lagging } }).admin("POST", `keys/${issued.id}/revoke`);
    expect((await gateway.refresh(tokens)).body.error).toBe("invalid_grant");
    expect((await gateway.token(redemption)).body.error).toBe("invalid_grant");
  });
});

describe("a grant survives", () => {
  test("a suspension, during which it does not work", async () => {
    const { gateway, issued, tokens } = await connected();
    await gateway.admin("PATCH", `builders/${issued.email}`, { suspended: true });
    expect(await gateway.statusFor(tokens.access_token)).toBe(403);
    expect((await gateway.refresh(tokens)).body.error).toBe("temporarily_unavailable");
    await gateway.admin("PATCH", `builders/${issued.email}`, { suspended: false });
    expect(await gateway.statusFor(tokens.access_token)).toBe(200);
    expect((await gateway.refresh(tokens)).status).toBe(200);
  });

  test("an outage of the database, during which it is not refreshed", async () => {
    const { gateway, tokens } = await connected();
    const prepare = (real, text) => (text.includes("api_keys") ? { bind: () => ({ first: outage }) } : real(text));
    const down = oauthGateway({ env: { DB: intercept(env.DB, { prepare }) } });
    expect((await down.refresh(tokens)).body.error).toBe("temporarily_unavailable");
    expect((await gateway.refresh(tokens)).status).toBe(200);
  });
});

describe("a builder's grants", () => {
  test("are listed, and can be ended one by one, by that builder alone", async () => {
    const { gateway, issued, tokens, builderId, runtime } = await connected();
    advanceClock(5000);
    const kept = await gateway.connect(issued.key, { scope: "marketplace:read" });
    const [newer, older] = await listGrants(runtime, builderId);
    expect(newer).toEqual({
      id: expect.any(String),
      client_name: "Example App",
      redirect_host: "app.example",
      key_id: issued.id,
      key_prefix: issued.prefix,
      scopes: ["marketplace:read"],
      created_at: expect.stringMatching(/Z$/),
    });
    await expect(endGrant(runtime, "test", (await connected()).builderId, older.id)).rejects.toThrow("No connection");

    await endGrant(runtime, "test", builderId, older.id);
    advanceClock(10_000);
    expect(await listGrants(runtime, builderId)).toEqual([newer]);
    expect(await gateway.statusFor(tokens.access_token)).toBe(401);
    expect((await gateway.refresh(tokens)).body.error).toBe("invalid_grant");
    expect([await gateway.statusFor(kept.access_token), await gateway.statusFor(issued.key)]).toEqual([200, 200]);
    const audit = await env.DB.prepare("SELECT action FROM audit_log WHERE subject = ? ORDER BY seq")
      .bind(issued.id)
      .raw();
    expect(audit.flat()).toEqual(["key.create", "oauth.grant", "oauth.grant", "oauth.end"]);
  });

  test("stay ended when a lagging location writes one back", async () => {
    const { tokens, builderId, runtime } = await connected();
    const [{ id }] = await listGrants(runtime, builderId);
    const names = [
      `grant:${builderId}:${id}`,
      (await env.SESSION_STORE.list({ prefix: `token:${builderId}:` })).keys[0].name,
    ];
    const values = await Promise.all(names.map((name) => env.SESSION_STORE.get(name)));
    await endGrant(runtime, "test", builderId, id);
    await Promise.all(names.map((name, index) => env.SESSION_STORE.put(name, values[index])));
    expect(await oauthGateway().statusFor(tokens.access_token)).toBe(401);
    expect((await oauthGateway().refresh(tokens)).body.error).toBe("invalid_grant");
  });

  test("can be given up by their client", async () => {
    const { gateway, tokens, builderId, runtime } = await connected();
    expect((await gateway.token({ client_id: tokens.client_id, token: tokens.refresh_token })).status).toBe(200);
    expect(await gateway.statusFor(tokens.access_token)).toBe(401);
    expect(await listGrants(runtime, builderId)).toEqual([]);
  });

  test("are replaced when the same registered client connects again", async () => {
    const { gateway, issued, tokens } = await connected();
    const again = await gateway.connect(issued.key, { client_id: tokens.client_id });
    expect([await gateway.statusFor(tokens.access_token), await gateway.statusFor(again.access_token)]).toEqual([
      401, 200,
    ]);
  });

  test("number at most 50", async () => {
    const { gateway, issued } = await connected();
    for (let count = 1; count < 50; count += 1) await gateway.authorize(issued.key);
    await expect(gateway.authorize(issued.key)).rejects.toThrow(/409.*limit of 50 connections/s);
  });
});
