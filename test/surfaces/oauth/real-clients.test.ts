// Requests of the kinds that clients in use send, and that strict servers refuse.
import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { ORIGIN } from "../../support/gateway.ts";
import { CALLBACK, oauthGateway } from "./support.ts";

const basic = (id, secret) => ({ Authorization: `Basic ${btoa(`${id}:${secret}`)}` });

/** Registers, and gets as far as a code. */
async function allowed(metadata, query) {
  const gateway = oauthGateway();
  const { status, body: client } = await gateway.register(metadata);
  expect([status, client.error_description]).toEqual([201, undefined]);
  const { key, email } = await gateway.issueKey();
  const redemption = await gateway.authorize(key, { client_id: client.client_id, ...query });
  return { gateway, client, redemption, key, email };
}

describe("a client with a secret", () => {
  const BASIC = { token_endpoint_auth_method: "client_secret_basic" };

  test("may repeat its id in the body beside HTTP Basic, to redeem, refresh and revoke", async () => {
    const { gateway, client, redemption } = await allowed(BASIC);
    const { client_id } = client;
    const send = (fields) => gateway.token({ client_id, ...fields }, basic(client_id, client.client_secret));
    const first = (await send(redemption)).body;
    const second = (await send({ grant_type: "refresh_token", refresh_token: first.refresh_token })).body;
    expect(await gateway.statusFor(second.access_token)).toBe(200);
    await send({ token: second.refresh_token });
    expect(await gateway.statusFor(second.access_token)).toBe(401);
  });

  test("is refused with another id, a secret in both places, or a wrong or empty secret", async () => {
    const { gateway, client, redemption } = await allowed(BASIC);
    const { client_id, client_secret } = client;
    const other = (await gateway.register(BASIC)).body.client_id;
    const errorOf = async (fields, secret) =>
      (await gateway.token({ ...redemption, ...fields }, basic(client_id, secret))).body.error;
    expect([
      await errorOf({ client_id: other }, client_secret),
      await errorOf({ client_secret }, client_secret),
      await errorOf({}, "wrong"),
      await errorOf({}, ""),
      await errorOf({}, client_secret),
    ]).toEqual(["invalid_request", "invalid_request", "invalid_client", "invalid_client", undefined]);
  });

  test("may send it the other way than it registered", async () => {
    const post = await allowed({ token_endpoint_auth_method: "client_secret_post" });
    const header = basic(post.client.client_id, post.client.client_secret);
    expect((await post.gateway.token(post.redemption, header)).status).toBe(200);
    const { gateway, client, redemption } = await allowed(BASIC);
    expect((await gateway.token({ ...redemption, client_secret: client.client_secret })).status).toBe(200);
  });
});

test("a public client may send an empty secret, in the header or the body", async () => {
  const { gateway, client, redemption } = await allowed();
  const { body } = await gateway.token(redemption, basic(client.client_id, ""));
  expect((await gateway.refresh({ ...client, ...body }, { client_secret: "" })).status).toBe(200);
});

test.for(["openid offline_access", "marketplace:*", ""])("a refresh may repeat the scope %j", async (scope) => {
  const { gateway, client, redemption } = await allowed({}, { scope });
  const { body } = await gateway.token({ ...redemption, scope });
  const refreshed = await gateway.refresh({ ...client, ...body }, { scope });
  expect([refreshed.status, refreshed.body.scope]).toEqual([200, body.scope]);
});

