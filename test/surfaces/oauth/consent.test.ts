import { env } from "cloudflare:workers";
import * as fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { defineTool } from "../../../src/library.ts";
import { ORIGIN } from "../../support/gateway.ts";
import { CALLBACK, oauthGateway } from "./support.ts";

const gateway = oauthGateway();

/** Allows each key so many uses, whatever the time. */
function limiter(allowance) {
  const uses = new Map();
  return { limit: async ({ key }) => ({ success: uses.set(key, (uses.get(key) ?? 0) + 1).get(key) <= allowance }) };
}

async function pageFor(metadata, query) {
  const { client_id } = (await gateway.register(metadata)).body;
  return gateway.send("GET", await gateway.consentUrl({ client_id, ...query }));
}

describe("the consent page", () => {
  test("names the client, where it redirects and the scopes", async () => {
    const { status, text, headers } = await pageFor();
    expect(status).toBe(200);
    for (const fact of ["Example App", "chose its own name", "app.example", "marketplace:match"]) {
      expect(text).toContain(fact);
    }
    expect(headers.get("Content-Security-Policy")).toContain("frame-ancestors 'none'");
    expect(headers.get("Cache-Control")).toBe("no-store");
  });

  test("shows what a scope's tools cost, however many it has", async () => {
    const tools = [0, 0, 0, 0, 0, 0, 0, 250].map((priceCents, index) =>
      defineTool({ name: `tool_${index}`, description: "A tool.", priceCents, handler: () => "done" }),
    );
    const shop = oauthGateway({ packs: [{ name: "shop", tools }] });
    expect((await shop.send("GET", await shop.consentUrl())).text).toMatch(/tool_7 at \$2\.50, .* and 2 more/);
  });

  test("warns about a loopback address, on whichever port", async () => {
    const { text } = await pageFor(
      { redirect_uris: ["http://127.0.0.1/cb"] },
      { redirect_uri: "http://127.0.0.1:5151/cb" },
    );
    expect(text).toMatch(/127\.0\.0\.1:5151.*your own computer/s);
  });

  test("shows a client's name as short, plain text", async () => {
    const { text } = await pageFor({ client_name: `<b>Bold</b>\u202e\n${"long ".repeat(500)}` });
    expect(text).toContain("&lt;b&gt;Bold&lt;/b&gt; long");
    expect(text).not.toMatch(/<b>|\u202e|(long ){20}/);
  });

  test("stores nothing for a visitor", async () => {
    const before = await env.SESSION_STORE.list();
    await gateway.consent(await gateway.consentUrl(), { decision: "deny" });
    expect(await env.SESSION_STORE.list()).toEqual(before);
  });

  test.for([
    ["allow", { code: expect.any(String) }],
    ["deny", { error: "access_denied" }],
  ])("sends %s back with the state and the issuer", async ([decision, outcome]) => {
    const { key } = await gateway.issueKey();
    const reply = await gateway.consent(await gateway.consentUrl(), { key: ` ${key}\n`, decision });
    const target = new URL(reply.headers.get("Location"));
    expect([reply.status, target.origin + target.pathname]).toEqual([303, CALLBACK]);
    expect(Object.fromEntries(target.searchParams)).toEqual({ ...outcome, state: "st&te", iss: ORIGIN });
  });

  test("asks again, saying why, and never shows the key", async () => {
    const [good, revoked, narrow] = [
      await gateway.issueKey(),
      await gateway.issueKey(),
      await gateway.issueKey({ scopes: ["other:read"] }),
    ];
    await gateway.admin("POST", `keys/${revoked.id}/revoke`);
    const url = await gateway.consentUrl({ scope: "marketplace:read" });
    for (const [fields, status, reason] of [
      [{ key: "not-one-of-ours" }, 400, "starts with pk_live_"],
      [{ key: `pk_live_${"0".repeat(32)}` }, 403, "not known"],
      [{ key: revoked.key }, 403, "was revoked"],
      [{ key: narrow.key }, 403, "none of the chosen scopes"],
      [{ key: good.key, "marketplace:read": undefined }, 400, "at least one scope"],
    ]) {
      const reply = await gateway.consent(url, fields);
      expect([reply.status, reply.text]).toEqual([status, expect.stringContaining(reason)]);
      expect(reply.text).toContain('name="key"');
      expect(reply.text).not.toContain(fields.key);
    }
  });

  test.for([{ "Sec-Fetch-Site": "cross-site" }, { Origin: "https://app.example" }, { Origin: "null" }])(
    "refuses a post with %j",
    async (headers) => {
      const { key } = await gateway.issueKey();
      const reply = await gateway.consent(await gateway.consentUrl(), { key }, headers);
      expect([reply.status, reply.text]).toEqual([403, expect.stringContaining("another site")]);
    },
  );

  test.for([
    [{ client_id: "unknown" }, "Invalid client_id", false],
    [{ redirect_uri: "https://other.example/callback" }, "Invalid redirect URI", false],
    [{ code_challenge: undefined, code_challenge_method: undefined }, "PKCE", true],
    [{ code_challenge_method: "plain" }, "S256", true],
    [{ response_type: "token" }, "unsupported_response_type", true],
    [{ resource: "https://other.example/mcp" }, "invalid_target", true],
  ])("explains what is wrong with %j, and redirects nowhere", async ([query, reason, linksBack]) => {
    const { key } = await gateway.issueKey();
    const reply = await gateway.consent(await gateway.consentUrl(query), { key, "marketplace:read": "on" });
    expect([reply.status, reply.text]).toEqual([400, expect.stringContaining(reason)]);
    expect(reply.text.includes("/callback?error=")).toBe(linksBack);
  });

  test("requires PKCE of a client with a secret too", async () => {
    const query = { code_challenge: undefined, code_challenge_method: undefined };
    const reply = await pageFor({ token_endpoint_auth_method: "client_secret_post" }, query);
    expect([reply.status, reply.text]).toEqual([400, expect.stringContaining("PKCE")]);
  });

  test("answers any query with the form or a 400", async () => {
    const { client_id } = (await gateway.register()).body;
    const name = fc.constantFrom("redirect_uri", "state", "scope", "resource", "response_type", "code_challenge");
    const value = fc.oneof(fc.string({ unit: "binary" }), fc.constantFrom('"><script>', "__proto__", "x".repeat(3000)));
    await fc.assert(
      fc.asyncProperty(fc.dictionary(name, value, { maxKeys: 2 }), async (query) => {
        const reply = await gateway.send("GET", await gateway.consentUrl({ client_id, ...query }));
        expect([200, 400]).toContain(reply.status);
        expect(reply.text).not.toContain("<script>");
      }),
      { seed: 6, numRuns: 80 },
    );
  });
});

