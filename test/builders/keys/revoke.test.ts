import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { KEY_SHAPE, withServices } from "../../messaging/services.ts";
import { intercept, outage, testGateway } from "../../support/gateway.ts";
import { isSignedIn, linkSentTo, withKey, withLink } from "../../surfaces/pages/account-client.ts";
import { operator, visitor } from "../../surfaces/pages/console-client.ts";

const gateway = testGateway();
const statusOf = async (key) => (await testGateway().rpc(key, "tools/list")).status;
const rotated = async ({ id }, grace_seconds = 0) =>
  (await gateway.admin("POST", `keys/${id}/rotate`, { grace_seconds })).body;
const revoke = (on, { id }, body) => on.admin("POST", `keys/${id}/revoke`, body);

describe("a thief who rotates first", () => {
  test("is reported to the owner, named at the revocation, and ended with it", async () => {
    const world = await withServices();
    const leaked = await world.gateway.issueKey();
    const other = await world.gateway.issueKey({ email: leaked.email });
    const thief = await withKey(world.gateway, leaked.key);
    const stolen = KEY_SHAPE.exec((await thief.post(`/account/keys/${leaked.id}/rotate`, { grace: "0" })).text)[0];
    const [email] = world.postmark.emailsTo(leaked.email);
    expect(email.TextBody).toContain(
      `signed in to your account replaced your key ${leaked.prefix}… with ${stolen.slice(0, 12)}…`,
    );
    expect(JSON.stringify(email)).not.toMatch(KEY_SHAPE);

    expect((await revoke(gateway, leaked)).body.successors).toMatchObject([
      { prefix: stolen.slice(0, 12), status: "active" },
    ]);
    expect(await statusOf(stolen)).toBe(200);
    expect((await revoke(gateway, leaked, { with_successors: true })).body.successors).toMatchObject([
      { status: "revoked" },
    ]);
    expect([await statusOf(stolen), await isSignedIn(thief), await statusOf(other.key)]).toEqual([401, false, 200]);
  });

  test("is followed through ended and deleted keys, but never backwards", async () => {
    const first = await gateway.issueKey();
    const leaked = await rotated(first, 600);
    const deleted = await rotated(leaked);
    const graced = await rotated(deleted);
    const last = await rotated(graced, 600);
    await gateway.admin("DELETE", `keys/${deleted.id}`);
    const { successors } = (await revoke(gateway, leaked, { with_successors: true })).body;
    expect(successors.map(({ id }) => id)).toEqual([graced.id, last.id]);
    expect(await Promise.all([first, graced, last].map(({ key }) => statusOf(key)))).toEqual([200, 401, 401]);
    const { audit } = (await gateway.admin("GET", `audit?action=key.revoke&subject=${last.id}`)).body;
    expect(audit).toMatchObject([{ details: { successor_of: leaked.id } }]);
  });

  test("can be ended from the console", async () => {
    const leaked = await gateway.issueKey();
    const stolen = await rotated(leaked, 600);
    const admin = await operator(gateway);
    const path = `/admin/builders/keys/${leaked.id}/revoke`;
    const offer = (await admin.submit(path)).text;
    expect(offer).toContain(`Still working, by rotation from it: ${stolen.prefix}…`);
    expect(offer).toContain('name="with_successors"');
    const done = (await admin.submit(path, { with_successors: "true" })).text;
    expect([await statusOf(stolen.key), done.includes('name="with_successors"')]).toEqual([401, false]);
  });
});

test("the operator's rotation is emailed too, once however many race", async () => {
  const world = await withServices();
  const { id, email } = await world.gateway.issueKey();
  await Promise.all([1, 2, 3].map(() => world.gateway.admin("POST", `keys/${id}/rotate`)));
  expect(world.postmark.emailsTo(email)).toMatchObject([
    { TextBody: expect.stringMatching(/The operator replaced.*stops working at/) },
  ]);
});

test("a suspension ends sessions and sign-in links for good, and only that builder's", async () => {
  const world = await withServices();
  const [{ key, email }, other] = [await gateway.issueKey(), await gateway.issueKey()];
  const browsers = [await withKey(gateway, key), await withLink(world, email), await withKey(gateway, other.key)];
  const token = await linkSentTo(world, email);
  await gateway.admin("PATCH", `builders/${other.email}`, { suspended: false });
  for (const suspended of [true, false]) await gateway.admin("PATCH", `builders/${email}`, { suspended });
  expect(await Promise.all(browsers.map(isSignedIn))).toEqual([false, false, true]);
  expect((await visitor(gateway).post("/account/link", { token })).status).toBe(410);
  expect(await isSignedIn(await withKey(gateway, key))).toBe(true);
});

describe("past D1's daily quota", () => {
  const refuse = () => {
    throw new Error("D1_ERROR: Your account has exceeded D1's free tier daily row write limit.");
  };
  const spent = (more = {}) =>
    testGateway({ env: { DB: intercept(env.DB, { batch: async () => refuse() }), ...more } });
  const listed = async ({ email }) =>
    (await gateway.admin("GET", `keys?email=${email}`)).body.keys.map(({ status }) => status);

  test("a key and its successors are blocked, the cron undoes nothing, and D1 catches up", async () => {
    const leaked = await gateway.issueKey();
    const stolen = await rotated(leaked, 600);
    const reply = await revoke(spent(), leaked, { with_successors: true });
    expect(reply.body).toMatchObject({
      status: "revoked",
      successors: [{ id: stolen.id, status: "revoked" }],
      warning: expect.stringContaining("00:00 UTC"),
    });
    await spent().cron();
    expect([await statusOf(leaked.key), await statusOf(stolen.key), await listed(leaked)]).toEqual([
      401,
      401,
      ["active", "active"],
    ]);
    await gateway.cron();
    expect([await statusOf(leaked.key), await listed(leaked)]).toEqual([401, ["revoked", "revoked"]]);
  });

  test("D1 catches up with a key that had long been settled", async () => {
    const issued = await gateway.issueKey();
    await env.DB.exec("UPDATE api_keys SET unsettled_since = NULL");
    await revoke(spent(), issued);
    await gateway.cron();
    const { audit } = (await gateway.admin("GET", `audit?action=key.revoke&subject=${issued.id}`)).body;
    expect([await listed(issued), audit]).toMatchObject([["revoked"], [{ actor: "admin" }]]);
  });

  test("a change to the builder, before the cron has run, does not lift the block", async () => {
    const issued = await gateway.issueKey();
    await revoke(spent(), issued);
    await gateway.admin("PATCH", `builders/${issued.email}`, { name: "Renamed" });
    expect([await statusOf(issued.key), await listed(issued)]).toEqual([401, ["revoked"]]);
  });

  test("an isolate that has the key in memory hears from the Meter", async () => {
    const issued = await gateway.issueKey();
    const busy = testGateway({ env: { METER: env.METER } });
    await busy.rpc(issued.key, "tools/list");
    await revoke(spent({ METER: env.METER }), issued);
    await busy.rpc(issued.key, "tools/list");
    expect((await busy.rpc(issued.key, "tools/list")).status).toBe(401);
  });

  test("the reply says so if the key could not be blocked", async () => {
    const issued = await gateway.issueKey();
    const reply = await revoke(spent({ API_KEYS: intercept(env.API_KEYS, { put: outage }) }), issued);
    expect([reply.status, reply.body.error]).toEqual([
      503,
      expect.stringMatching(/not revoked.*still works.*00:00 UTC/),
    ]);
    expect((await revoke(spent(), { id: "key_unknown" })).body.error).toContain("has that id");
  });
});
