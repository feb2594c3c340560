// Builders order from the venue, cancel and retry, and the operator settles what is in doubt.
import { env } from "cloudflare:workers";
import { sha256Hex } from "../../src/platform/digest.ts";
import { canonicalJson } from "../../src/platform/json.ts";
import { asOperator, post, RECENT, severalAtOnce, withKey } from "./clients.ts";

function attempt(world, order) {
  return severalAtOnce(world, async () => {
    const caller = new AbortController();
    const cancel = () => {
      world.count("calls were cancelled");
      caller.abort();
    };
    order.cancels.push(cancel);
    if (world.chance.oneIn(12)) void env.DB.prepare("SELECT 1").run().then(cancel);
    const hadEnded = world.seen.revoked.has(order.key) || world.seen.suspended.has(order.email);
    const headers = { Authorization: `Bearer ${order.key}`, "Idempotency-Key": order.id };
    const reply = await post(world, `/api/tools/${order.tool}`, { order: order.id }, headers, {
      signal: caller.signal,
    });
    if (reply?.status !== 200 || caller.signal.aborted) return;
    if (hadEnded) world.seen.revived.push(order.id);
    if (order.results.length > 0) world.count("stored results were given");
    order.results.push(reply.text);
  });
}

export async function place(world, { key, email }) {
  const id = `order-${world.orders.size}`;
  const order = {
    id,
    key,
    email,
    tool: world.chance.pick(["book", "book", "quote"]),
    effects: 0,
    results: [],
    cancels: [],
  };
  world.orders.set(id, order);
  // The ledger names no arguments, so this is how an order's charges are found in it.
  order.onceKey = await sha256Hex(canonicalJson([{ idempotencyKey: id, args: { order: id } }, "price"]));
  await attempt(world, order);
}

export const placeOrder = withKey(place);

/** More at once than a budget or a balance is likely to cover. */
export const placeMany = withKey((world, holder) =>
  Promise.all(Array.from({ length: 10 }, () => place(world, holder))),
);

export function retryOrder(world) {
  const order = world.orders.get(`order-${world.orders.size - 1 - world.chance.below(3 * RECENT)}`);
  return order && attempt(world, order);
}

/** The operator asks the venue what happened, as the manual says to. */
export async function settleDoubt(world) {
  const { results } = await env.DB.prepare(
    `SELECT id, once_key FROM charges c WHERE hold = 'in_doubt' AND voided_at IS NULL ORDER BY seq DESC LIMIT ${RECENT}`,
  ).all();
  const charge = world.chance.pick(results);
  if (!charge) return;
  const { effects } = [...world.orders.values()].find(({ onceKey }) => onceKey === charge.once_key);
  const reply = await asOperator(world, "POST", `charges/${charge.id}/${effects > 0 ? "confirm" : "void"}`);
  if (reply?.status === 200) world.count(`doubts were ${effects > 0 ? "confirmed" : "voided"}`);
}
