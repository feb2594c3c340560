// The soak test's calls to sources: free reads, and paid writes that it then looks for in the ledger.
import assert from "node:assert/strict";
import { hash } from "node:crypto";
import { z } from "zod";
import { canonicalJson } from "../src/platform/json.ts";
import { type Client, checked, modernClient, resultOf } from "./calls.ts";
import { type CheckedCall, cycle, send } from "./load.ts";
import { UPSTREAM_TOKEN, type Upstream } from "./soak-upstream.ts";
import type { Stage } from "./stage.ts";

const PREPAID_EMAIL = "prepaid@example.com";
const CREDIT_CENTS = 1e9;
const PRICE_CENTS = 7;
/** Every so many writes, one repeats a recent one. */
const REPEAT_EVERY = 4;
/** The last writes before the kill, which are sent again after it. */
const RETRIED = 20;

const charge = z.object({ once_key: z.string(), hold: z.string().nullable(), prepaid: z.number() });

export class Orders {
  readonly #upstream: Upstream;
  /** In the order in which they were first sent. */
  readonly #calls = new Map<string, CheckedCall>();
  readonly #acknowledged = new Set<string>();
  readonly #nextSource = cycle(["api", "server"]);
  #prepaid?: Client;
  #writes = 0;

  constructor(upstream: Upstream) {
    this.#upstream = upstream;
  }

  async prepare(stage: Stage): Promise<void> {
    const admin = (method: string, path: string, body: object): Promise<unknown> =>
      stage.admin("gateway", method, path, z.unknown(), body);
    const terms = { writes: true, prices: { book: PRICE_CENTS }, headers: { Authorization: UPSTREAM_TOKEN } };
    await admin("POST", "sources", { name: "api", document: this.#upstream.document, ...terms });
    await admin("POST", "sources", { name: "server", mcp: this.#upstream.mcpUrl, ...terms });
    this.#prepaid = modernClient("gateway", await stage.issueKey("gateway", PREPAID_EMAIL));
    await admin("PATCH", `builders/${PREPAID_EMAIL}`, { billing: "prepaid", monthly_budget_cents: 1e12 });
    await admin("POST", `builders/${PREPAID_EMAIL}/credit`, { amount_cents: CREDIT_CENTS, reason: "Soak test" });
  }

  read(client: Client): CheckedCall {
    const call = client("tools/call", { name: `${this.#nextSource()}__quote`, arguments: { order: "any" } });
    return checked(call, (reply) => assert.deepEqual(resultOf(reply), { order: "any" }));
  }

  /** Every third order is on prepaid credit. A repeat may find its first attempt still running. */
  write(invoiced: Client): CheckedCall {
    const count = this.#calls.size;
    if (++this.#writes % REPEAT_EVERY === 0)
      return this.#calls.get(`order-${count - 1 - (this.#writes % 3)}`) as CheckedCall;
    const order = `order-${count}`;
    const client = (count % 3 === 0 && this.#prepaid) || invoiced;
    const name = `${count % 2 === 0 ? "api" : "server"}__book`;
    const call = checked(client("tools/call", { name, arguments: { order, idempotency_key: order } }), (reply) => {
      assert.deepEqual(resultOf(reply), { order });
      this.#acknowledged.add(order);
    });
    this.#calls.set(order, call);
    return call;
  }

  /** As a caller would, whether or not it had an answer. One that was under way is refused until the cron has settled it. */
  async retryLast(url: URL): Promise<void> {
    const retries = [...this.#calls].slice(-RETRIED).map(async ([order, call]) => {
      const reply = await send(url, call);
      if (this.#acknowledged.has(order) || !reply.text.includes("still running")) call.check(reply);
    });
    await Promise.all(retries);
  }

  async assertAccountedFor(stage: Stage): Promise<void> {
    const db = await stage.miniflare.getD1Database("DB", "gateway");
    const query = "SELECT once_key, hold, prepaid FROM charges WHERE voided_at IS NULL AND subject_id IS NULL";
    const charges = charge.array().parse((await db.prepare(query).all()).results);
    const byKey = Map.groupBy(charges, ({ once_key }) => once_key);
    const { bookings } = this.#upstream;
    let unsettled = 0;
    for (const order of this.#calls.keys()) {
      // The ledger names no arguments, so this is how an order's charges are found in it.
      const own = byKey.get(hash("sha256", canonicalJson([{ idempotencyKey: order, args: { order } }, "price"]))) ?? [];
      const [booked, isCharged] = [bookings.get(order) ?? 0, own[0]?.hold === null];
      assert(booked <= 1 && own.length <= 1, `${order} was booked ${booked} times, and has ${own.length} charges.`);
      assert(booked <= own.length, `${order} was booked, and has no charge, hold or entry in doubt.`);
      assert(booked === 1 || !isCharged, `${order} was charged for, and not booked.`);
      assert(isCharged || !this.#acknowledged.has(order), `${order} was acknowledged, and its charge is missing.`);
      if (booked === 1 && !isCharged) unsettled += 1;
    }
    assert(unsettled > 0, "The kill interrupted no write.");
    const onCredit = charges.filter(({ prepaid, hold }) => prepaid && hold === null).length;
    const balance = await db.prepare("SELECT sum(cents) AS cents FROM credit_totals").first("cents");
    assert(onCredit > 0, "No write was on credit.");
    assert.equal(balance, CREDIT_CENTS - onCredit * PRICE_CENTS, "The balance is not the credit less its charges.");
    console.log(
      `Of ${bookings.size} writes that the upstream performed, none twice, ${bookings.size - unsettled} are charged ` +
        `(${onCredit} on credit) and ${unsettled} are held or in doubt.`,
    );
  }
}
