// Turns what Stripe says into credit entries. Events come in any order and any number of times, so what is kept of a
// session or a refund only ever moves forward. A dispute can go back and forth, and is read from Stripe instead.
import { logFault } from "../../../platform/log.ts";
import type { Runtime } from "../../../platform/runtime.ts";
import { anyOf, type Sql, sql } from "../../../platform/sql.ts";
import { DAY_MS, isoTime } from "../../../platform/time.ts";
import { HAS_ALERTS, sendAlertsSoon } from "../../billing/credit-alerts.ts";
import { transactInCurrency } from "../../billing/currency.ts";
import { callStripe, isLive } from "./api.ts";
import { type CheckoutSession, type Dispute, dispute, type Refund, type StripeObject } from "./objects.ts";

/** Longer than Stripe keeps the event of a payment that has yet to be heard of. */
const UNMATCHED_KEPT_MS = 45 * DAY_MS;
const DISPUTES_AT_ONCE = 3;
/** An inquiry moves no money, and neither does a dispute that was won or prevented. */
const COSTS_NOTHING = /^(won|prevented|warning_.*)$/;

type Unchecked = { id: string; events: number };

/** `more` runs in the same transaction. */
export async function recordObjects(
  runtime: Runtime,
  objects: readonly StripeObject[],
  more: Sql[] = [],
): Promise<void> {
  const { settings } = runtime;
  const sessions = objects
    .filter((object) => object.object === "checkout.session")
    .filter(({ livemode, mode }) => livemode === isLive(settings) && mode === "payment");
  const reversals = objects
    .filter((object) => object.object === "refund" || object.object === "dispute")
    .filter(({ payment_intent }) => payment_intent);
  const unchecked = await commit(
    runtime,
    [...sessions, ...reversals],
    [
      ...sessionStatements(sessions.filter(({ currency }) => currency === settings.CURRENCY)),
      reversalStatement(reversals),
      ...more,
    ],
  );
  if (unchecked.length > 0) await checkDisputes(runtime, unchecked, reversals);
}

/** One that cannot be read holds up no other, and fails only the request that `told` of it, which then comes again. */
async function checkDisputes(
  runtime: Runtime,
  unchecked: readonly Unchecked[],
  told: readonly { id: string }[],
): Promise<void> {
  const reads = await Promise.allSettled(
    unchecked.map(async ({ id, events }) => {
      const current = await callStripe(runtime.settings, "GET", `disputes/${encodeURIComponent(id)}`, {}, dispute);
      // If another event has come meanwhile, this reading may be stale, and that event's own will follow.
      const statement = sql`UPDATE stripe_reversals SET events_checked = events,
        taken_cents = ${COSTS_NOTHING.test(current.status) ? 0 : current.amount} WHERE id = ${id} AND events = ${events}`;
      return { current, statement };
    }),
  );
  const read = reads.flatMap((each) => (each.status === "fulfilled" ? each.value : []));
  if (read.length > 0)
    await commit(
      runtime,
      read.map(({ current }) => current),
      read.map(({ statement }) => statement),
    );
  for (const [index, each] of reads.entries()) {
    if (each.status === "fulfilled") continue;
    if (told.some(({ id }) => id === unchecked[index]?.id)) throw each.reason;
    logFault("dispute_check_failed", each.reason);
  }
}

