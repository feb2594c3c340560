import { env } from "cloudflare:workers";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { postmarkError } from "../e2e/support/postmark.ts";
import { tooManyRequests } from "../e2e/support/telegram.ts";
import { advanceClock } from "../support/clock.ts";
import { intercept } from "../support/gateway.ts";
import { DAY, faultyDatabase, KEY_SHAPE, MINUTE, withServices } from "./services.ts";

const count = (calls, name) => calls.filter((call) => call === name).length;

function captureLogs() {
  const spies = ["log", "error"].map((level) => vi.spyOn(console, level).mockImplementation(() => {}));
  onTestFinished(() => spies.forEach((spy) => void spy.mockRestore()));
  return () => spies.flatMap((spy) => spy.mock.calls).join("\n");
}

describe("an email", () => {
  test.for([
    "drop",
    { status: 500 },
    { status: 503, body: { ErrorCode: 100, Message: "Maintenance" } },
    postmarkError(100, "Maintenance"),
    postmarkError(429, "Rate limited", 429),
    { status: 200, body: "<html>A captive portal</html>" },
    { status: 302, headers: { Location: "https://postmark.invalid/elsewhere" } },
  ])("is sent by the cron after a passing fault: %j", async (reply) => {
    const { approved, postmark, cronAfter, outbox } = await withServices();
    postmark.fail({ with: reply, times: 1 });
    expect((await approved()).delivery.status).toBe("retrying");
    await cronAfter(MINUTE);
    expect(postmark.emails).toHaveLength(1);
    expect(await outbox("channel=email")).toMatchObject([{ status: "sent", attempts: 2, last_error: null }]);
  });

  test.for([
    [postmarkError(10, "Bad token", 401), "Check POSTMARK_SERVER_TOKEN"],
    [postmarkError(300, "Invalid email request"), "Invalid email request"],
    [postmarkError(400, "No such sender"), "Confirm EMAIL_FROM"],
    [postmarkError(406, "Inactive recipient"), "Reactivate it"],
    [postmarkError(412, "Pending approval"), "approves the account"],
  ])("waits for the operator, who is told, after a permanent refusal: %j", async ([reply, words]) => {
    const { gateway, approved, postmark, telegram, cronAfter, outbox } = await withServices();
    postmark.fail({ with: reply, times: 2 });
    const { message_id } = (await approved()).delivery;
    await cronAfter(DAY);
    expect(postmark.calls).toEqual(["email"]);
    expect(await outbox("status=unsent")).toMatchObject([
      { status: "failed", last_error: expect.stringContaining(words) },
    ]);

    expect((await gateway.admin("POST", `outbox/${message_id}/retry`)).body.status).toBe("failed");
    await cronAfter(MINUTE);
    const alerts = telegram.messages.filter(({ text }) => text.startsWith("An email could not be sent"));
    expect(alerts).toMatchObject([{ text: expect.stringContaining(words) }]);
    for (const _ of [1, 2])
      expect((await gateway.admin("POST", `outbox/${message_id}/retry`)).body.status).toBe("sent");
    expect(postmark.emails).toHaveLength(1);
  });

  test("is tried at growing intervals for about a day, and then shown as failed", async () => {
    const { approved, postmark, cronAfter, outbox } = await withServices();
    advanceClock(0);
    postmark.fail({ with: postmarkError(100, "Maintenance", 503) });
    await approved();
    const waits = [];
    let [message] = await outbox("channel=email");
    while (message.status === "pending") {
      waits.push((Date.parse(message.next_attempt_at) - Date.now()) / MINUTE);
      await cronAfter(waits.at(-1) * MINUTE - 1);
      expect(postmark.calls).toHaveLength(waits.length);
      await cronAfter(1);
      [message] = await outbox("channel=email");
    }
    expect(waits).toEqual([0.5, 1, 2, 4, 8, 16, 32, ...Array(23).fill(60)]);
    expect(message).toMatchObject({ status: "failed", last_error: expect.stringContaining("Gave up after 31") });
  });

  test("that Postmark took without answering in time is found there, and not sent twice", async () => {
    const { approved, postmark, cronAfter, outbox } = await withServices();
    postmark.fail({ with: "hang", after: true, times: 1 });
    expect((await approved()).delivery).toMatchObject({
      status: "retrying",
      error: "Postmark did not answer within 8 seconds.",
    });
    await cronAfter(MINUTE);
    expect([postmark.emails.length, (await outbox("channel=email"))[0].status]).toEqual([1, "sent"]);
  });

  test.for([500, 502, 504, 520, 522, 524])(
    "that Postmark took behind a proxy's %i is not sent twice",
    async (status) => {
      const { approved, postmark, cronAfter } = await withServices();
      postmark.fail({ with: { status }, after: true, times: 1 });
      await approved();
      await cronAfter(MINUTE);
      expect(postmark.calls).toEqual(["email", "outbound"]);
    },
  );

  test.for([
    { status: 500 },
    { status: 200, body: { Messages: [{ MessageID: "other", Metadata: { outbox_id: "msg_other" } }] } },
  ])("that is in doubt is sent if the search cannot find it: %j", async (reply) => {
    const { approved, postmark, cronAfter } = await withServices();
    postmark.fail({ with: "drop", times: 1 });
    postmark.fail({ with: reply, on: "outbound" });
    await approved();
    await cronAfter(MINUTE);
    expect(postmark.emails).toHaveLength(1);
  });

  test("is left alone while a dead sender's lease lasts, and sent once it lapses", async () => {
    const { gateway, approved, instance, postmark, cronAfter } = await withServices();
    advanceClock(0);
    // The approval commits, the lease is taken, and nothing more is heard of that instance.
    await approved(instance({ DB: faultyDatabase((batch) => batch > 1 && (batch === 2 ? "after" : "before")) }));
    await cronAfter(MINUTE - 1);
    expect((await gateway.admin("POST", "outbox/retry")).body.sent).toBe(0);
    await cronAfter(1);
    expect(postmark.emails).toHaveLength(1);
  });

  test("is sent once by many crons and retries at once", async () => {
    const { approved, instance, postmark } = await withServices();
    postmark.fail({ with: { status: 503 }, times: 6 });
    for (let index = 0; index < 6; index++) await approved();
    advanceClock(MINUTE);
    await Promise.all([1, 2, 3, 4, 5].flatMap(() => [instance().cron(), instance().admin("POST", "outbox/retry")]));
    expect([postmark.emails.length, new Set(postmark.emails.map(({ To }) => To)).size]).toEqual([6, 6]);
  });

  test("fails visibly if ADMIN_SECRET has changed, and goes once it is put back", async () => {
    const { gateway, approved, instance, postmark, outbox } = await withServices();
    postmark.fail({ with: { status: 503 }, times: 1 });
    await approved();
    advanceClock(MINUTE);
    await instance({ ADMIN_SECRET: "x".repeat(32) }).cron();
    expect((await outbox("status=failed"))[0].last_error).toContain("another ADMIN_SECRET");
    await gateway.admin("POST", "outbox/retry");
    expect(postmark.emails).toHaveLength(1);
  });

  test("is dropped if its key is revoked before it can be sent", async () => {
    const { gateway, approved, postmark, outbox } = await withServices();
    postmark.fail({ with: postmarkError(406, "Inactive"), times: 2 });
    const [revoked, kept] = [await approved(), await approved()];
    await gateway.admin("POST", `keys/${revoked.key_id}/revoke`);
    await gateway.cron();
    await gateway.admin("POST", "outbox/retry");
    expect(postmark.emails).toMatchObject([{ To: kept.email }]);
    expect(await outbox("status=dropped")).toMatchObject([{ last_error: "Its key was revoked first." }]);
  });

  test("can be discarded until it is sent", async () => {
    const { gateway, approved, postmark, audit } = await withServices();
    postmark.fail({ with: { status: 503 }, times: 1 });
    const [unsent, sent] = [await approved(), await approved()].map(({ delivery }) => `outbox/${delivery.message_id}`);
    expect((await gateway.admin("DELETE", unsent)).body.status).toBe("dropped");
    const refused = [
      ["POST", `${unsent}/retry`],
      ["DELETE", sent],
      ["DELETE", "outbox/msg_none"],
    ];
    expect(await Promise.all(refused.map(async (call) => (await gateway.admin(...call)).status))).toEqual([
      409, 409, 404,
    ]);
    expect((await gateway.admin("POST", "outbox/retry")).body).toEqual({ sent: 0, failed: 0, unsent: 0 });
    expect(await audit("outbox.discard")).toHaveLength(1);
  });
});

