// What strangers, the operator and builders do. Each knows only what it has been told, as a real one would.

import { asOperator, post, RECENT, severalAtOnce, withKey } from "./clients.ts";
import { placeMany, placeOrder, retryOrder, settleDoubt } from "./paid-calls.ts";
import { changeAtStripe, deliverEvent, grant, topUp } from "./payments.ts";
import { accept, addSource, listTools, refresh, removeSource, reprice } from "./sources.ts";

async function request(world) {
  const email = `${world.seed}-${world.chance.below(1e9)}@example.com`;
  if (world.chance.oneIn(10)) world.postmark.suppressed.add(email);
  const replies = await severalAtOnce(world, () =>
    post(world, "/admin/request", { email, name: "Sample", building: "A test" }),
  );
  if (replies.some((reply) => reply?.status === 200)) world.seen.requests.add(email);
}

function decide(world) {
  const notice = world.chance.pick(world.notices.slice(-RECENT));
  if (!notice) return undefined;
  return severalAtOnce(world, () => {
    const [label, decision] = world.chance.oneIn(10) ? ["Deny", "deny"] : ["Approve", "approve"];
    const [, id] = notice.buttons[0].callback_data.split(":");
    const token = new URL(notice.links[0]).searchParams.get("token");
    return world.chance.pick([
      () => world.send("/admin/telegram", world.telegram.press(notice, label)),
      () => world.send("/admin/approve", { body: new URLSearchParams({ token, decision }) }),
      () => asOperator(world, "POST", `requests/${id}/${decision}`),
    ])();
  });
}

/** Telegram shows only so many requests an hour, so the operator also decides from the list, and makes keys by hand. */
async function approveFromList(world) {
  const reply = await asOperator(world, "GET", `requests?status=pending&limit=${RECENT}`);
  const pending = reply?.status === 200 && world.chance.pick(JSON.parse(reply.text).requests);
  if (pending) await severalAtOnce(world, () => asOperator(world, "POST", `requests/${pending.id}/approve`));
}

async function issueKey(world) {
  const email = `issued-${world.chance.below(1e9)}@example.com`;
  const reply = await asOperator(world, "POST", "keys", { email, name: "Sample" });
  if (reply?.status === 201) world.keys.push(JSON.parse(reply.text).key);
}

const match = withKey((world, { key, email }) => {
  const args = { profile_id: world.chance.pick(world.businesses), buyer_ref: world.chance.pick(["a", "b"]) };
  const call = { jsonrpc: "2.0", id: 1, method: "tools/call", params: { name: "match_buyer", arguments: args } };
  return severalAtOnce(world, async () => {
    const wasRevoked = world.seen.revoked.has(key);
    const reply = await post(world, "/mcp", call, { Authorization: `Bearer ${key}` });
    if (!reply?.text.includes(world.businessName)) return;
    world.count("businesses were revealed");
    world.seen.reveals.push({
      ...args,
      email,
      wasRevoked,
      match_id: JSON.parse(reply.text).result?.structuredContent?.match_id,
    });
  });
});

const rotate = withKey((world, { id, key }) =>
  severalAtOnce(world, async () => {
    const grace_seconds = world.chance.pick([0, 120]);
    const reply = await asOperator(world, "POST", `keys/${id}/rotate`, { grace_seconds });
    if (reply?.status !== 201) return;
    world.count("keys were rotated");
    world.keys.push(JSON.parse(reply.text).key);
    if (grace_seconds === 0) world.seen.revoked.add(key);
  }),
);

const revoke = withKey((world, { id, key }) =>
  severalAtOnce(world, async () => {
    const reply = await (world.chance.oneIn(4)
      ? asOperator(world, "DELETE", `keys/${id}`)
      : asOperator(world, "POST", `keys/${id}/revoke`));
    if (reply?.status !== 200) return;
    world.count("keys were revoked");
    world.seen.revoked.add(key);
  }),
);

/** Some builders are suspended for good, and nobody resumes those. */
const suspend = withKey(async (world, { email }) => {
  const isForGood = email?.charCodeAt(email.indexOf("@") - 1) % 3 === 0;
  const suspended = isForGood || world.chance.oneIn(3);
  const reply = await asOperator(world, "PATCH", `builders/${email}`, { suspended });
  if (reply?.status === 200 && isForGood) world.seen.suspended.add(email);
});

const weighted = [
  [request, 4],
  [decide, 3],
  [approveFromList, 2],
  [issueKey, 1],
  [match, 16],
  [placeOrder, 7],
  [placeMany, 1],
  [retryOrder, 9],
  [settleDoubt, 1],
  [topUp, 2],
  [changeAtStripe, 2],
  [deliverEvent, 3],
  [grant, 1],
  [rotate, 1],
  [revoke, 1],
  [suspend, 1],
  [addSource, 3],
  [reprice, 2],
  [refresh, 3],
  [accept, 1],
  [removeSource, 1],
  [listTools, 2],
];
export const OPERATIONS = weighted.flatMap(([operation, weight]) => Array(weight).fill(operation));
