import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DAY, MINUTE } from "../../messaging/services.ts";
import { ORIGIN } from "../../support/gateway.ts";
import { prepaid } from "./support.ts";

const again = (event, changes = {}) => ({
  ...event,
  id: `${event.id}_again`,
  data: { object: { ...event.data.object, ...changes } },
});

describe("a top-up", () => {
  test("is credited once, however it is heard of", async () => {
    const { start, stripe, deliver, gateway, entries } = await prepaid();
    const session = await start(2000);
    expect((await gateway.send("GET", session.success_url)).text).toContain("Waiting for the payment");
    const paid = stripe.pay(session);
    const [page] = await Promise.all([
      gateway.send("GET", session.success_url),
      deliver(paid),
      deliver(again(paid)),
      gateway.cron(),
    ]);
    expect([page.text, await entries()]).toEqual([expect.stringContaining("$20.00 was added"), [["payment", 2000]]]);
  });

  test("by a slow method is credited only when it is paid, in either order of events", async () => {
    const { start, stripe, deliver, balance } = await prepaid();
    const session = await start(2000);
    const completed = stripe.pay(session, { delayed: true });
    expect([await deliver(completed), await balance()]).toEqual([200, 0]);
    for (const event of [stripe.pay(session), completed]) await deliver(event);
    expect(await balance()).toBe(2000);
  });

  test.for([
    ["another sale, even with our reference", { id: "cs_test_other" }, 0],
    ["another currency", { currency: "eur" }, 0],
    ["live mode", { livemode: true }, 0],
    ["a subscription", { mode: "subscription" }, 0],
    ["no payment", { payment_status: "no_payment_required", amount_total: 0 }, 0],
    ["tax on top", { amount_total: 2260 }, 2000],
    ["a discount", { amount_total: 1500 }, 1500],
  ])("with %s gives what was paid for credit", async ([, changes, cents]) => {
    const { start, stripe, deliver, balance } = await prepaid();
    expect([await deliver(again(stripe.pay(await start(2000)), changes)), await balance()]).toEqual([200, cents]);
  });

  test.for([
    ["usd", 49, "from $0.50 to $999,999.99"],
    ["usd", 100_000_000, "from $0.50 to $999,999.99"],
    ["usd", -500, "from $0.50"],
    ["isk", 50_050, "multiple of ISK 1.00"],
    ["sek", 100, "too small"],
  ])("in %s of %i is refused with the reason", async ([CURRENCY, amount_cents, reason]) => {
    const { api } = await prepaid({ env: { CURRENCY } });
    expect(await api("POST", "top-ups", { amount_cents })).toMatchObject({
      status: 400,
      text: expect.stringContaining(reason),
    });
  });

  test("is made once when Stripe's reply is lost, and where Stripe would act as the seller", async () => {
    const { stripe, start } = await prepaid();
    stripe.account.sellsForUs = true;
    await start(500);
    stripe.account.sellsForUs = false;
    stripe.fail({ with: "drop", after: true, times: 1 });
    await start(600);
    expect(stripe.lists["checkout/sessions"].map(({ amount_total }) => amount_total)).toEqual([500, 600]);
  });

  test("is limited to 20 unpaid ones an hour, and shows a builder nothing of a refused key", async () => {
    const { start, api, instance } = await prepaid();
    const refused = await api(
      "POST",
      "top-ups",
      { amount_cents: 500 },
      instance({ STRIPE_SECRET_KEY: "sk_test_wrong" }),
    );
    expect([refused.status, refused.text]).toEqual([502, expect.not.stringContaining("sk_test")]);
    for (let made = 0; made < 20; made += 1) await start(500);
    expect((await api("POST", "top-ups", { amount_cents: 500 })).status).toBe(429);
  });
});

test("a bad or stale signature changes nothing, and any one of several good ones will do", async () => {
  const { start, stripe, deliver, gateway, balance } = await prepaid();
  const paid = stripe.pay(await start(2000));
  const good = await stripe.delivery(paid);
  const signed = (signature, body = good.body) =>
    gateway
      .fetch("/admin/stripe", { ...good, body, headers: { "Stripe-Signature": signature } })
      .then(({ status }) => status);
  const header = good.headers["Stripe-Signature"];
  const statuses = [
    await deliver(paid, { secret: "whsec_other" }),
    await deliver(paid, { timestamp: Math.floor(Date.now() / 1000) - 301 }),
    await signed(header, good.body.replace("2000", "2001")),
    await signed(header.replace("v1=", "v0=")),
    await signed(""),
  ];
  expect([statuses, await balance()]).toEqual([Array(5).fill(400), 0]);
  expect([await signed(header.replace(",", `,v1=${"0".repeat(64)},v0=x,`)), await balance()]).toEqual([200, 2000]);
});

