// Builders pay through Stripe, which refunds, is disputed, and loses, doubles and reorders its events.

import { asOperator, post, RECENT, severalAtOnce, withKey } from "./clients.ts";
import { place } from "./paid-calls.ts";

export const topUp = withKey(async (world, { key, email }) => {
  const { chance, stripe } = world;
  await asOperator(world, "PATCH", `builders/${email}`, { billing: "prepaid" });
  const amount_cents = 2500 * (1 + chance.below(8));
  const reply = await post(world, "/api/top-ups", { amount_cents }, { Authorization: `Bearer ${key}` });
  if (reply?.status !== 200) return;
  const session = stripe.sessionAt(JSON.parse(reply.text).url);
  world.payers.set(session, email);
  if (chance.oneIn(6)) return;
  stripe.pay(session, { delayed: chance.oneIn(4) });
  if (chance.oneIn(2)) await world.send(session.success_url, { method: "GET" });
  await severalAtOnce(world, () => place(world, { key, email }));
});

export function changeAtStripe({ chance, stripe, count }) {
  const session = chance.pick(
    stripe.lists["checkout/sessions"].filter(({ payment_intent }) => payment_intent).slice(-RECENT),
  );
  if (!session) return;
  if (session.payment_status !== "paid") return void stripe.pay(session);
  const own = (list) => stripe.lists[list].filter(({ payment_intent }) => payment_intent === session.payment_intent);
  const [refund, dispute] = [chance.pick(own("refunds")), own("disputes")[0]];
  const moveOn = (object, status) => stripe.update({ data: { object } }, status);
  count("payments were reversed or restored");
  chance.pick([
    () => (own("refunds").length < 3 ? stripe.refund(session, 100 + chance.below(700)) : undefined),
    () => refund && moveOn(refund, "failed"),
    () =>
      dispute
        ? moveOn(dispute, chance.pick(["under_review", "lost", "won"]))
        : stripe.dispute(session, session.amount_total),
  ])();
}

export function deliverEvent(world) {
  const event = world.chance.pick(world.stripe.lists.events.slice(-2 * RECENT));
  if (!event) return undefined;
  return severalAtOnce(world, async () => {
    const id = world.chance.pick([event.id, `${event.id}_again`]);
    const reply = await world.send("/admin/stripe", await world.stripe.delivery({ ...event, id }));
    if (reply?.status === 200) world.count("Stripe's events were delivered");
  });
}

export const grant = withKey((world, { email }) => {
  const body = {
    amount_cents: world.chance.pick([2500, 10_000, -500]),
    reason: "A test",
    idempotency_key: `${world.grants.length}`,
  };
  world.grants.push({ email, body });
  return severalAtOnce(world, () => asOperator(world, "POST", `builders/${email}/credit`, body));
});

/** The operator cannot know of a grant that went unanswered, so each is sent again once the faults have stopped. */
export async function repeatGrants(world) {
  for (const { email, body } of world.grants) await asOperator(world, "POST", `builders/${email}/credit`, body);
}

/** By email: what Stripe and the operator have given each builder. */
export function creditGiven({ payers, grants, stripe }) {
  const given = new Map();
  const add = (email, cents) => given.set(email, (given.get(email) ?? 0) + cents);
  for (const { email, body } of grants) add(email, body.amount_cents);
  for (const [session, email] of payers) {
    if (session.payment_status === "paid") add(email, session.amount_total);
    for (const { payment_intent, status, amount } of [...stripe.lists.refunds, ...stripe.lists.disputes])
      if (payment_intent === session.payment_intent && status !== "failed" && status !== "won") add(email, -amount);
  }
  return given;
}
