import { env } from "cloudflare:workers";
import { describe, expect, test, vi } from "vitest";
import { OutcomeUnknownError } from "../../../src/library.ts";
import { DAY } from "../../messaging/services.ts";
import { backUp, restore } from "../../operations/support.ts";
import { ORIGIN, outage } from "../../support/gateway.ts";
import { failure, tool } from "../../support/tools.ts";
import { withKey } from "../../surfaces/pages/account-client.ts";
import { operator } from "../../surfaces/pages/console-client.ts";
import { gate } from "../billing/venue.ts";
import { prepaid, report } from "./support.ts";

const WITHOUT_STRIPE = { STRIPE_SECRET_KEY: "", STRIPE_WEBHOOK_SECRET: "" };

test("a call that credit cannot cover is refused before it runs, with the price, the balance and where to pay", async () => {
  const handler = vi.fn(() => "A report.");
  const { grant, use, gateway, key, api } = await prepaid({
    tools: [tool("report", { priceCents: 300, handler })],
    env: WITHOUT_STRIPE,
  });
  await grant(500);
  expect((await use()).status).toBe(200);
  const { status, body } = await use();
  expect([status, body]).toMatchObject([402, { price_cents: 300, balance_cents: 200 }]);
  expect(body.error).toMatch(new RegExp(`\\$3.00.*\\$2.00.*${ORIGIN}/account`));
  expect([failure(await gateway.call(key, "report", {})), handler.mock.calls.length]).toEqual([body.error, 1]);
  expect((await api("POST", "top-ups", { amount_cents: 500 })).body.error).toContain("STRIPE_SECRET_KEY");
});

test.for([
  ["held", report],
  ["final", tool("report", { handler: (_args, { charge }) => charge({ amountCents: 300, final: true }) })],
])("no race of %s charges overdraws a balance", async ([, paid]) => {
  const { grant, api, instance, balance } = await prepaid({ tools: [paid] });
  await grant(1000);
  const replies = await Promise.all(Array.from({ length: 20 }, () => api("POST", "tools/report", {}, instance())));
  expect([replies.filter(({ status }) => status === 200).length, await balance()]).toEqual([3, 100]);
});

test("a hold takes credit until it is released, and a voided charge gives it back once", async () => {
  const slow = gate();
  const handler = ({ fails }) => (fails ? slow.pass().then(outage) : "done");
  const { grant, use, api, gateway, entries } = await prepaid({ tools: [tool("work", { priceCents: 300, handler })] });
  await grant(300);
  const failing = use({ fails: true });
  await slow.reached;
  expect([(await use()).status, (await api("GET", "balance")).body.held_cents]).toEqual([402, 300]);
  slow.open();
  await failing;
  expect((await use()).status).toBe(200);
  const [{ id }] = (await gateway.admin("GET", "charges")).body.charges;
  for (const _ of [1, 2]) await gateway.admin("POST", `charges/${id}/void`);
  expect(await entries()).toEqual([
    ["grant", 300],
    ["charge", -300],
    ["charge", 300],
  ]);
});

test("a write in doubt is confirmed only with credit to pay for it", async () => {
  const handler = ({ lost }) => (lost ? Promise.reject(new OutcomeUnknownError("Lost.")) : "done");
  const { grant, use, gateway, cronAfter, balance } = await prepaid({
    tools: [tool("work", { priceCents: 300, handler })],
  });
  await grant(300);
  await use({ lost: true });
  await cronAfter(DAY + 1);
  await use();
  const [{ id }] = (await gateway.admin("GET", "charges?status=in_doubt")).body.charges;
  expect((await gateway.admin("POST", `charges/${id}/confirm`)).status).toBe(409);
  await grant(400);
  expect([(await gateway.admin("POST", `charges/${id}/confirm`)).status, await balance()]).toEqual([200, 100]);
});

test("each builder is prepaid or invoiced, and what credit paid for is told apart in the ledger", async () => {
  const { grant, use, gateway, email, balance, api } = await prepaid({ env: { DEFAULT_BILLING: "" } });
  await grant(300);
  await use();
  expect([await balance(), (await api("POST", "top-ups", { amount_cents: 500 })).status]).toEqual([300, 409]);
  expect((await gateway.admin("PATCH", `builders/${email}`, { billing: "prepaid" })).body).toMatchObject({
    billing: "prepaid",
    balance_cents: 300,
  });
  expect([(await use()).status, (await use()).status]).toEqual([200, 402]);
  expect((await gateway.admin("GET", "charges/totals")).body.totals).toMatchObject([
    { amount_cents: 600, prepaid_cents: 300 },
  ]);
  expect((await gateway.admin("GET", "charges?format=csv&billing=invoice")).text).toMatch(
    /,billing\r\n[^\n]*,invoice\r\n$/,
  );
});

test("a grant is audited with its reason, is made once for a key, and cannot be changed", async () => {
  const { grant, audit, balance, gateway } = await prepaid();
  for (const _ of [1, 2]) await grant(500, { idempotency_key: "a" });
  const refused = [
    await grant(600, { idempotency_key: "a" }),
    await grant(0),
    await grant(1.5),
    await grant(5, { reason: " " }),
  ];
  expect(refused.map(({ status }) => status)).toEqual([409, 400, 400, 400]);
  await grant(-120, { reason: "=Correction" });
  expect([await balance(), await audit("credit.grant")]).toMatchObject([
    380,
    [{ details: { amount_cents: -120 } }, { details: { reason: "A trial" } }],
  ]);
  expect((await gateway.admin("GET", "credit?format=csv")).text).toContain(`,grant,-120,usd,,'=Correction`);
  for (const change of ["UPDATE credit_entries SET amount_cents = 1", "DELETE FROM credit_entries"])
    await expect(env.DB.exec(change)).rejects.toThrow("append-only");
});