describe("a client with a metadata document", () => {
  function publish(path, document) {
    const client_id = `https://app.example${path}`;
    const fetches = vi.spyOn(globalThis, "fetch").mockImplementation(async (url) =>
      String(url) === client_id
        ? Response.json({
            client_id,
            client_name: "Published App",
            redirect_uris: [CALLBACK],
            token_endpoint_auth_method: "none",
            ...document,
          })
        : new Response(null, { status: 404 }),
    );
    onTestFinished(() => fetches.mockRestore());
    return { client_id, fetches };
  }

  test("connects without registering, and one user does not disconnect another", async () => {
    const { client_id } = publish("/client.json");
    expect((await gateway.send("GET", await gateway.consentUrl({ client_id }))).text).toMatch(
      /Published App.*Published by<\/dt><dd>app\.example/s,
    );
    const { key } = await gateway.issueKey();
    const [first, second] = [await gateway.connect(key, { client_id }), await gateway.connect(key, { client_id })];
    expect([await gateway.statusFor(first.access_token), await gateway.statusFor(second.access_token)]).toEqual([
      200, 200,
    ]);
    expect((await gateway.refresh(first)).status).toBe(200);
  });

  test.for([
    ["names another id", { client_id: "https://other.example/client.json" }],
    ["lacks the redirect URI", { redirect_uris: ["https://app.example/elsewhere"] }],
    ["is too long", { client_name: "x".repeat(6000) }],
  ])("is refused if that %s", async ([, document]) => {
    const { client_id } = publish("/faulty.json", document);
    expect((await gateway.send("GET", await gateway.consentUrl({ client_id }))).status).toBe(400);
  });

  test("is not fetched past the limit for an anonymous caller", async () => {
    const { client_id, fetches } = publish("/limited.json");
    const limited = oauthGateway({ env: { REQUEST_LIMITER: limiter(0) } });
    expect((await limited.send("GET", await limited.consentUrl({ client_id }))).status).toBe(429);
    expect(
      (await limited.refresh({ client_id, refresh_token: `user:${"g".repeat(16)}:${"s".repeat(32)}` })).status,
    ).toBe(429);
    expect(fetches).not.toHaveBeenCalled();
  });
});

