// Builders order from the venue, cancel and retry, and the operator settles what is in doubt.
import { env } from "cloudflare:workers";
import { sha256Hex } from "../../src/platform/digest.ts";
import { canonicalJson } from "../../src/platform/json.ts";
import { MODERN } from "../support/gateway.ts";
import { asOperator, post, RECENT, severalAtOnce, withKey } from "./clients.ts";
import { noteServed, possible } from "./sources.ts";
import { specialOf } from "./upstreams.ts";
import { VENUE_PRICE } from "./venue.ts";

const MODERN_META = {
  "io.modelcontextprotocol/protocolVersion": MODERN,
  "io.modelcontextprotocol/clientCapabilities": {},
};
const rpc = (name, args, _meta) => ({
  jsonrpc: "2.0",
  id: 1,
  method: "tools/call",
  params: { name, arguments: args, _meta },
});

/** REST and both eras of MCP. Each gives a path, a body and headers. */
const SURFACES = [
  (name, args) => [`/api/tools/${name}`, args, {}],
  (name, args) => ["/mcp", rpc(name, args), {}],
  (name, args) => [
    "/mcp",
    rpc(name, args, MODERN_META),
    { "MCP-Protocol-Version": MODERN, "Mcp-Method": "tools/call", "Mcp-Name": name },
  ],
];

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
    const [path, body, own] = world.chance.pick(SURFACES)(order.tool, { order: order.id });
    const reply = await post(world, path, body, { ...headers, ...own }, { signal: caller.signal });
    for (const price of order.source ? possible(world, order.source.price) : [VENUE_PRICE]) order.prices.add(price);
    const [serial] = /serial-\d+/.exec(reply?.text ?? "") ?? [];
    if (!serial || caller.signal.aborted) return;
    if (hadEnded) world.seen.revived.push(order.id);
    if (order.results.length > 0) world.count("stored results were given");
    order.results.push(serial);
  });
}

/** The gateway's own tools, or a source's. A source's special tool may be of a release that was never accepted. */
function anyTool(world) {
  const { chance } = world;
  const source = chance.pick([undefined, ...Object.values(world.sources)]);
  const operation = chance.pick(["book", "book", "quote"]);
  if (!source) return { tool: operation, writes: operation === "book" };
  const releases = chance.oneIn(5) ? [source.release - chance.below(3)] : [];
  const tool = `${source.name}__${releases.map(specialOf)[0] ?? operation}`;
  const onArrival = () => noteServed(world, source, releases, `${tool} was called`);
  return { tool, writes: tool.endsWith("book"), source, onArrival };
}

export async function place(world, { key, email }) {
  const id = `order-${world.orders.size}`;
  const order = {
    id,
    key,
    email,
    ...anyTool(world),
    prices: new Set(),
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