test("one email warns of a low balance, for each time that credit is added", async () => {
  const { grant, use, postmark, email, gateway } = await prepaid();
  const warnings = () => postmark.emailsTo(email).map(({ TextBody }) => /is (\$\S+)\./.exec(TextBody)[1]);
  await grant(3000);
  for (let calls = 0; calls < 12; calls += 1) await use();
  await gateway.cron();
  expect(warnings()).toEqual(["$3.00"]);
  await grant(500);
  for (const _ of [1, 2]) await use();
  expect([warnings(), postmark.emails[0].TextBody]).toEqual([
    ["$3.00", "$2.00"],
    expect.stringContaining(`${ORIGIN}/account`),
  ]);
});

test("a restore neither credits a payment twice nor brings back what was spent or refunded", async () => {
  const { gateway, stripe, start, deliver, use, balance, cronAfter } = await prepaid();
  const first = await start(1000);
  const beforePaying = await backUp(gateway);
  const paid = stripe.pay(first);
  await deliver(paid);
  const beforeSpending = await backUp(gateway);
  await use();
  await deliver(stripe.refund(first, 100));
  const later = await start(50);
  for (const backup of [beforeSpending, beforePaying]) {
    await restore(gateway, backup);
    await deliver(paid);
    await cronAfter(60_000);
    expect(await balance()).toBe(600);
  }
  await deliver(stripe.pay(later));
  expect(await balance()).toBe(650);
});

describe("the currency", () => {
  test("with no decimals is right wherever money is shown or sent", async () => {
    const { gateway, key, email, use, topUp, stripe, telegram, postmark } = await prepaid({
      env: { CURRENCY: "JPY", MONTHLY_BUDGET_CENTS: 1200 },
    });
    const builder = await withKey(gateway, key);
    await builder.post("/account/top-ups", { amount: "1,500" });
    expect(stripe.lists["checkout/sessions"]).toMatchObject([{ amount_total: 1500, currency: "jpy" }]);
    expect((await builder.post("/account/top-ups", { amount: "15.50" })).status).toBe(400);
    await topUp(1250);
    for (let calls = 0; calls < 4; calls += 1) await use();
    await gateway.cron();
    const admin = await operator(gateway);
    const pages = ["", "/ledger", "/credit", "/builders", `/builders/${email}`, `/credit/builders/${email}`];
    const shown = [
      (await use()).text,
      (await gateway.rpc(key, "tools/list")).text,
      postmark.emails[0].TextBody,
      ...telegram.messages.map(({ text }) => text),
      ...(await Promise.all(["/", "/account", "/account/charges", "/account/statement"].map(builder.get))).map(
        ({ text }) => text,
      ),
      ...(await Promise.all(pages.map((page) => admin.get(`/admin${page}`)))).map(({ text }) => text),
    ];
    expect(shown.filter((text) => !/¥(50|300|1,200)\b/.test(text) || /\$\d|¥[\d,]+\.\d/.test(text))).toEqual([]);
  });

  test("of the console's charts is the ledger's, when CURRENCY has been changed by mistake", async () => {
    const { instance, use, grant, email } = await prepaid({ env: { CURRENCY: "eur" } });
    const admin = await operator(instance({ CURRENCY: "jpy" }));
    const total = async (path) => /Charges, last \d+ days<\/span><strong>(.*?)</.exec((await admin.get(path)).text)[1];
    expect(await total("/admin")).toBe("¥0");
    await grant(1000);
    await use();
    expect([await total("/admin"), await total(`/admin/builders/${email}`)]).toEqual(["€3.00", "€3.00"]);
  });

  test("cannot change once the ledger holds anything, though free calls go on", async () => {
    const { instance, use, grant, api, gateway } = await prepaid({
      tools: [report, tool("free")],
      env: { CURRENCY: "eur" },
    });
    await grant(1000);
    const changed = instance({ CURRENCY: "jpy" });
    const replies = [
      await api("POST", "tools/report", {}, changed),
      await api("GET", "balance", undefined, changed),
      await api("POST", "top-ups", { amount_cents: 500 }, changed),
      await changed.admin("GET", "charges"),
    ];
    for (const { body } of replies) expect(body.error).toContain("ledger holds amounts in eur");
    const { builders } = (await changed.admin("GET", "builders")).body;
    expect(builders).toContainEqual(expect.objectContaining({ balance_cents: 1000, currency: "eur" }));
    const { checks } = (await changed.admin("GET", "doctor")).body;
    expect(checks).toContainEqual(expect.objectContaining({ name: "Currency", status: "fault" }));
    expect([(await api("POST", "tools/free", {}, changed)).status, (await use()).status]).toEqual([200, 200]);
    expect((await gateway.admin("GET", "credit/totals")).body).toMatchObject({
      currency: "eur",
      spent_cents: 300,
      unspent_cents: 700,
    });
  });
});