describe("anonymous requests", () => {
  test("are limited by address, while each grant has an allowance of its own", async () => {
    const tokens = await gateway.connect((await gateway.issueKey()).key);
    const otherTokens = await gateway.connect((await gateway.issueKey()).key);
    const url = await gateway.consentUrl();
    const limited = oauthGateway({ env: { REQUEST_LIMITER: limiter(1) } });
    for (const attempt of [
      (headers) => limited.register({}, headers),
      (headers) => limited.post(url, { decision: "allow", key: "guess" }, headers),
      (headers) => limited.token({ grant_type: "refresh_token", refresh_token: "guess" }, headers),
    ]) {
      const refused = [];
      for (const address of ["192.0.2.1", "192.0.2.1", "192.0.2.2"]) {
        refused.push((await attempt({ "CF-Connecting-IP": address })).status === 429);
      }
      expect(refused).toEqual([false, true, false]);
    }
    const statuses = [];
    for (const grant of [tokens, tokens, otherTokens]) statuses.push((await limited.refresh(grant)).status);
    expect(statuses).toEqual([200, 429, 200]);
  });

  test.for([
    [8192, 201],
    [8193, 413],
    [2_000_000, 413],
  ])("to register with %i bytes get %i, chunked or not", async ([size, status]) => {
    const text = JSON.stringify({ redirect_uris: [CALLBACK] }).padEnd(size);
    for (const body of [text, new Blob([text]).stream().pipeThrough(new TransformStream())]) {
      expect((await gateway.fetch("/oauth/register", { method: "POST", body })).status).toBe(status);
    }
  });

  test.for(["javascript:alert(1)", "http://app.example/callback", "https://app.example/#fragment"])(
    "cannot register the redirect URI %s",
    async (uri) => {
      expect((await gateway.register({ redirect_uris: [uri] })).body.error).toBe("invalid_client_metadata");
    },
  );

  test("keep at most 2,000 clients that nobody allowed, and push out none that somebody did", async () => {
    const tokens = await gateway.connect((await gateway.issueKey()).key);
    const url = await gateway.consentUrl();
    await env.DB.prepare(
      `WITH RECURSIVE flood (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM flood WHERE n < 1998)
      INSERT INTO oauth_clients (id, registration, expires_at) SELECT 'flood' || n, '{}', '9999' FROM flood`,
    ).run();
    await gateway.register();
    expect((await gateway.send("GET", url)).status).toBe(200);
    await gateway.register();
    expect((await gateway.send("GET", url)).status).toBe(400);
    expect(await env.DB.prepare("SELECT count(*) AS n FROM oauth_clients WHERE NOT approved").first("n")).toBe(2000);
    expect((await gateway.refresh(tokens)).status).toBe(200);
  });
});