describe("a registration", () => {
  test.for([
    { grant_types: ["authorization_code", "refresh_token", "urn:ietf:params:oauth:grant-type:jwt-bearer"] },
    { grant_types: ["urn:ietf:params:oauth:grant-type:device_code", "refresh_token", "authorization_code"] },
    { grant_types: ["authorization_code", "implicit", "refresh_token"], response_types: ["token", "code", "id_token"] },
  ])("with %j gets the supported types alone, and signs in", async (metadata) => {
    const { gateway, client, redemption } = await allowed(metadata);
    expect(client).toMatchObject({ grant_types: ["authorization_code", "refresh_token"], response_types: ["code"] });
    expect((await gateway.token(redemption)).status).toBe(200);
  });

  test.for([
    { client_uri: null, scope: null, grant_types: null, response_types: null, contacts: null },
    { client_uri: "", logo_uri: "", tos_uri: "", grant_types: [], response_types: [] },
    { logo_uri: "data:image/png;base64,AAAA", client_uri: "app.example", contacts: "dev@app.example" },
    { redirect_uris: ["about:blank", "http://app.example/callback", CALLBACK] },
  ])("is not refused for %j", async (metadata) => {
    const { gateway, client, redemption } = await allowed(metadata);
    expect(Object.values(client).filter((value) => value === null || value === "")).toEqual([]);
    expect((await gateway.token(redemption)).status).toBe(200);
  });

  test.for([
    [{ grant_types: ["client_credentials", "refresh_token"] }, "client_credentials"],
    [{ response_types: ["token"] }, "token"],
    [{ redirect_uris: null }, "redirect_uris"],
  ])("is refused for %j, which leaves no way to sign in", async ([metadata, named]) => {
    const { status, body } = await oauthGateway().register(metadata);
    expect([status, body.error]).toEqual([400, "invalid_client_metadata"]);
    expect(body.error_description).toContain(named);
  });
});

describe("an app's own redirect scheme", () => {
  test.for([
    [["quillpad://signin/done"]],
    [["quillpad://signin/done", CALLBACK]],
    [["com.example.quillpad:/oauth"]],
    [["com.example.quillpad:oauth"]],
    [["quillpad:signin/done"]],
    [["quillpad://claude.ai"]],
  ])("signs in from %j, and the builder sees the whole address", async ([redirect_uris]) => {
    const [redirect_uri] = redirect_uris;
    const { gateway, client, redemption, key } = await allowed({ redirect_uris }, { redirect_uri });
    expect((await gateway.token({ ...redemption, redirect_uri })).status).toBe(200);

    const url = await gateway.consentUrl({ client_id: client.client_id, redirect_uri });
    const page = await gateway.send("GET", url);
    expect(page.text).toContain(`>${redirect_uri}</strong>`);
    expect(page.text).toContain("a program on your own computer");
    expect(page.headers.get("Content-Security-Policy")).toContain(` ${new URL(redirect_uri).protocol};`);
    expect((await gateway.consent(url, { key })).headers.get("Location").split("?")[0]).toBe(redirect_uri);
  });

  test.for(["quillpad://localhost:2/done", "quillpad://localhost:1/done/", "quillpad2://localhost:1/done"])(
    "is matched exactly, so %s gets no consent page",
    async (redirect_uri) => {
      const gateway = oauthGateway();
      const { client_id } = (await gateway.register({ redirect_uris: ["quillpad://localhost:1/done"] })).body;
      const page = await gateway.send("GET", await gateway.consentUrl({ client_id, redirect_uri }));
      expect([page.status, page.text.includes("Invalid redirect URI")]).toEqual([400, true]);
    },
  );

  test.for([
    "data:text/html,hi",
    "file:///done",
    " JavaScript://x/%0Aalert(1)",
    "about:blank",
    `view-source:${ORIGIN}/done`,
    `filesystem:${ORIGIN}/temporary/done`,
    "microsoft-edge:https://app.example/done",
    "x-safari-http://app.example/done",
    "intent://app.example/done",
    "chrome-extension://abcdef/done",
    "ms-appx-web://app/done",
    "FTP://app.example/done",
    "wss://app.example/done",
    "web+quill://done",
    "urn:ietf:wg:oauth:2.0:oob",
    "localhost:3000/done",
    "reader:https://app.example/done",
  ])("is not what %s is, which is refused and never linked to", async (redirect_uri) => {
    const gateway = oauthGateway();
    for (const redirect_uris of [[redirect_uri], [redirect_uri, "http://app.example/done"]])
      expect((await gateway.register({ redirect_uris })).body.error).toBe("invalid_client_metadata");

    const { client_id } = (await gateway.register()).body;
    await env.DB.prepare(
      "UPDATE oauth_clients SET registration = json_insert(registration, '$.redirectUris[#]', ?) WHERE id = ?",
    )
      .bind(redirect_uri, client_id)
      .run();
    for (const response_type of ["code", "token"]) {
      const page = await gateway.send("GET", await gateway.consentUrl({ client_id, redirect_uri, response_type }));
      expect([page.status, page.text.includes("Return to the app")]).toEqual([400, false]);
    }
  });
});
