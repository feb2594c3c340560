import { describe, expect, test } from "vitest";
import { DAY, KEY_SHAPE, MINUTE, withServices } from "../../messaging/services.ts";
import { advanceClock } from "../../support/clock.ts";
import { ORIGIN, testGateway } from "../../support/gateway.ts";
import { oauthGateway } from "../oauth/support.ts";
import { isSignedIn, withKey, withLink } from "./account-client.ts";
import { visitor } from "./console-client.ts";

const inDays = (days) => new Date(Date.now() + days * DAY).toISOString();
const works = async (gateway, key) => (await gateway.rpc(key, "tools/list")).status === 200;
const newest = async (gateway, email) => (await gateway.admin("GET", `keys?email=${email}`)).body.keys[0];

async function rotate(browser, id, fields = { grace: "0" }) {
  const reply = await browser.post(`/account/keys/${id}/rotate`, fields);
  return { ...reply, key: KEY_SHAPE.exec(reply.text)?.[0] };
}

describe("rotating", () => {
  test("gives a key on the same terms, whatever the form asks for, and shows it once with install links", async () => {
    const gateway = testGateway();
    const terms = { scopes: ["marketplace:read"], expires_at: inDays(3), rate_limit: { requests: 5, seconds: 60 } };
    const old = await gateway.issueKey(terms);
    const browser = await withKey(gateway, old.key);
    const { key, text } = await rotate(browser, old.id, { grace: "0", scopes: "*", expires_at: inDays(99) });
    expect(await newest(gateway, old.email)).toMatchObject({ ...terms, prefix: key.slice(0, 12) });
    expect([await works(gateway, old.key), await works(gateway, key)]).toEqual([false, true]);

    const link = (scheme) => new URL(new RegExp(`href="(${scheme}:[^"]+)"`).exec(text)[1].replaceAll("&amp;", "&"));
    const server = { url: `${ORIGIN}/mcp`, headers: { Authorization: `Bearer ${key}` } };
    expect(JSON.parse(atob(link("cursor").searchParams.get("config")))).toEqual(server);
    expect(JSON.parse(decodeURIComponent(link("vscode").search.slice(1)))).toMatchObject(server);

    expect(await isSignedIn(browser)).toBe(true);
    expect((await browser.get("/account")).text).not.toContain(key);
    expect(await rotate(browser, old.id)).toMatchObject({ status: 403, key: undefined });
  });

  test("grace never outlasts the old key's expiry, and only the offered periods are taken", async () => {
    const gateway = testGateway();
    const old = await gateway.issueKey({ expires_at: inDays(0.5) });
    const browser = await withKey(gateway, old.key);
    expect((await rotate(browser, old.id, { grace: "86401" })).status).toBe(400);
    await rotate(browser, old.id, { grace: "86400" });
    const { keys } = (await gateway.admin("GET", `keys?email=${old.email}`)).body;
    expect(keys.map(({ expires_at }) => expires_at)).toEqual([old.expires_at, old.expires_at]);
  });

  test("a key in its grace period can neither rotate again nor touch its replacement", async () => {
    const gateway = testGateway();
    const old = await gateway.issueKey({ expires_at: inDays(0.5) });
    const thief = await withKey(gateway, old.key);
    await rotate(await withKey(gateway, old.key), old.id, { grace: "86400" });
    const { id } = await newest(gateway, old.email);
    const replies = [
      await rotate(thief, old.id),
      await rotate(thief, id),
      await thief.post(`/account/keys/${id}/revoke`),
    ];
    expect(replies.map(({ status }) => status)).toEqual([409, 403, 403]);
  });

  test("two rotations at once give one key", async () => {
    const gateway = testGateway();
    const { id, key } = await gateway.issueKey();
    const browser = await withKey(gateway, key);
    const replies = await Promise.all([rotate(browser, id), rotate(browser, id)]);
    expect(replies.filter((reply) => reply.key)).toHaveLength(1);
  });

  test("cannot be repeated to pile up working keys or fresh allowances", async () => {
    const gateway = testGateway();
    const { id, key, email } = await gateway.issueKey({ rate_limit: { requests: 5, seconds: 600 } });
    const browser = await withKey(gateway, key);
    const again = async () => rotate(browser, (await newest(gateway, email)).id);
    await rotate(browser, id, { grace: "86400" });
    expect(await again()).toMatchObject({ status: 409, text: expect.stringContaining("still works") });
    await browser.post(`/account/keys/${id}/revoke`);
    advanceClock(9 * MINUTE);
    expect(await again()).toMatchObject({ status: 429, text: expect.stringContaining("recent rotation") });
    for (let rotations = 2; rotations <= 10; rotations++) {
      advanceClock(11 * MINUTE);
      expect((await again()).status).toBe(200);
    }
    advanceClock(11 * MINUTE);
    expect(await again()).toMatchObject({ status: 429, text: expect.stringContaining("10 keys in a day") });
  });

  test("an emailed link can replace any working key, and revive none", async () => {
    const services = await withServices();
    const { gateway } = services;
    const lost = await gateway.issueKey();
    const revoked = await gateway.issueKey({ email: lost.email });
    await gateway.admin("POST", `keys/${revoked.id}/revoke`);
    const browser = await withLink(services, lost.email);
    expect(await works(gateway, (await rotate(browser, lost.id)).key)).toBe(true);
    expect(await rotate(browser, revoked.id)).toMatchObject({ status: 409, key: undefined });
    expect((await services.audit("key.rotate"))[0]).toMatchObject({ actor: expect.stringMatching(/^builder:bld_/) });
  });
});

