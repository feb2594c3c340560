import { env } from "cloudflare:workers";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LOCAL_KEY } from "../../../src/builders/keys/key-format.ts";
import { everythingStored, KEY_SHAPE, MINUTE, withServices } from "../../messaging/services.ts";
import { advanceClock } from "../../support/clock.ts";
import { intercept, ORIGIN, outage, testGateway } from "../../support/gateway.ts";
import { addBusiness } from "../../support/listings.ts";
import { isSignedIn, linkSentTo, withKey, withLink } from "./account-client.ts";
import { nextPage, visitor } from "./console-client.ts";

describe("signing in with a key", () => {
  test("opens the account with a cookie that holds no key", async () => {
    const gateway = testGateway();
    const { key, email } = await gateway.issueKey({ name: "<b>Ada</b>" });
    const browser = visitor(gateway);
    const reply = await browser.post("/account/sign-in", { key: ` ${key}\n` });
    expect(reply.headers.get("Set-Cookie")).toMatch(/^__Host-.*HttpOnly; Secure; SameSite=Lax/);
    const { text, headers } = await browser.get("/account");
    expect(text).toContain(`&lt;b&gt;Ada&lt;/b&gt; · ${email}`);
    expect(headers.get("Cache-Control")).toBe("no-store");
    expect(text + reply.headers.get("Set-Cookie") + (await everythingStored())).not.toContain(key);
  });

  test("says why a key is refused, without repeating it", async () => {
    const gateway = testGateway();
    const [revoked, suspended] = [await gateway.issueKey(), await gateway.issueKey()];
    await gateway.admin("POST", `keys/${revoked.id}/revoke`);
    await gateway.admin("PATCH", `builders/${suspended.email}`, { suspended: true });
    for (const [key, status, problem] of [
      ["my-password", 400, "That is not a key"],
      [LOCAL_KEY, 401, "not known here"],
      [revoked.key, 401, "was revoked"],
      [suspended.key, 403, "is suspended"],
    ]) {
      const reply = await visitor(gateway).post("/account/sign-in", { key });
      expect([reply.status, reply.headers.get("Set-Cookie")]).toEqual([status, null]);
      expect(reply.text).toContain(problem);
      expect(reply.text).not.toContain(key);
    }
  });

  test("a revoked key is refused even while KV still has it as active", async () => {
    const { id, key } = await testGateway().issueKey();
    await testGateway({ env: { API_KEYS: intercept(env.API_KEYS, { put: outage }) } }).admin(
      "POST",
      `keys/${id}/revoke`,
    );
    expect((await visitor(testGateway()).post("/account/sign-in", { key })).status).toBe(403);
  });

  test("a key that is only in KV can sign in", async () => {
    const { id, key, email } = await testGateway().issueKey();
    await env.DB.prepare("DELETE FROM api_keys WHERE id = ?").bind(id).run();
    await env.DB.prepare("DELETE FROM builders WHERE email = ?").bind(email).run();
    expect(await isSignedIn(await withKey(testGateway(), key))).toBe(true);
  });

  test("attempts are limited by address", async () => {
    const REQUEST_LIMITER = { limit: async ({ key }) => ({ success: key !== "account:203.0.113.9" }) };
    const gateway = testGateway({ env: { REQUEST_LIMITER, LOCAL_DEV: "true" } });
    const fields = await gateway.issueKey();
    for (const form of ["sign-in", "email", "link"]) {
      expect((await visitor(gateway, "203.0.113.9").post(`/account/${form}`, fields)).status).toBe(429);
    }
  });
});

