import { env } from "cloudflare:workers";
import { expect, test } from "vitest";
import { DAY, KEY_SHAPE, postForm, withServices } from "../messaging/services.ts";
import { advanceClock } from "../support/clock.ts";
import { ADMIN_SECRET, testGateway } from "../support/gateway.ts";
import { isSignedIn, withKey } from "../surfaces/pages/account-client.ts";
import { operator, visitor } from "../surfaces/pages/console-client.ts";

const NEW_SECRET = "the-new-admin-secret-9876543210fedcba";
const CHANGED = { ADMIN_SECRET: NEW_SECRET, ADMIN_SECRET_PREVIOUS: ADMIN_SECRET };
const adminOf = (gateway) => (method, path, body) =>
  gateway.send(method, `/admin/api/${path}`, body, { Authorization: `Bearer ${NEW_SECRET}` });

async function findings(gateway, name) {
  const { checks } = (await adminOf(gateway)("GET", "doctor")).body;
  return checks
    .filter((check) => check.name === name)
    .map(({ status, detail }) => `${status}: ${detail}`)
    .join("\n");
}

test("the previous secret opens what it sealed or signed, and doctor says when it can go", async () => {
  await env.DB.exec("DELETE FROM admin_secrets");
  const world = await withServices({ env: { KEY_DELIVERY: "link" } });
  const { gateway, postmark, telegram } = world;
  await gateway.admin("POST", "telegram/webhook");
  postmark.fail({ with: { status: 503, body: { ErrorCode: 100 } }, times: 1 });
  await world.approved();
  await world.ask();
  await world.ask();
  const [byLink, byButton] = telegram.messages.slice(-2);
  await env.ASSET_BUCKET.put("private/report.txt", "A report");
  const { url } = (await gateway.admin("POST", "asset-links", { path: "private/report.txt" })).body;
  const { key } = await gateway.issueKey();
  const hello = { protocolVersion: "2025-06-18", capabilities: {}, clientInfo: { name: "test", version: "1" } };
  const session = { "Mcp-Session-Id": (await gateway.rpc(key, "initialize", hello)).headers.get("Mcp-Session-Id") };
  const reads = async (on) => [
    (await on.send("GET", url)).status,
    (await on.rpc(key, "tools/list", {}, session)).status,
    (await on.send("GET", byLink.links[0])).status,
  ];

  advanceClock(1000);
  const [lost, changed] = [world.instance({ ADMIN_SECRET: NEW_SECRET }), world.instance(CHANGED)];
  expect(await reads(lost)).toEqual([403, 404, 403]);
  expect(await findings(lost, "Secrets")).toContain(
    "fault: Another ADMIN_SECRET sealed 1 unsent message and 1 unclaimed key",
  );
  expect(await findings(lost, "Telegram webhook")).toContain("fault: Its secret came from another ADMIN_SECRET");
  await adminOf(lost)("POST", "outbox/retry");

  expect(await reads(changed)).toEqual([200, 200, 200]);
  expect(await findings(changed, "Secrets")).toMatch(
    /Keep.*1 unsent message, 1 unclaimed key, 2 approval links, the Telegram webhook/,
  );
  await adminOf(changed)("POST", "outbox/retry");
  const token = /token=(\S+)/.exec(postmark.emails[0].TextBody)[1];
  expect((await postForm(changed, "/claim", { token })).text).toMatch(KEY_SHAPE);
  expect((await changed.fetch("/admin/telegram", telegram.press(byButton, "Deny"))).status).toBe(200);
  await postForm(changed, "/admin/approve", {
    token: new URL(byLink.links[0]).searchParams.get("token"),
    decision: "deny",
  });

  await adminOf(changed)("POST", "telegram/webhook");
  expect(await findings(lost, "Telegram webhook")).toMatch(/^ok/);
  expect(await findings(changed, "Secrets")).toMatch(/can go.*file link or MCP session/);
  advanceClock(31 * DAY);
  expect(await findings(changed, "Secrets")).toMatch(/can go: nothing stored needs it\.$/);
});

test("the previous secret signs nobody in", async () => {
  const [before, changed] = [testGateway(), testGateway({ env: CHANGED })];
  const [admin, builder] = [await operator(before), await withKey(before, (await before.issueKey()).key)];
  const browser = visitor(changed);
  for (const cookie of [...admin.cookies, ...builder.cookies]) browser.cookies.set(...cookie);
  expect([(await browser.get("/admin/requests")).status, await isSignedIn(browser)]).toEqual([303, false]);
  expect((await browser.post("/admin/sign-in", { secret: ADMIN_SECRET })).status).toBe(401);
  expect([(await changed.admin("GET", "keys")).status, (await adminOf(changed)("GET", "keys")).status]).toEqual([
    401, 200,
  ]);
});