describe("a Telegram message", () => {
  test("waits out retry_after, and so do the others", async () => {
    const { ask, telegram, cronAfter } = await withServices();
    advanceClock(0);
    telegram.fail({ with: tooManyRequests(300), times: 1 });
    await ask();
    await ask();
    await cronAfter(299_000);
    expect(telegram.calls).toEqual(["sendMessage"]);
    await cronAfter(1000);
    expect(telegram.messages).toHaveLength(2);
  });

  test("needs no cron after a short retry_after", async () => {
    const { ask, telegram } = await withServices();
    telegram.fail({ with: tooManyRequests(1), times: 1 });
    await ask();
    expect(telegram.messages).toHaveLength(1);
  });

  test("follows a chat that has migrated, and the new id is kept", async () => {
    const { ask, instance, telegram } = await withServices();
    telegram.migrate();
    await ask();
    await ask({}, instance());
    expect([telegram.messages.length, telegram.calls.length]).toEqual([2, 3]);
  });

  test.for([
    [{ TELEGRAM_CHAT_ID: "123" }, "chat not found. Check TELEGRAM_CHAT_ID"],
    [{ TELEGRAM_CHAT_ID: "" }, "TELEGRAM_CHAT_ID is not set"],
    [{ TELEGRAM_BOT_TOKEN: "1:wrong" }, "Check TELEGRAM_BOT_TOKEN"],
  ])("fails visibly under %j, and goes once that is put right", async ([wrong, words]) => {
    const { gateway, ask, instance, telegram, outbox } = await withServices();
    await ask({}, instance(wrong));
    expect(await outbox()).toMatchObject([{ status: "failed", last_error: expect.stringContaining(words) }]);
    expect((await gateway.admin("POST", "outbox/retry")).body).toEqual({ sent: 1, failed: 0, unsent: 0 });
    expect(telegram.messages).toHaveLength(1);
  });

  test("is not sent for a request that was decided in the meantime", async () => {
    const { approved, telegram, cronAfter, outbox } = await withServices();
    telegram.fail({ with: { status: 502 }, times: 1 });
    await approved();
    await cronAfter(MINUTE);
    expect([telegram.messages, await outbox("status=unsent")]).toEqual([[], []]);
  });
});

