import * as fc from "fast-check";
import Stripe from "stripe";
import { expect, test } from "vitest";
import { EVENT_TYPES } from "../../../src/builders/credit/stripe/objects.ts";
import { tool } from "../../support/tools.ts";
import { prepaid } from "./support.ts";

const check = (property, numRuns) => fc.assert(property, { seed: 1, numRuns });

test("a signature is taken exactly when Stripe's own package takes it", async () => {
  const { gateway, stripe } = await prepaid();
  const event = stripe.emit("customer.created", {});
  const { body, headers } = await stripe.delivery(event);
  const [time, signature] = headers["Stripe-Signature"].split(",");
  const stale = (await stripe.delivery(event, { timestamp: 1 })).headers["Stripe-Signature"].split(",")[1];
  const other = fc.constantFrom(
    signature,
    stale,
    signature.slice(0, -1),
    `${signature}0`,
    signature.replace("v1", "v0"),
    signature.toUpperCase(),
    "v1=",
    "",
    "=",
  );
  const items = fc.tuple(
    fc.constantFrom(time, time, "t=1", "t=", "t=x", ""),
    fc.array(other, { maxLength: 3 }),
    fc.nat(3),
  );
  const verdicts = new Set();
  await check(
    fc.asyncProperty(items, fc.constantFrom("", "", " "), async ([stamp, rest, at], added) => {
      const header = rest.toSpliced(at, 0, stamp).join();
      const { status } = await gateway.send("POST", "/admin/stripe", body + added, { "Stripe-Signature": header });
      const theirs = Stripe.webhooks.constructEventAsync(
        body + added,
        header,
        stripe.account.secret,
        300,
        Stripe.createSubtleCryptoProvider(),
      );
      expect(status).toBe(
        await theirs.then(
          () => 200,
          () => 400,
        ),
      );
      verdicts.add(status);
    }),
    150,
  );
  expect(verdicts.size).toBe(2);
});

test("no signed event about another payment, however malformed, is a fault or changes a balance", async () => {
  const { stripe, deliver, topUp, balance } = await prepaid();
  const session = await topUp(1000);
  const stray = fc.jsonValue({ maxDepth: 1 });
  const foreign = { ...session, id: "cs_other", payment_intent: "pi_other", amount: 100, status: "succeeded" };
  const changes = fc.dictionary(fc.constantFrom(...Object.keys(foreign)), stray, { maxKeys: 2 });
  const kind = fc.constantFrom("checkout.session", "refund", "dispute", "charge");
  await check(
    fc.asyncProperty(fc.constantFrom(...EVENT_TYPES), kind, changes, async (type, object, changed) => {
      expect(await deliver(stripe.emit(type, { ...foreign, object, ...changed }))).toBe(200);
    }),
    60,
  );
  expect(await balance()).toBe(1000);
});

test("two idempotency keys buy one call if they are the same text, and otherwise two", async () => {
  let runs = 0;
  const { use, grant, balance } = await prepaid({
    tools: [tool("book", { priceCents: 1, handler: () => ({ run: ++runs }) })],
  });
  await grant(1000);
  const key = fc.oneof(
    fc.string({
      unit: fc.constantFrom("a", "A", " ", "\0", "é", "e\u0301", "\ud800", "\ufffd"),
      minLength: 1,
      maxLength: 2,
    }),
    fc.nat(1),
    fc.constantFrom("0", "1"),
  );
  let order = 0;
  await check(
    fc.asyncProperty(key, fc.option(key, { freq: 3 }), async (first, second) => {
      order += 1;
      const [one, other] = [
        await use({ order, idempotency_key: first }),
        await use({ order, idempotency_key: second ?? first }),
      ];
      expect([one.status, other.status, one.text === other.text]).toEqual([
        200,
        200,
        String(first) === String(second ?? first),
      ]);
    }),
    24,
  );
  expect(await balance()).toBe(1000 - runs);
});