/** Runs the statements, brings the entries of the objects' payments in line, and returns disputes that need reading. */
async function commit(
  runtime: Runtime,
  objects: readonly StripeObject[],
  statements: readonly Sql[],
): Promise<Unchecked[]> {
  const payments = anyOf(objects.flatMap(({ payment_intent }) => payment_intent ?? []));
  const entries = sql`credit_entries WHERE reference = r.id AND kind IN ('refund', 'dispute')`;
  // Tax is refunded too, but gave no credit, so a payment's refunds together take no more than it gave.
  const takenSoFar = sql`sum(r.taken_cents) OVER (PARTITION BY iif(r.kind = 'refund', r.payment_intent, r.id) ORDER BY r.rowid)`;
  const takes = sql`(min(${takenSoFar}, t.amount_cents) - min(${takenSoFar} - r.taken_cents, t.amount_cents))`;
  const [outcome] = await transactInCurrency<{ alerts: number; unchecked: string }>(runtime, [
    ...statements,
    sql`UPDATE stripe_reversals SET prune_at = NULL WHERE prune_at IS NOT NULL
      AND payment_intent IN (SELECT payment_intent FROM top_ups WHERE payment_intent IN ${payments} AND status = 'paid')`,
    sql`INSERT INTO credit_entries (id, builder_id, kind, amount_cents, reference, description, created_at)
      SELECT id || ':' || made, builder_id, kind, change, id,
        iif(kind = 'refund', iif(change < 0, 'Refund', 'The refund failed'), iif(change < 0, 'Dispute', 'The dispute was closed')),
        ${isoTime()}
      FROM (SELECT r.id, r.kind, t.builder_id, (SELECT count(*) FROM ${entries}) AS made,
          -${takes} - (SELECT coalesce(sum(amount_cents), 0) FROM ${entries}) AS change
        FROM stripe_reversals r JOIN top_ups t ON t.payment_intent = r.payment_intent AND t.status = 'paid'
        WHERE r.payment_intent IN ${payments})
      WHERE change != 0`,
    sql`SELECT ${HAS_ALERTS} AS alerts, (SELECT json_group_array(json_object('id', id, 'events', events)) FROM (
      SELECT id, events FROM stripe_reversals WHERE events > events_checked AND prune_at IS NULL
      ORDER BY payment_intent IN ${payments} DESC, random() LIMIT ${DISPUTES_AT_ONCE})) AS unchecked`,
  ]);
  if (outcome?.alerts) sendAlertsSoon(runtime);
  return JSON.parse(outcome?.unchecked ?? "[]");
}

function sessionStatements(sessions: readonly CheckoutSession[]): Sql[] {
  const rowsOf = (chosen: readonly CheckoutSession[]): Sql =>
    sql`json_each(${JSON.stringify(chosen.map(({ id, status, payment_intent, amount_total }) => [id, status, payment_intent, amount_total]))}) s`;
  const paid = rowsOf(sessions.filter(({ payment_status, amount_total }) => payment_status === "paid" && amount_total));
  const closed = rowsOf(sessions.filter(({ status }) => status === "complete" || status === "expired"));
  return [
    sql`UPDATE top_ups SET status = iif(s.value ->> 1 = 'expired', 'expired', 'processing')
      FROM ${closed} WHERE session_id = s.value ->> 0 AND status = 'open'`,
    // Tax is no credit, and neither is a discount.
    sql`UPDATE top_ups SET status = 'paid', payment_intent = s.value ->> 2, amount_cents = min(amount_cents, s.value ->> 3)
      FROM ${paid} WHERE session_id = s.value ->> 0 AND status != 'paid'`,
    sql`INSERT INTO credit_entries (id, builder_id, kind, amount_cents, reference, description, created_at)
      SELECT t.session_id, t.builder_id, 'payment', t.amount_cents, t.payment_intent, 'Top-up', ${isoTime()}
      FROM ${paid} CROSS JOIN top_ups t ON t.session_id = s.value ->> 0 WHERE true ON CONFLICT (id) DO NOTHING`,
  ];
}

function reversalStatement(reversals: readonly (Refund | Dispute)[]): Sql {
  const rows = reversals.map(({ id, object, payment_intent, amount, status }) => {
    const takes = object === "refund" && status !== "failed" && status !== "canceled";
    return [id, object, payment_intent, takes ? amount : 0, Number(object === "dispute")];
  });
  return sql`INSERT INTO stripe_reversals (id, kind, payment_intent, taken_cents, events, prune_at)
    SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4, ${isoTime(Date.now() + UNMATCHED_KEPT_MS)}
    FROM json_each(${JSON.stringify(rows)}) WHERE true
    ON CONFLICT (id) DO UPDATE SET events = events + excluded.events,
      taken_cents = iif(kind = 'refund', min(taken_cents, excluded.taken_cents), taken_cents)`;
}
