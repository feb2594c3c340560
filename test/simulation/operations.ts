// What strangers, the operator and builders do. Each knows only what it has been told, as a real one would.
import { env } from "cloudflare:workers";
import { sha256Hex } from "../../src/platform/digest.ts";
import { ADMIN_SECRET } from "../support/gateway.ts";

/** Choosing among the latest few makes operations collide. */
const RECENT = 8;

function post(world, path, body, headers = {}, method = "POST") {
  return world.send(path, {
    method,
    headers: { "Content-Type": "application/json", ...headers },
    body: JSON.stringify(body),
  });
}
const asOperator = (world, method, path, body = {}) =>
  post(world, `/admin/api/${path}`, body, { Authorization: `Bearer ${ADMIN_SECRET}` }, method);
const severalAtOnce = (world, act) => Promise.all(Array.from({ length: world.chance.pick([1, 1, 2, 3]) }, act));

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

/** Runs `act` with one of the keys that builders hold, whether or not it still works. */
const withKey = (act) => async (world) => {
  const key = world.chance.pick(world.keys.slice(-RECENT));
  if (!key) return;
  const stored = await env.DB.prepare(
    "SELECT k.id, b.email FROM api_keys k JOIN builders b ON b.id = k.builder_id WHERE hash = ?",
  )
    .bind(await sha256Hex(key))
    .first();
  await act(world, { key, ...stored });
};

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

const rotate = withKey((world, { id }) =>
  severalAtOnce(world, async () => {
    const reply = await asOperator(world, "POST", `keys/${id}/rotate`, { grace_seconds: world.chance.pick([0, 120]) });
    if (reply?.status !== 201) return;
    world.count("keys were rotated");
    world.keys.push(JSON.parse(reply.text).key);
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

const suspend = withKey((world, { email }) =>
  asOperator(world, "PATCH", `builders/${email}`, { suspended: world.chance.oneIn(3) }),
);

const weighted = [
  [request, 4],
  [decide, 5],
  [match, 28],
  [rotate, 1],
  [revoke, 1],
  [suspend, 1],
];
export const OPERATIONS = weighted.flatMap(([operation, weight]) => Array(weight).fill(operation));
