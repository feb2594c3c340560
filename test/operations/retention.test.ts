import { expect, it } from "vitest";
import { tallyPayload, usualFields } from "../builders/access/tally-payload.ts";
import { DAY, postForm, withServices } from "../messaging/services.ts";
import { advanceClock } from "../support/clock.ts";
import { testGateway } from "../support/gateway.ts";
import { packOf, tool } from "../support/tools.ts";
import { execute, query } from "./support.ts";

const TABLES = ["access_requests", "form_submissions", "key_claims", "outbox", "audit_log", "usage", "charges"];

async function tablesInUse(gateway) {
  const [counts] = await query(gateway, `SELECT ${TABLES.map((table) => `(SELECT count(*) FROM ${table})`)}`);
  return TABLES.filter((_, index) => counts[index] > 0);
}

it("prunes each table after its own time, and the audit log and usage only once told to", async () => {
  const packs = [packOf([tool("book", { priceCents: 300 })])];
  const { gateway, instance, requests, postmark, cronAfter } = await withServices({
    packs,
    env: { KEY_DELIVERY: "link", TELEGRAM_BOT_TOKEN: "", TELEGRAM_CHAT_ID: "" },
  });
  await gateway.send("POST", "/admin/request", tallyPayload(usualFields({ email: "ada@example.com" })));
  await gateway.admin("POST", `requests/${(await requests())[0].id}/approve`);
  await postForm(gateway, "/claim", { token: /token=(\S+)/.exec(postmark.emails[0].TextBody)[1] });
  await gateway.call((await gateway.issueKey()).key, "book", {});
  await execute(
    gateway,
    "INSERT INTO usage VALUES (NULL, 'bld_1', date(), 'book', 1, 0, 0)",
    "INSERT INTO form_submissions (id, email) VALUES ('undated', 'a@example.com')",
  );

  await cronAfter(36 * DAY);
  expect(await tablesInUse(gateway)).toEqual(TABLES);
  await cronAfter(55 * DAY);
  expect(await tablesInUse(gateway)).toEqual(["access_requests", "form_submissions", "audit_log", "usage", "charges"]);
  advanceClock(1000 * DAY);
  await instance({ REQUEST_RETENTION_DAYS: "forever", AUDIT_RETENTION_DAYS: 2000 }).cron();
  expect(await tablesInUse(gateway)).toEqual(["access_requests", "audit_log", "usage", "charges"]);
  await instance({ AUDIT_RETENTION_DAYS: "365", USAGE_RETENTION_DAYS: "365" }).cron();
  expect(await tablesInUse(gateway)).toEqual(["charges"]);
});

it("keeps a request whose key is still unsent, and one that a backup could reopen", async () => {
  const { gateway, approved, ask, requests, postmark, cronAfter } = await withServices({
    env: { REQUEST_RETENTION_DAYS: "1" },
  });
  postmark.fail({ with: { status: 401, body: { ErrorCode: 10 } } });
  const unsent = await approved();
  await gateway.admin("POST", `requests/${(await ask()).id}/deny`);
  await cronAfter(29 * DAY);
  expect(await requests()).toHaveLength(2);
  await cronAfter(2 * DAY);
  expect(await requests()).toMatchObject([{ id: unsent.id }]);
});

it("deletes 500 rows of a table in a run", async () => {
  const gateway = testGateway({ env: { AUDIT_RETENTION_DAYS: "30" } });
  await execute(
    gateway,
    `WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < 600)
      INSERT INTO audit_log SELECT NULL, '2001-01-01T00:00:00.000Z', 'admin', 'old', n, '{}' FROM s`,
  );
  await gateway.cron();
  expect(await query(gateway, "SELECT count(*) FROM audit_log WHERE action = 'old'")).toEqual([[100]]);
});

it.for(["0", "-1", "1.5", "a year"])("refuses a retention of %s", async (days) => {
  const reply = await testGateway({ env: { USAGE_RETENTION_DAYS: days } }).admin("GET", "keys");
  expect(reply.body.error).toContain("USAGE_RETENTION_DAYS: must be a number of days");
});