describe("a backlog", () => {
  test("drains within the free plan's 50 queries and subrequests for each invocation", async () => {
    const { ask, approved, instance, telegram, postmark, outbox } = await withServices();
    for (const service of [telegram, postmark]) service.fail({ with: "drop" });
    for (let index = 0; index < 25; index++) {
      await ask().then(() => approved());
      // Or the later ones would be left to a digest.
      await env.DB.exec("UPDATE access_requests SET created_at = '2001-01-01T00:00:00.000Z'");
    }
    for (const service of [telegram, postmark]) service.recover();
    advanceClock(MINUTE);

    let queries = 0;
    const counted = (real, ...args) => {
      queries++;
      return real(...args);
    };
    // A batch needs the real statements, so the statements that it is given are taken off the count again.
    const DB = intercept(env.DB, {
      prepare: counted,
      batch(real, statements) {
        queries -= statements.length;
        return counted(real, statements);
      },
    });
    const counting = instance({ DB });
    for (const run of [() => counting.admin("POST", "outbox/retry"), counting.cron, counting.cron, counting.cron]) {
      queries = telegram.calls.length = postmark.calls.length = 0;
      await run();
      expect(queries).toBeGreaterThan(0);
      expect(Math.max(queries, telegram.calls.length + postmark.calls.length)).toBeLessThanOrEqual(40);
    }
    expect([postmark.emails.length, telegram.messages.length, await outbox("status=unsent")]).toEqual([25, 25, []]);
  });

  test("of any size, and any history, costs the cron and an approval few rows", async () => {
    const { instance, ask, telegram } = await withServices();
    const now = new Date().toISOString();
    const rows = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 10000)";
    const fill = (statement) => env.DB.prepare(`${rows} ${statement}`).bind(now);
    await env.DB.batch([
      fill(`INSERT INTO access_requests (id, email, name, building, source, status, created_at, expires_at)
        SELECT 'req_' || i, i || '@example.com', '', '', 'form', iif(i < 500, 'pending', 'denied'), date(?1, '-2 days'), '9999' FROM n`),
      fill(`INSERT INTO outbox (id, channel, kind, summary, payload, sealed, routine, status, next_attempt_at, created_at)
        SELECT 'msg_' || i, 'telegram', 'charge', '', iif(i % 2, '{"text":"A note"}', NULL), 0, 1, iif(i % 2, 'pending', 'sent'), ?1, ?1 FROM n`),
    ]);
    let read = 0;
    const metered = (result) => {
      for (const { meta } of [result].flat()) read += meta.rows_read;
      return result;
    };
    const meter = (statement) =>
      Object.assign(statement, {
        all: () => env.DB.batch([statement]).then(([result]) => metered(result)),
        first: async () => (await statement.all()).results[0] ?? null,
      });
    const DB = intercept(env.DB, {
      prepare: (real, text) => intercept(real(text), { bind: (bind, ...values) => meter(bind(...values)) }),
      batch: (real, statements) => real(statements).then(metered),
    });
    const measured = instance({ DB });
    await measured.cron();
    await measured.admin("POST", `requests/${(await ask({}, measured)).id}/approve`);
    expect(telegram.messages.at(-1).text).toMatch(/^Approved/);
    expect(read).toBeGreaterThan(0);
    expect(read).toBeLessThan(1000);
  });

  test("costs a service that is down one call each minute", async () => {
    const { ask, telegram, cronAfter } = await withServices();
    telegram.fail({ with: "drop" });
    for (const _ of [1, 2, 3]) await ask();
    await cronAfter(MINUTE);
    expect(count(telegram.calls, "sendMessage")).toBe(4);
  });

  test("is forgotten after 90 days, except for what is unsent", async () => {
    const { approved, postmark, cronAfter, outbox } = await withServices({
      env: { TELEGRAM_BOT_TOKEN: "", TELEGRAM_CHAT_ID: "" },
    });
    postmark.fail({ with: postmarkError(406, "Inactive"), times: 1 });
    await approved();
    await approved();
    await cronAfter(89 * DAY);
    expect(await outbox()).toHaveLength(2);
    await cronAfter(2 * DAY);
    expect(await outbox()).toMatchObject([{ status: "failed" }]);
  });
});

