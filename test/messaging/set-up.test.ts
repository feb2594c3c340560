import { describe, expect, test } from "vitest";
import { checkSender } from "../../src/messaging/postmark.ts";
import { Runtime } from "../../src/platform/runtime.ts";
import { ADMIN_SECRET, ORIGIN } from "../support/gateway.ts";
import { withServices } from "./services.ts";

const botChecks = async (gateway) => (await gateway.admin("GET", "telegram")).body.checks;
const statuses = (checks) => checks.map(({ status }) => status);
const senderCheck = async ({ env }) => (await checkSender(new Runtime(env, { waitUntil() {} }, {})))[0];

describe("the webhook", () => {
  test("is registered for button presses, with a secret that follows from ADMIN_SECRET", async () => {
    const { gateway, telegram, audit } = await withServices();
    expect(statuses(await botChecks(gateway))).toEqual(["ok", "ok", "failed"]);
    expect((await gateway.admin("POST", "telegram/webhook")).body).toEqual({ url: `${ORIGIN}/admin/telegram` });
    expect(telegram.webhook.allowed_updates).toEqual(["callback_query"]);
    expect(telegram.webhook.secret_token).not.toContain(ADMIN_SECRET);
    expect(statuses(await botChecks(gateway))).toEqual(["ok", "ok", "ok"]);
    expect([await audit("telegram.webhook"), telegram.messages].map(({ length }) => length)).toEqual([1, 0]);
  });

  test("is refused with the reason", async () => {
    const { instance } = await withServices();
    const register = (env) => instance(env).admin("POST", "telegram/webhook");
    expect(await register({ TELEGRAM_BOT_TOKEN: "" })).toMatchObject({
      status: 409,
      text: expect.stringContaining("TELEGRAM_BOT_TOKEN"),
    });
    expect(await register({ PUBLIC_URL: "http://gateway.example" })).toMatchObject({
      status: 502,
      text: expect.stringContaining("HTTPS"),
    });
  });

  test("is reported when it points elsewhere, or when the gateway has refused its secret", async () => {
    const { gateway, telegram } = await withServices();
    await gateway.admin("POST", "telegram/webhook", { origin: "https://tunnel.example" });
    expect((await botChecks(gateway))[2].detail).toContain("another address");
    await gateway.admin("POST", "telegram/webhook");
    const last_error_message = "Wrong response from the webhook: 403 Forbidden";
    Object.assign(telegram.webhook, {
      last_error_date: Date.now() / 1000,
      last_error_message,
      pending_update_count: 1,
    });
    expect((await botChecks(gateway))[2]).toMatchObject({ status: "failed", detail: expect.stringContaining("403") });
  });
});

test.for([
  [{ TELEGRAM_BOT_TOKEN: "", TELEGRAM_CHAT_ID: "" }, ["off"]],
  [{ TELEGRAM_BOT_TOKEN: "1:wrong" }, ["failed"]],
  [{ TELEGRAM_CHAT_ID: "123" }, ["ok", "failed", "failed"]],
])("the bot's check under %j is %j", async ([env, expected]) => {
  expect(statuses(await botChecks((await withServices({ env })).gateway))).toEqual(expected);
});

describe("the sender's check", () => {
  test.for([
    [{}, "ok", "No email has been sent yet"],
    [{ POSTMARK_SERVER_TOKEN: "" }, "off", "cannot be mailed"],
    [{ POSTMARK_SERVER_TOKEN: "wrong" }, "failed", "Check POSTMARK_SERVER_TOKEN"],
    [{ POSTMARK_SERVER_TOKEN: "POSTMARK_API_TEST" }, "failed", "delivers nothing"],
    [{ EMAIL_FROM: "" }, "failed", "EMAIL_FROM is not set"],
  ])("under %j is %s", async ([env, status, words]) => {
    const { gateway, postmark } = await withServices({ env });
    expect(await senderCheck(gateway)).toMatchObject({ status, detail: expect.stringContaining(words) });
    expect(postmark.emails).toEqual([]);
  });

  test("learns from a test email whether the sender is confirmed", async () => {
    const { gateway, instance } = await withServices();
    const send = (at) => at.admin("POST", "outbox/test", { to: "operator@example.com" });
    expect((await send(instance({ EMAIL_FROM: "other@example.com" }))).body.status).toBe("failed");
    expect(await senderCheck(gateway)).toMatchObject({
      status: "failed",
      detail: expect.stringContaining("Confirm EMAIL_FROM"),
    });
    expect((await send(gateway)).body.status).toBe("sent");
    expect((await senderCheck(gateway)).status).toBe("ok");
  });
});