describe("a session", () => {
  test.each([
    ["its key is revoked", (gateway, { id }) => gateway.admin("POST", `keys/${id}/revoke`)],
    ["its key is deleted", (gateway, { id }) => gateway.admin("DELETE", `keys/${id}`)],
    [
      "its key is rotated by someone else",
      (gateway, { id }) => gateway.admin("POST", `keys/${id}/rotate`, { grace_seconds: 0 }),
    ],
    [
      "its builder is suspended",
      (gateway, { email }) => gateway.admin("PATCH", `builders/${email}`, { suspended: true }),
    ],
    ["its key expires", () => advanceClock(61 * MINUTE)],
  ])("ends when %s", async (_, end) => {
    const gateway = testGateway();
    const issued = await gateway.issueKey({ expires_at: new Date(Date.now() + 60 * MINUTE).toISOString() });
    const browser = await withKey(gateway, issued.key);
    await end(gateway, issued);
    expect(await isSignedIn(browser)).toBe(false);
    expect((await browser.post(`/account/keys/${issued.id}/rotate`)).location).toBe("/account?note=ended");
  });

  test("lasts 12 hours", async () => {
    const gateway = testGateway();
    const browser = await withKey(gateway, (await gateway.issueKey()).key);
    advanceClock(719 * MINUTE);
    expect(await isSignedIn(browser)).toBe(true);
    advanceClock(2 * MINUTE);
    expect(await isSignedIn(browser)).toBe(false);
  });

  test("signing out ends a copy of the cookie too, and the cookie opens no console", async () => {
    const gateway = testGateway();
    const browser = await withKey(gateway, (await gateway.issueKey()).key);
    const [[name, value]] = browser.cookies;
    const copy = visitor(gateway);
    copy.cookies.set(name, value).set(name.replace("account", "console"), value);
    expect(await isSignedIn(copy)).toBe(true);
    expect((await copy.get("/admin/ledger")).status).toBe(303);
    await browser.post("/account/sign-out");
    expect(await isSignedIn(copy)).toBe(false);
  });

  test("another site's post changes nothing", async () => {
    const gateway = testGateway();
    const { id, key } = await gateway.issueKey();
    const browser = await withKey(gateway, key);
    for (const path of [
      "sign-in",
      "sign-out",
      "link",
      "email",
      `keys/${id}/rotate`,
      `keys/${id}/revoke`,
      "connections/x/end",
    ]) {
      const reply = await browser.post(`/account/${path}`, { key }, { Origin: "https://other.example" });
      expect([path, reply.status]).toEqual([path, 403]);
    }
    expect(await isSignedIn(browser)).toBe(true);
  });
});

describe("the emailed link", () => {
  test("survives being looked at, then works once, and ends the builder's other links", async () => {
    const services = await withServices();
    const { email } = await services.gateway.issueKey();
    const [earlier, token] = [await linkSentTo(services, email), await linkSentTo(services, email.toUpperCase())];
    const scanner = visitor(services.gateway);
    for (const method of ["HEAD", "GET"])
      expect((await scanner.send(`/account/link?token=${token}`, { method })).status).toBe(200);
    expect(scanner.cookies.size).toBe(0);
    const links = await env.DB.prepare("SELECT * FROM account_links").all();
    expect(JSON.stringify(links) + (await everythingStored())).not.toContain(token);

    const racing = await Promise.all([1, 2, 3].map(() => visitor(services.gateway).post("/account/link", { token })));
    expect(racing.map(({ status }) => status).sort()).toEqual([303, 410, 410]);
    expect((await scanner.get(`/account/link?token=${earlier}`)).status).toBe(410);
  });

  test("works for 30 minutes", async () => {
    const services = await withServices();
    const token = await linkSentTo(services, (await services.gateway.issueKey()).email);
    advanceClock(29 * MINUTE);
    expect((await visitor(services.gateway).get(`/account/link?token=${token}`)).status).toBe(200);
    advanceClock(2 * MINUTE);
    expect((await visitor(services.gateway).post("/account/link", { token })).status).toBe(410);
  });

  test("the answer is the same for a known, an unknown, a suspended and a flooded address", async () => {
    const { gateway, postmark } = await withServices();
    const [known, suspended] = [await gateway.issueKey(), await gateway.issueKey()];
    await gateway.admin("PATCH", `builders/${suspended.email}`, { suspended: true });
    const addresses = [known.email, "nobody@example.com", suspended.email];
    const answers = new Set();
    for (const email of [...addresses, ...Array(4).fill(known.email)]) {
      const { status, text } = await visitor(gateway).post("/account/email", { email });
      answers.add(status + text);
    }
    expect(answers.size).toBe(1);
    expect(addresses.map((address) => postmark.emailsTo(address).length)).toEqual([3, 0, 0]);
  });

  test("suspending the builder ends their link and their session", async () => {
    const services = await withServices();
    const { email } = await services.gateway.issueKey();
    const browser = await withLink(services, email);
    const token = await linkSentTo(services, email);
    await services.gateway.admin("PATCH", `builders/${email}`, { suspended: true });
    expect(await isSignedIn(browser)).toBe(false);
    expect((await browser.post("/account/link", { token })).status).toBe(410);
  });

  test("is not offered by a gateway that sends no email", async () => {
    const browser = visitor(testGateway());
    expect((await browser.get("/account")).text).toContain("sends no email");
    expect((await browser.post("/account/email", { email: "ada@example.com" })).status).toBe(404);
  });
});

