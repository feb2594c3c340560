// The upstream and its authorization server are another gateway with OAUTH on, reached through a service binding.
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { upstreamMcp } from "../../../src/library.ts";
import { backUp, execute, query, restore } from "../../operations/support.ts";
import { advanceClock } from "../../support/clock.ts";
import { testGateway } from "../../support/gateway.ts";
import { failure, packOf, READ_ONLY, textOf, tool } from "../../support/tools.ts";
import { oauthGateway } from "../../surfaces/oauth/support.ts";
import { withKey } from "../../surfaces/pages/account-client.ts";
import { visitor } from "../../surfaces/pages/console-client.ts";

const UP = "https://up.example";
const HERE = "http://localhost:4000";
const HOUR_MS = 3_600_000;
const SERVER_METADATA = "/.well-known/oauth-authorization-server";

beforeEach(() => execute(testGateway(), "DELETE FROM credentials").then(() => undefined));

beforeEach(() => void vi.spyOn(globalThis, "fetch").mockRejectedValue(new Error("No test leaves the runtime.")));
afterEach(() => void vi.restoreAllMocks());

async function setUp(oauth = "builder", PUBLIC_URL = HERE) {
  const me = tool("me", { ...READ_ONLY, handler: (_args, { builder }) => builder.name });
  const up = oauthGateway({ packs: [packOf([me])], env: { PUBLIC_URL: UP } });
  const seen = [];
  /** By path. Each gets the real answer as a function. */
  const overrides = {};
  const API = {
    async fetch(request) {
      const { pathname } = new URL(request.url);
      seen.push({
        pathname,
        bearer: request.headers.get("Authorization"),
        body: await new Blob([await request.clone().arrayBuffer()]).text(),
      });
      const real = () => up.fetch(request);
      return overrides[pathname]?.(real, request) ?? real();
    },
  };
  const env = { API, PUBLIC_URL, REQUEST_LIMITER: up.env.REQUEST_LIMITER };
  const isolate = () =>
    testGateway({ packs: [upstreamMcp({ name: "up", url: `${UP}/mcp`, service: "API", oauth })], env });
  const gateway = isolate();
  const onward = (page) => page.headers.get("Refresh")?.replace("0; url=", "") ?? expect.unreachable(page.text);

  /** Resolves to where the authorization server sends the browser back to. */
  async function consentAs(name, url, fields = {}) {
    const { key } = await up.issueKey({ name });
    return new URL((await up.consent(url, { key, ...fields })).headers.get("Location"));
  }
  async function builder() {
    const { key, email } = await gateway.issueKey();
    const browser = await withKey(gateway, key);
    const start = () => browser.post("/account/credentials/up/sign-in");
    const back = (url) => browser.get(url.pathname + url.search);
    return {
      ...{ key, email, browser, start, back },
      connectAs: async (name) => back(await consentAs(name, onward(await start()))),
      call: (via = gateway) => via.call(key, "up__me"),
    };
  }
  const tokenRequests = (type) =>
    seen.map(({ body }) => Object.fromEntries(new URLSearchParams(body))).filter((form) => form.grant_type === type);
  const change = (path, fields) => {
    overrides[path] = async (real) => Response.json({ ...(await (await real()).json()), ...fields });
  };
  return { gateway, up, isolate, seen, overrides, onward, consentAs, builder, tokenRequests, change };
}