describe("with no tokens", () => {
  const NO_TOKENS = { TELEGRAM_BOT_TOKEN: "", TELEGRAM_CHAT_ID: "", POSTMARK_SERVER_TOKEN: "" };

  test("a developer's machine prints the messages, and says that it did", async () => {
    const { approved } = await withServices({ env: { ...NO_TOKENS, LOCAL_DEV: "true" } });
    const logs = captureLogs();
    expect((await approved()).delivery.status).toBe("printed");
    expect(logs()).toMatch(/Decide in a browser: https:\S+\/admin\/approve\?token=/);
    expect(logs()).toMatch(KEY_SHAPE);
  });

  test("a deployment prints nothing secret, and keeps the email until it can send", async () => {
    const { gateway, ask, instance, postmark } = await withServices();
    const logs = captureLogs();
    const bare = instance(NO_TOKENS);
    const { body } = await bare.admin("POST", `requests/${(await ask({}, bare)).id}/approve`);
    expect(body.delivery).toMatchObject({ status: "failed", error: "POSTMARK_SERVER_TOKEN is not set." });
    expect(logs()).not.toMatch(/pk_live_|token=/);
    await gateway.admin("POST", "outbox/retry");
    expect(postmark.emails).toHaveLength(1);
  });
});

test("what a service says back is stored and logged without secrets", async () => {
  const { gateway, approved, telegram, postmark, outbox, ask } = await withServices();
  const logs = captureLogs();
  const { TELEGRAM_BOT_TOKEN, POSTMARK_SERVER_TOKEN } = gateway.env;
  postmark.fail({ with: postmarkError(300, `Bad body pk_live_${"a".repeat(32)} for ${POSTMARK_SERVER_TOKEN}`) });
  await approved();
  telegram.fail({ with: "drop" });
  await ask();
  const seen = logs() + JSON.stringify(await outbox());
  expect(seen).toContain("Bad body [secret] for [secret]");
  for (const secret of [TELEGRAM_BOT_TOKEN, POSTMARK_SERVER_TOKEN, "pk_live_"]) expect(seen).not.toContain(secret);
});