describe("what is shown", () => {
  async function buy(gateway, key, name, buyer_ref?: string) {
    const profile_id = await addBusiness(gateway, { name });
    return (await gateway.call(key, "match_buyer", { profile_id, buyer_ref })).structuredContent.match_id;
  }

  test("a builder's own charges, budget and keys, and nobody else's", async () => {
    const gateway = testGateway();
    const [ada, bob] = [await gateway.issueKey(), await gateway.issueKey()];
    await buy(gateway, ada.key, "Adamant Autos");
    await buy(gateway, bob.key, "Bobbin Motors");
    const browser = await withKey(gateway, ada.key);
    expect((await browser.get("/account")).text).toMatch(
      /Spent this month.*\$100\.00.*\$1,000\.00.*Budget left.*\$900\.00/,
    );
    for (const path of ["/account", "/account/charges"]) {
      const { text } = await browser.get(`${path}?email=${bob.email}`);
      expect(text).toContain("Adamant Autos");
      for (const his of ["Bobbin", bob.id, bob.email]) expect(text).not.toContain(his);
    }
  });

  test("who was matched is hidden from a key that cannot match, and once the charge is void", async () => {
    const gateway = testGateway();
    const main = await gateway.issueKey();
    const narrow = await gateway.issueKey({ email: main.email, scopes: ["marketplace:read"] });
    const charge = await buy(gateway, main.key, "Secretive Sedans");
    const seenBy = async ({ key }) => (await (await withKey(gateway, key)).get("/account/charges")).text;
    expect(await seenBy(main)).toContain("Secretive");
    expect(await seenBy(narrow)).toContain(charge);
    expect(await seenBy(narrow)).not.toContain("Secretive");
    await gateway.admin("POST", `charges/${charge}/void`);
    expect(await seenBy(main)).not.toContain("Secretive");
  });

  test("charges are paged", async () => {
    const gateway = testGateway({ env: { LEAD_FEE_CENTS: "1" } });
    const { key } = await gateway.issueKey();
    const profile_id = await addBusiness(gateway, { name: "Popular Pickups" });
    for (let n = 0; n < 51; n++) await gateway.call(key, "match_buyer", { profile_id, buyer_ref: `${n}` });
    const browser = await withKey(gateway, key);
    const first = await browser.get("/account/charges");
    const pages = [first, await browser.get(nextPage(first))];
    expect(pages.map(({ text }) => text.match(/chg_/g).length)).toEqual([50, 1]);
  });

  test("no input gives a fault or a key", async () => {
    const { gateway } = await withServices();
    const browser = await withKey(gateway, (await gateway.issueKey()).key);
    const paths = [
      "",
      "/sign-in",
      "/email",
      "/link",
      "/charges",
      "/keys/*/rotate",
      "/keys/*/revoke",
      "/connections/*/end",
    ];
    const names = fc.constantFrom("key", "email", "token", "grace", "cursor", "note");
    const text = fc.oneof(fc.string({ unit: "grapheme" }), fc.constantFrom("__proto__", "constructor", "\0", "-1"));
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...paths), text, fc.dictionary(names, text), async (path, id, fields) => {
        const url = `${ORIGIN}/account${path.replace("*", () => encodeURIComponent(id))}?${new URLSearchParams(fields)}`;
        for (const reply of [await browser.get(url), await browser.post(url, fields)]) {
          expect(reply.status).toBeLessThan(500);
          expect(reply.text).not.toMatch(KEY_SHAPE);
        }
      }),
      { seed: 7, numRuns: 60 },
    );
  });
});