describe("oauth: builder", () => {
  test("each builder signs in with PKCE and a resource indicator, and is called as themselves", async () => {
    const { gateway, builder, tokenRequests, seen } = await setUp();
    const [ada, bob] = [await builder(), await builder()];
    expect(failure(await ada.call())).toBe(
      `up needs your own sign-in. Open ${HERE}/account to connect, then call again.`,
    );
    expect((await ada.connectAs("Ada")).location).toBe("/account?note=source-connected");
    expect(textOf(await ada.call())).toBe("Ada");
    expect(failure(await bob.call())).toContain("/account");
    await bob.connectAs("Bob");
    expect((await Promise.all([ada.call(), bob.call()])).map(textOf)).toEqual(["Ada", "Bob"]);
    expect(tokenRequests("authorization_code")[0]).toMatchObject({
      resource: `${UP}/mcp`,
      redirect_uri: `${HERE}/account/credentials/up/callback`,
      code_verifier: expect.stringMatching(/^.{43,}$/),
    });

    const token = seen.at(-1).bearer.slice(7);
    const page = await ada.browser.get("/account");
    expect(page.text).toContain("Connect again");
    expect(JSON.stringify([page, await query(gateway, "SELECT * FROM credentials")])).not.toContain(token);
    expect(JSON.stringify(seen)).not.toContain(ada.key);
    await ada.connectAs("Ada at work");
    expect(textOf(await ada.call())).toBe("Ada at work");
  });

  test("only the session that began it can finish it, once, and in time", async () => {
    const { gateway, builder, consentAs, onward, tokenRequests } = await setUp();
    const [ada, bob] = [await builder(), await builder()];
    const answer = await consentAs("Ada", onward(await ada.start()));
    const path = answer.pathname + answer.search;
    for (const other of [bob.browser, visitor(gateway), await withKey(gateway, ada.key)]) {
      expect((await other.get(path)).text).toContain("not begun in this browser");
    }
    expect((await ada.browser.get(path.replace("state=", "state=0"))).status).toBe(400);
    expect(tokenRequests("authorization_code")).toEqual([]);
    expect([(await ada.back(answer)).status, (await ada.back(answer)).status]).toEqual([303, 400]);

    const late = await consentAs("Bob", onward(await bob.start()));
    advanceClock(16 * 60_000);
    expect((await bob.back(late)).status).toBe(400);
  });

  test("an answer from another issuer, or without the promised one, is not redeemed", async () => {
    const { builder, consentAs, onward, tokenRequests } = await setUp();
    const ada = await builder();
    for (const alter of [(query) => query.set("iss", "https://other.example"), (query) => query.delete("iss")]) {
      const answer = await consentAs("Ada", onward(await ada.start()));
      alter(answer.searchParams);
      expect((await ada.back(answer)).text).toContain("did not come from the authorization server that was asked");
    }
    expect(tokenRequests("authorization_code")).toEqual([]);
  });

  test("a scope that the server finds lacking is asked for at the next sign-in, with the earlier ones", async () => {
    const { builder, overrides, onward, change } = await setUp();
    const ada = await builder();
    change("/.well-known/oauth-protected-resource/mcp", { scopes_supported: ["shop:read"] });
    await ada.connectAs("Ada");
    await ada.call();
    const headers = { "WWW-Authenticate": 'Bearer error="insufficient_scope", scope="shop:write"' };
    overrides["/mcp"] = () => new Response(null, { status: 403, headers });
    expect(failure(await ada.call())).toContain(`more scopes (HTTP 403). Open ${HERE}/account to connect again`);
    delete overrides["/mcp"];
    const asked = new URL(onward(await ada.start())).searchParams.get("scope").split(" ");
    expect(asked).toEqual(expect.arrayContaining(["shop:read", "shop:write"]));
  });

  test("removing a sign-in ends it at the server too", async () => {
    const { up, builder, seen } = await setUp();
    const ada = await builder();
    await ada.connectAs("Ada");
    await ada.call();
    const token = seen.at(-1).bearer.slice(7);
    expect(await up.statusFor(token)).toBe(200);
    await ada.browser.post("/account/credentials/up/remove");
    expect(await up.statusFor(token)).toBe(401);
    expect(failure(await ada.call())).toContain("/account");
  });

  test("declining leaves the earlier sign-in in place", async () => {
    const { builder, consentAs, onward } = await setUp();
    const ada = await builder();
    await ada.connectAs("Ada");
    const answer = await consentAs("Other", onward(await ada.start()), { decision: "deny" });
    expect((await ada.back(answer)).text).toContain("did not grant access (access_denied)");
    expect(textOf(await ada.call())).toBe("Ada");
  });

  test.for([
    [SERVER_METADATA, { code_challenge_methods_supported: undefined }, "does not offer PKCE"],
    [SERVER_METADATA, { issuer: "https://other.example" }, "did not come from"],
    [SERVER_METADATA, { token_endpoint: "http://plain.example/token" }, "not a public HTTPS one"],
    [SERVER_METADATA, { authorization_endpoint: "https://intranet/authorize" }, "not a public HTTPS one"],
    [SERVER_METADATA, { registration_endpoint: undefined }, "The operator must register one"],
    [
      "/.well-known/oauth-protected-resource/mcp",
      { resource: "https://other.example/mcp" },
      "describes another server",
    ],
    ["/.well-known/oauth-protected-resource/mcp", { authorization_servers: ["https://sso.internal"] }, "not a public"],
  ])("%s with %j is refused", async ([path, fields, message]) => {
    const { builder, change } = await setUp();
    change(path, fields);
    const reply = await (await builder()).start();
    expect([reply.status, reply.text]).toEqual([424, expect.stringContaining(message)]);
    expect(fetch).not.toHaveBeenCalled();
  });

  test("a gateway on HTTPS names itself by its metadata document, and registers nothing", async () => {
    const { gateway, builder, onward, seen, change } = await setUp("builder", "https://gateway.example");
    change(SERVER_METADATA, { client_id_metadata_document_supported: true });
    const asked = new URL(onward(await (await builder()).start())).searchParams;
    expect((await gateway.send("GET", asked.get("client_id"))).body).toMatchObject({
      client_id: "https://gateway.example/account/credentials/up/client.json",
      application_type: "web",
      redirect_uris: [asked.get("redirect_uri")],
    });
    expect(seen.map(({ pathname }) => pathname)).not.toContain("/oauth/register");
  });

  test("a client that the operator registered by hand comes first", async () => {
    const { gateway, up, builder, seen } = await setUp();
    const redirect_uri = `${HERE}/account/credentials/up/callback`;
    const registered = await up.register({
      redirect_uris: [redirect_uri],
      token_endpoint_auth_method: "client_secret_basic",
    });
    const { client_id, client_secret } = registered.body;
    const reply = await gateway.admin("PUT", "credentials/up/client", { client_id, client_secret });
    expect(reply.body).toEqual({ source: "up", issuer: UP, client_id, redirect_uri });
    const ada = await builder();
    await ada.connectAs("Ada");
    expect(textOf(await ada.call())).toBe("Ada");
    expect(seen.map(({ pathname }) => pathname)).not.toContain("/oauth/register");
    expect((await gateway.admin("DELETE", "credentials/up/client")).status).toBe(200);
  });
});