describe("refunds and disputes", () => {
  test("take credit away and give it back, each once", async () => {
    const { topUp, stripe, deliver, entries, gateway } = await prepaid();
    const session = await topUp(2000);
    const twice = (event) =>
      deliver(event)
        .then(() => deliver(again(event)))
        .then(() => event);
    await twice(stripe.update(await twice(stripe.refund(session, 300)), "failed"));
    stripe.refund(session, 200);
    await twice(
      stripe.emit("charge.refunded", {
        object: "charge",
        payment_intent: session.payment_intent,
        amount_refunded: 200,
      }),
    );
    const inquiry = await twice(stripe.dispute(session, 1000, "warning_needs_response"));
    for (const status of ["needs_response", "lost", "won"]) await twice(stripe.update(inquiry, status));
    await twice(stripe.refund({ payment_intent: "pi_other", currency: "usd" }, 50));
    await gateway.cron();
    expect(await entries()).toEqual([
      ["payment", 2000],
      ["refund", -300],
      ["refund", 300],
      ["refund", -200],
      ["dispute", -1000],
      ["dispute", 1000],
    ]);
  });

  test("come to the same balance in any order of events", async () => {
    const { start, stripe, deliver, balance } = await prepaid();
    let expected = 0;
    await fc.assert(
      fc.asyncProperty(fc.shuffledSubarray([0, 0, 1, 2, 2, 3, 4, 4, 5, 6], { minLength: 10 }), async (order) => {
        const session = await start(2000);
        const events = [
          stripe.pay(session),
          stripe.refund(session, 100),
          stripe.refund(session, 20),
          stripe.dispute(session, 3),
        ];
        events.push(stripe.dispute(session, 500), stripe.update(events[2], "failed"));
        events.push(stripe.update(events[4], "won"));
        for (const index of order) await deliver(events[index]);
        expected += 2000 - 100 - 3;
        expect(await balance()).toBe(expected);
      }),
      { numRuns: 12, seed: 1 },
    );
  });

  test("can make a balance negative, which blocks paid calls and tells the operator once", async () => {
    const { topUp, stripe, deliver, use, telegram, gateway } = await prepaid();
    const session = await topUp(1000);
    await use();
    for (const cents of [800, 200]) await deliver(stripe.refund(session, cents));
    await gateway.cron();
    expect((await use()).body.error).toContain("balance is -$3.00");
    expect(telegram.messages.filter(({ text }) => text.includes("negative"))).toMatchObject([
      { text: expect.stringContaining("-$1.00") },
    ]);
    expect((await gateway.admin("GET", "credit/totals")).body).toMatchObject({
      paid_cents: 1000,
      refunded_cents: 1000,
      overdrawn_cents: 300,
    });
    expect((await gateway.admin("GET", "credit/totals?email=nobody@example.com")).status).toBe(404);
  });

  test("of a taxed payment take no more than it gave, in however many parts", async () => {
    const { start, stripe, deliver, balance } = await prepaid();
    const session = await start(1000);
    await deliver(again(stripe.pay(session), { amount_total: 1200 }));
    const first = stripe.refund(session, 600);
    await deliver(first);
    await deliver(again(first, { id: "re_second" }));
    expect(await balance()).toBe(0);
    await deliver(stripe.update(first, "failed"));
    expect(await balance()).toBe(400);
  });

  test("are not held up by a dispute that Stripe will not show, and neither is a payment", async () => {
    const { topUp, start, stripe, deliver, balance, gateway } = await prepaid();
    expect(await deliver(again(stripe.dispute(await topUp(1000), 1000), { id: "du_unknown" }))).toBe(502);
    const session = await start(2000);
    stripe.pay(session);
    expect((await gateway.send("GET", session.success_url)).text).toContain("$20.00 was added");
    expect([await deliver(stripe.dispute(session, 500)), await balance()]).toEqual([200, 2500]);
  });

  test("are asked for again if Stripe cannot be read", async () => {
    const { topUp, stripe, deliver, balance, gateway } = await prepaid();
    const disputed = stripe.dispute(await topUp(1000), 1000);
    stripe.fail({ with: { status: 500, headers: { "Stripe-Should-Retry": "false" } }, times: 1 });
    expect([await deliver(disputed), await balance()]).toEqual([502, 1000]);
    await gateway.cron();
    expect(await balance()).toBe(0);
  });
});

