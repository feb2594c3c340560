import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import {
  DAY,
  everythingStored,
  faultyDatabase,
  KEY_SHAPE,
  MINUTE,
  postForm,
  withServices,
} from "../../messaging/services.ts";

async function mailedLink() {
  const world = await withServices({ env: { KEY_DELIVERY: "link" } });
  const request = await world.approved();
  const [email] = world.postmark.emails;
  const link = /https:\S+/.exec(email.TextBody)[0];
  const token = new URL(link).searchParams.get("token");
  return { ...world, request, email, link, token, claim: (at = world.gateway) => postForm(at, "/claim", { token }) };
}

const sealedKeys = () => env.DB.prepare("SELECT count(sealed_key) AS n FROM key_claims").first("n");

describe("a claim link", () => {
  test("is mailed instead of the key, survives a scanner, and shows a working key once", async () => {
    const { gateway, instance, email, link, token, claim, audit } = await mailedLink();
    expect(JSON.stringify(email)).not.toContain("pk_live_");
    expect(email.HtmlBody).toContain(`href="${link}"`);
    expect(await everythingStored()).not.toMatch(KEY_SHAPE);
    expect(await everythingStored()).not.toContain(token);
    for (const method of ["GET", "HEAD", "GET"]) {
      expect(await gateway.send(method, link)).toMatchObject({
        status: 200,
        text: expect.not.stringContaining("pk_live_"),
      });
    }

    const page = await claim();
    expect(page.headers.get("Cache-Control")).toBe("no-store");
    expect(page.text).toContain("claude mcp add");
    expect((await instance().rpc(KEY_SHAPE.exec(page.text)[0], "tools/list")).status).toBe(200);
    expect([(await claim()).status, (await gateway.send("GET", link)).status]).toEqual([410, 410]);
    expect([await sealedKeys(), (await audit("key.claim")).length]).toEqual([0, 1]);
  });

  test("shows the key to one of twenty at once", async () => {
    const { claim, instance } = await mailedLink();
    const pages = await Promise.all(Array.from({ length: 20 }, () => claim(instance())));
    expect(pages.filter(({ text }) => KEY_SHAPE.test(text))).toHaveLength(1);
  });

  test.for(["before", "after"])("is not lost when D1 fails once %s committing", async (when) => {
    const { claim, instance } = await mailedLink();
    expect((await claim(instance({ DB: faultyDatabase((batch) => batch === 1 && when) }))).text).toMatch(KEY_SHAPE);
  });

  test("cannot approve, and an approval link cannot claim", async () => {
    const { gateway, token, ask, telegram } = await mailedLink();
    await ask();
    const approval = new URL(telegram.messages.at(-1).links[0]).searchParams.get("token");
    expect((await postForm(gateway, "/admin/approve", { token, decision: "approve" })).status).toBe(403);
    expect((await postForm(gateway, "/claim", { token: approval })).status).toBe(403);
  });

  test("gives no key that has been revoked", async () => {
    const { gateway, request, claim } = await mailedLink();
    await gateway.admin("POST", `keys/${request.key_id}/revoke`);
    expect(await claim()).toMatchObject({ status: 410, text: expect.stringContaining("revoked") });
  });

  test("ends after seven days, when its key is erased and revoked", async () => {
    const { gateway, link, claim, cronAfter, keysOf, request } = await mailedLink();
    await cronAfter(7 * DAY - MINUTE);
    expect((await gateway.send("GET", link)).status).toBe(200);
    await cronAfter(2 * MINUTE);
    expect([(await claim()).status, await sealedKeys()]).toEqual([403, 0]);
    expect(await keysOf(request.email)).toMatchObject([{ status: "revoked" }]);
  });

  test("leaves a claimed key alone when the seven days end", async () => {
    const { claim, cronAfter, keysOf, request } = await mailedLink();
    await claim();
    await cronAfter(8 * DAY);
    expect(await keysOf(request.email)).toMatchObject([{ status: "active" }]);
  });

  test("is not mailed once it has expired, and the request shows that", async () => {
    const { approved, postmark, cronAfter, requests } = await withServices({ env: { KEY_DELIVERY: "link" } });
    postmark.fail({ with: { status: 503 }, times: 1 });
    await approved();
    await cronAfter(8 * DAY);
    expect(postmark.emails).toEqual([]);
    expect((await requests())[0].delivery).toMatchObject({
      status: "failed",
      error: expect.stringContaining("expired"),
    });
  });
});
