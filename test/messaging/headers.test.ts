import { expect, test, vi } from "vitest";
import { version } from "../../package.json";
import { definePack, transact } from "../../src/library.ts";
import { composeEmail } from "../../src/messaging/email-layout.tsx";
import { emailStatement, newMessageId } from "../../src/messaging/outbox.ts";
import { sendSoon } from "../../src/messaging/sender.ts";
import { withServices } from "./services.ts";

/** A pack whose scheduled job mails once. */
function mailing(headers) {
  return definePack({
    name: "mailing",
    async scheduled(runtime) {
      const id = newMessageId();
      const content = composeEmail(runtime.settings, "News", [{ paragraph: "Hello." }]);
      const email = { to: "reader@example.com", ...content, headers };
      await transact(runtime.db, [await emailStatement(runtime.settings, { id, kind: "news", routine: true }, email)]);
      sendSoon(runtime, "email", [id]);
    },
  });
}

test("an email's extra headers reach Postmark", async () => {
  const headers = {
    "List-Unsubscribe": "<https://gateway.example/stop?token=a.b>",
    "List-Unsubscribe-Post": "List-Unsubscribe=One-Click",
  };
  const { gateway, postmark } = await withServices({ packs: [mailing(headers)] });
  await gateway.cron();
  expect(postmark.emails.map((email) => email.Headers)).toEqual([
    [
      { Name: "List-Unsubscribe", Value: "<https://gateway.example/stop?token=a.b>" },
      { Name: "List-Unsubscribe-Post", Value: "List-Unsubscribe=One-Click" },
    ],
  ]);
});

test.for([{ "X-Note": "a\r\nBcc: other@example.com" }, { "X-Note: a": "b" }])(
  "an email with a header that is not one line is not queued: %j",
  async (headers) => {
    const { gateway, outbox } = await withServices({ packs: [mailing(headers)] });
    await gateway.cron();
    expect(await outbox()).toEqual([]);
  },
);

test("Postmark and Telegram are told who is calling", async () => {
  const { approved } = await withServices();
  await approved();
  const sent = vi
    .mocked(fetch)
    .mock.calls.map(([url, init]) => `${new URL(url).host} ${new Headers(init.headers).get("User-Agent")}`);
  expect(new Set(sent)).toEqual(
    new Set([`telegram.invalid edgewicket/${version}`, `postmark.invalid edgewicket/${version}`]),
  );
});