describe("when no webhook comes, the cron", () => {
  test("finds payments and reversals under many pages of other sales, within a run's subrequests", async () => {
    const { start, stripe, balance, cronAfter } = await prepaid();
    const sessions = [await start(1000), await start(2000)];
    for (const session of sessions) stripe.pay(session);
    stripe.refund(sessions[0], 100);
    for (let sale = 0; sale < 450; sale += 1) stripe.dispute({ payment_intent: `pi_${sale}`, currency: "usd" }, 1);
    const lost = stripe.dispute(sessions[1], 2000);
    for (const expected of [0, 900]) {
      stripe.calls.length = 0;
      await cronAfter(MINUTE);
      expect([await balance(), stripe.calls.length <= 4]).toEqual([expected, true]);
    }
    await cronAfter(20 * DAY);
    stripe.update(lost, "won");
    for (const _ of [1, 2]) await cronAfter(MINUTE);
    expect(await balance()).toBe(2900);
  });

  test("reads an unfinished session itself, if its event cannot be had", async () => {
    const { start, stripe, balance, cronAfter } = await prepaid();
    stripe.pay(await start(1000));
    stripe.account.mayNotRead = "events";
    await cronAfter(11 * MINUTE);
    expect(await balance()).toBe(1000);
  });

  test("asks Stripe nothing before the first top-up", async () => {
    const { stripe, gateway } = await prepaid();
    await gateway.cron();
    expect(stripe.calls).toEqual([]);
  });
});

describe("setting up", () => {
  const findings = async (gateway) =>
    Object.fromEntries(
      (await gateway.admin("GET", "doctor")).body.checks
        .filter(({ name }) => name.startsWith("Stripe"))
        .map(({ name, status, detail }) => [name, `${status}: ${detail}`]),
    );

  test("registers one endpoint, and gives its secret only when it is new", async () => {
    const { gateway, stripe, instance } = await prepaid({ livemode: true });
    expect((await findings(gateway))["Stripe webhook"]).toMatch(/^fault: None .* in live mode/);
    const register = async (through, body) => (await through.admin("POST", "stripe/webhook", body)).body;
    expect(await register(gateway)).toEqual({
      url: `${ORIGIN}/admin/stripe`,
      livemode: true,
      secret: stripe.account.secret,
    });
    stripe.lists.webhook_endpoints[0].status = "disabled";
    expect((await findings(gateway))["Stripe webhook"]).toContain("disabled");
    expect((await register(gateway)).secret).toBeUndefined();
    expect(Object.values(await findings(gateway)).map((finding) => finding.split(":")[0])).toEqual(["ok", "ok", "ok"]);
    for (const reply of [
      await register(instance({ STRIPE_WEBHOOK_SECRET: "" })),
      await register(gateway, { replace: true }),
    ])
      expect(reply.secret).toMatch(/^whsec_/);
    expect(stripe.lists.webhook_endpoints).toHaveLength(1);
  });

  test("is checked by doctor: test mode, and a key that is wrong or may not read enough", async () => {
    const { gateway, stripe, instance } = await prepaid();
    expect((await findings(gateway))["Stripe mode"]).toMatch(/^warning: .*test card/);
    expect(await findings(instance({ STRIPE_SECRET_KEY: "sk_live_wrong" }))).toEqual({
      "Stripe key": expect.stringMatching(/^fault: .*401.*\[secret\]/),
    });
    stripe.account.mayNotRead = "disputes";
    expect((await findings(gateway))["Stripe key"]).toMatch(/^fault: .*permissions/);
    expect(await findings(instance({ STRIPE_SECRET_KEY: "" }))).toEqual({});
  });
});