describe("one key and another", () => {
  test.each([
    ["fewer scopes", { scopes: ["marketplace:*"] }],
    ["an earlier expiry", { expires_at: inDays(1) }],
    ["a lower limit", { rate_limit: { requests: 599, seconds: 60 } }],
  ])("a key with %s cannot rotate or revoke the main key, which can revoke it", async (_, terms) => {
    const gateway = testGateway();
    const main = await gateway.issueKey();
    const lesser = await gateway.issueKey({ email: main.email, ...terms });
    const browser = await withKey(gateway, lesser.key);
    expect((await browser.get("/account")).text).not.toContain(`/keys/${main.id}/`);
    for (const action of ["rotate", "revoke"])
      expect((await browser.post(`/account/keys/${main.id}/${action}`)).status).toBe(403);
    const { text } = await (await withKey(gateway, main.key)).submit(`/account/keys/${lesser.id}/revoke`);
    expect(text).toContain("The key is revoked.");
    expect([await works(gateway, main.key), await works(gateway, lesser.key)]).toEqual([true, false]);
  });

  test("a key cannot take a second allowance by rotating its equal", async () => {
    const gateway = testGateway();
    const one = await gateway.issueKey();
    const other = await gateway.issueKey({ email: one.email });
    expect(await rotate(await withKey(gateway, one.key), other.id)).toMatchObject({ status: 403, key: undefined });
  });

  test("another builder's key does not exist, even for an emailed link", async () => {
    const services = await withServices();
    const [ada, bob] = [await services.gateway.issueKey(), await services.gateway.issueKey()];
    const browser = await withLink(services, ada.email);
    expect((await browser.get(`/account/keys/${bob.id}/rotate`)).status).toBe(404);
    for (const action of ["rotate", "revoke"])
      expect((await browser.post(`/account/keys/${bob.id}/${action}`)).status).toBe(404);
    expect(await works(services.gateway, bob.key)).toBe(true);
  });
});

describe("connected apps", () => {
  test("are ended by their own builder, with a key at least as wide, and their tokens open no account", async () => {
    const gateway = oauthGateway();
    const main = await gateway.issueKey();
    const narrow = await gateway.issueKey({ email: main.email, scopes: ["assets:read"] });
    const { access_token } = await gateway.connect(main.key);
    expect((await visitor(gateway).post("/account/sign-in", { key: access_token })).status).toBe(400);

    const browser = await withKey(gateway, main.key);
    const { text } = await browser.get("/account");
    expect(text).toContain("Example App");
    const [end] = /\/account\/connections\/[^/]+\/end/.exec(text);
    expect((await (await withKey(gateway, (await gateway.issueKey()).key)).post(end)).status).toBe(404);
    expect((await (await withKey(gateway, narrow.key)).post(end)).status).toBe(403);
    expect(await gateway.statusFor(access_token)).toBe(200);
    expect((await browser.submit(end)).text).toContain("No connected apps");
    expect(await oauthGateway().statusFor(access_token)).toBe(401);
  });
});
