import { env } from "cloudflare:workers";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { definePack, defineTool, OutcomeUnknownError, ToolError } from "../../../src/library.ts";
import { DAY, MINUTE, withServices } from "../../messaging/services.ts";
import { advanceClock } from "../../support/clock.ts";
import { addBusiness } from "../../support/listings.ts";

let businesses = 0;

async function marketplace(settings = {}) {
  const world = await withServices({ env: { LEAD_FEE_CENTS: 100_050, MONTHLY_BUDGET_CENTS: 200_100, ...settings } });
  const { key, email } = await world.gateway.issueKey({ name: "<i>Bob</i> & Co" });
  const profile_id = await addBusiness(world.gateway, { name: `Zorvex <Motors> ${++businesses}` });
  const match = (buyer_ref, more = {}) => world.gateway.call(key, "match_buyer", { profile_id, buyer_ref, ...more });
  const notes = (title) => world.telegram.messages.filter(({ text }) => text.includes(title));
  return { ...world, email, match, notes };
}

describe("a match", () => {
  test("is told to the operator once, with the month's running total", async () => {
    const { match, telegram, email } = await marketplace();
    const { structuredContent } = await match("a", { buyer_context: "A <b>red</b> truck & more" });
    await match("a");
    expect(telegram.messages).toHaveLength(1);
    for (const part of [
      "$1,000.50 charged for match_buyer",
      "Zorvex <Motors>",
      `<i>Bob</i> & Co ${email}`,
      "buyer_context: A <b>red</b> truck & more",
      structuredContent.match_id,
      "This month: $1,000.50 of $2,001.00",
    ]) {
      expect(telegram.messages[0].text).toContain(part);
    }
  });

  test("is served while Telegram is down, and told afterwards", async () => {
    const { match, telegram, cronAfter } = await marketplace();
    telegram.fail({ with: "drop" });
    expect((await match("a")).structuredContent.status).toBe("matched");
    telegram.recover();
    await cronAfter(MINUTE);
    expect(telegram.messages).toHaveLength(1);
  });

  test("queues nothing where Telegram is off", async () => {
    const { match, outbox } = await marketplace({ TELEGRAM_BOT_TOKEN: "", TELEGRAM_CHAT_ID: "" });
    for (const buyer of "abc") await match(buyer);
    expect(await outbox()).toEqual([]);
  });

  test("is not charged unless its note is stored with it", async () => {
    const { match, gateway, email } = await marketplace();
    await env.DB.exec("CREATE TRIGGER full BEFORE INSERT ON outbox BEGIN SELECT RAISE(ABORT, 'full'); END");
    const result = await match("a").catch(() => ({ isError: true }));
    await env.DB.exec("DROP TRIGGER full");
    expect(result.isError).toBe(true);
    expect((await gateway.admin("GET", `charges?email=${email}`)).body.charges).toEqual([]);
  });
});

describe("a budget", () => {
  test("is told when the last of it is spent, and not again for each refusal", async () => {
    const { match, notes } = await marketplace();
    await match("a");
    expect(notes("budget reached")).toEqual([]);
    await match("b");
    expect(notes("budget reached")).toMatchObject([{ text: expect.stringContaining("$2,001.00 of $2,001.00") }]);
    await Promise.all([..."cdefg"].map((buyer) => match(buyer)));
    expect([notes("charged for").length, notes("budget reached").length]).toEqual([2, 1]);
  });

  test("that is too small for another call is told at the first refusal", async () => {
    const { match, notes } = await marketplace({ MONTHLY_BUDGET_CENTS: 150_000 });
    await match("a");
    await match("a");
    expect(notes("budget reached")).toEqual([]);
    expect((await match("b")).isError).toBe(true);
    expect(notes("budget reached")).toMatchObject([{ text: expect.stringContaining("$1,000.50 of $1,500.00") }]);
  });

  test("is told again once raised, and in another month", async () => {
    const { match, notes, gateway, email } = await marketplace({ MONTHLY_BUDGET_CENTS: 100_050 });
    await match("a");
    await gateway.admin("PATCH", `builders/${email}`, { monthly_budget_cents: 200_100 });
    await match("b");
    advanceClock(32 * DAY);
    await match("c");
    await match("d");
    expect(notes("budget reached")).toHaveLength(3);
  });
});

describe("an operator's paid tool", () => {
  const tool = (name, more) => defineTool({ name, description: "A test.", input: z.object({}), ...more });

  test("that is refused before it runs still tells of the budget", async () => {
    const tools = [tool("dear", { priceCents: 500, handler: () => "done" })];
    const packs = [definePack({ name: "shop", tools })];
    const { gateway, telegram } = await withServices({ packs, env: { MONTHLY_BUDGET_CENTS: 499 } });
    const { key } = await gateway.issueKey();
    for (const _ of [1, 2]) expect((await gateway.call(key, "dear", {})).isError).toBe(true);
    expect(telegram.messages).toMatchObject([{ text: expect.stringContaining("has spent $0.00 of $4.99") }]);
  });

  test("is told in a digest, at most one an hour, that counts each call once", async () => {
    advanceClock(Date.UTC(2031, 0, 10) - Date.now());
    const lost = () => Promise.reject(new OutcomeUnknownError("Lost."));
    const tools = [
      tool("cheap", { priceCents: 1, handler: () => "done" }),
      tool("lost", { priceCents: 300, handler: lost }),
    ];
    const { gateway, instance, telegram, cronAfter } = await withServices({
      packs: [definePack({ name: "shop", tools })],
    });
    await env.DB.exec("DELETE FROM charge_digest");
    const { key, email } = await gateway.issueKey();
    for (let calls = 0; calls < 40; calls += 1) await gateway.call(key, "cheap", {});
    expect(telegram.messages).toEqual([]);
    await Promise.all([gateway.cron(), instance().cron()]);
    for (const name of ["cheap", "lost"]) await gateway.call(key, name, {});
    await cronAfter(MINUTE);
    expect(telegram.messages).toMatchObject([{ text: `$0.40 for 40 calls charged\n${email} cheap × 40: $0.40` }]);
    for (const _ of [1, 2]) await cronAfter(60 * MINUTE);
    expect(telegram.messages.slice(1)).toMatchObject([
      { text: expect.stringContaining("$0.01 for 1 call charged; $3.00 for 1 call in doubt") },
    ]);
  });

  test("that fails after a final charge has its note corrected", async () => {
    async function handler(_args, context) {
      await context.charge({ amountCents: 500, final: true });
      await expect.poll(() => telegram.messages.length, { timeout: 30_000 }).toBe(1);
      throw new ToolError("Out of stock.");
    }
    const packs = [definePack({ name: "shop", tools: [tool("flaky", { handler })] })];
    const { gateway, telegram } = await withServices({ packs });
    await gateway.call((await gateway.issueKey()).key, "flaky", {});
    await gateway.cron();
    expect(telegram.messages.map(({ text }) => text)).toEqual([
      expect.stringContaining("$5.00 charged"),
      expect.stringContaining("was taken back"),
    ]);
  });
});