describe("refresh", () => {
  async function connected() {
    const world = await setUp();
    const ada = await world.builder();
    await ada.connectAs("Ada");
    await ada.call();
    return { ...world, ada, spent: () => world.tokenRequests("refresh_token").map((form) => form.refresh_token) };
  }

  test("calls in several isolates at once spend the refresh token once, and a restore does not revive it", async () => {
    const { gateway, ada, isolate, spent, tokenRequests } = await connected();
    const backup = await backUp(gateway);
    advanceClock(2 * HOUR_MS);
    const isolates = [gateway, isolate(), isolate()];
    const results = await Promise.all([...isolates, ...isolates].map((one) => ada.call(one)));
    expect(results.map(textOf)).toEqual(Array(6).fill("Ada"));
    expect(tokenRequests("refresh_token")).toMatchObject([{ resource: `${UP}/mcp` }]);
    await restore(gateway, backup);
    advanceClock(2 * HOUR_MS);
    expect(textOf(await ada.call())).toBe("Ada");
    expect([spent().length, new Set(spent()).size]).toEqual([2, 2]);
  });

  test("a token that is refused before its time is replaced, once", async () => {
    const { ada, overrides, seen, spent } = await connected();
    const { bearer } = seen.at(-1);
    const refusal = () => new Response(null, { status: 401 });
    overrides["/mcp"] = (real, request) => (request.headers.get("Authorization") === bearer ? refusal() : real());
    expect(textOf(await ada.call())).toBe("Ada");
    overrides["/mcp"] = refusal;
    expect(failure(await ada.call())).toContain(`Open ${HERE}/account to connect again`);
    expect(spent()).toHaveLength(2);
  });

  test("an outage of the authorization server loses nothing, and a token that still works is used", async () => {
    const { ada, overrides } = await connected();
    overrides["/oauth/token"] = async (_real, request) => new Response(await request.bytes(), { status: 503 });
    advanceClock(HOUR_MS - 50_000);
    expect(textOf(await ada.call())).toBe("Ada");
    advanceClock(HOUR_MS);
    expect(failure(await ada.call())).toBe("The sign-in to up could not be refreshed just now. Try again shortly.");
    delete overrides["/oauth/token"];
    expect(textOf(await ada.call())).toBe("Ada");
  });

  test("a grant that has ended is dropped, and the builder is sent to connect again", async () => {
    const { gateway, ada, overrides, spent } = await connected();
    overrides["/oauth/token"] = () => Response.json({ error: "invalid_grant" }, { status: 400 });
    advanceClock(2 * HOUR_MS);
    for (const _ of [1, 2]) expect(failure(await ada.call())).toContain("/account to connect");
    expect(spent()).toHaveLength(1);
    expect(await query(gateway, "SELECT subject FROM audit_log WHERE action = 'credential.end'")).toEqual([
      [ada.email],
    ]);
  });

  test("the lease of an isolate that died is taken over", async () => {
    const { gateway, ada } = await connected();
    await execute(gateway, `UPDATE credentials SET refreshing_until = '${new Date().toISOString()}'`);
    advanceClock(2 * HOUR_MS);
    expect(textOf(await ada.call())).toBe("Ada");
  });

  test("a removal during a refresh stands", async () => {
    const { gateway, ada, overrides } = await connected();
    overrides["/oauth/token"] = (real) => gateway.admin("DELETE", `builders/${ada.email}/credentials/up`).then(real);
    advanceClock(2 * HOUR_MS);
    expect(failure(await ada.call())).toContain("/account");
    expect(await query(gateway, "SELECT id FROM credentials")).toEqual([]);
  });
});

test("oauth: shared is the operator's one sign-in, by a link that works in one browser", async () => {
  const { gateway, builder, consentAs, onward } = await setUp("shared");
  const [ada, bob] = [await builder(), await builder()];
  expect(failure(await ada.call())).toContain("The operator must sign in");
  expect((await ada.start()).status).toBe(404);

  const link = new URL((await gateway.admin("POST", "credentials/up/sign-in")).body.url);
  const ticket = Object.fromEntries(link.searchParams);
  const operator = visitor(gateway);
  expect((await operator.get(link.pathname + link.search)).text).toContain("Continue");
  const answer = await consentAs("The shop", onward(await operator.post(link.pathname, ticket)));
  expect((await ada.browser.post(link.pathname, ticket)).status).toBe(410);
  expect((await ada.back(answer)).status).toBe(400);
  expect((await operator.get(answer.pathname + answer.search)).text).toContain("The gateway is signed in to up");

  expect((await gateway.admin("GET", "upstreams")).body.upstreams).toMatchObject([{ status: "ok" }]);
  expect((await Promise.all([ada.call(), bob.call()])).map(textOf)).toEqual(["The shop", "The shop"]);
  expect((await gateway.admin("GET", "credentials")).body.credentials).toMatchObject([
    { kind: "oauth", status: "set" },
  ]);
  await gateway.admin("DELETE", "credentials/up");
  expect(failure(await ada.call())).toContain("The operator must sign in");
});
