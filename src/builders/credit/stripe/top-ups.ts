// A builder's payments, through Stripe Checkout. Card details go to Stripe's own page and never here.

import { randomId } from "../../../platform/digest.ts";
import { HttpError } from "../../../platform/errors.ts";
import { logFault } from "../../../platform/log.ts";
import { decimalsOf, formatCents } from "../../../platform/money.ts";
import type { Runtime } from "../../../platform/runtime.ts";
import type { Settings } from "../../../platform/settings.ts";
import { anyOf, selectRow, sql, transact } from "../../../platform/sql.ts";
import { isoTime, MINUTE_MS } from "../../../platform/time.ts";
import { isPrepaid } from "../../billing/budget.ts";
import { transactInCurrency } from "../../billing/currency.ts";
import { rememberOriginStatement } from "../ledger.ts";
import { callStripe, StripeError, secretKey } from "./api.ts";
import { type CheckoutSession, checkoutSession } from "./objects.ts";
import { recordObjects } from "./record.ts";

const MAX_CENTS = 99_999_999;
/** Stripe's, where it is well known. For other currencies its own refusal is passed on. */
const MIN_CENTS: Record<string, number> = { usd: 50, eur: 50, gbp: 30, jpy: 50 };
const MAX_UNPAID_AN_HOUR = 20;

export interface TopUp {
  id: string;
  session_id: string;
  amount_cents: number;
  status: "open" | "processing" | "paid" | "expired";
}

export async function createTopUp(
  runtime: Runtime,
  origin: string,
  builder: { id: string; email: string },
  amount_cents: number,
): Promise<{ id: string; url: string; amount_cents: number; currency: string }> {
  const { settings } = runtime;
  secretKey(settings);
  checkAmount(settings.CURRENCY, amount_cents);
  const [account] = await transactInCurrency<{ prepaid: number; unpaid: number }>(runtime, [
    sql`SELECT ${isPrepaid(settings, builder.id)} AS prepaid, count(*) AS unpaid FROM top_ups
      WHERE builder_id = ${builder.id} AND created_at > ${isoTime(Date.now() - 60 * MINUTE_MS)} AND status = 'open'`,
  ]);
  if (!account?.prepaid)
    throw new HttpError(
      409,
      "This builder is invoiced, and would not spend credit. Ask the operator to make them prepaid.",
    );
  if (account.unpaid >= MAX_UNPAID_AN_HOUR) {
    throw new HttpError(429, `The limit is ${MAX_UNPAID_AN_HOUR} unpaid top-ups an hour. Pay one of them, or wait.`, {
      headers: { "Retry-After": "3600" },
    });
  }
  const id = randomId("top");
  const { id: sessionId, url } = await createSession(settings, origin, id, builder.email, amount_cents);
  if (!url) throw new StripeError("Stripe made a session with no address.");
  // Before anyone has the address, so that nothing can be paid that the gateway does not know of.
  await transact(runtime.db, [
    rememberOriginStatement(origin),
    sql`INSERT INTO top_ups (id, session_id, builder_id, amount_cents, created_at, checked_at)
      VALUES (${id}, ${sessionId}, ${builder.id}, ${amount_cents}, ${isoTime()}, ${isoTime()})`,
  ]);
  return { id, url, amount_cents, currency: settings.CURRENCY };
}

function checkAmount(currency: string, cents: number): void {
  const least = MIN_CENTS[currency] ?? 1;
  if (cents < least || cents > MAX_CENTS) {
    throw new HttpError(
      400,
      `A top-up must be from ${formatCents(least, currency)} to ${formatCents(MAX_CENTS, currency)}.`,
    );
  }
  const wholeUnitsOnly = currency === "isk" || currency === "ugx";
  const step = wholeUnitsOnly ? 100 : decimalsOf(currency) === 3 ? 10 : 1;
  if (cents % step !== 0) throw new HttpError(400, `A top-up must be a multiple of ${formatCents(step, currency)}.`);
}

async function createSession(
  settings: Settings,
  origin: string,
  id: string,
  email: string,
  cents: number,
): Promise<CheckoutSession> {
  const parameters = {
    mode: "payment",
    success_url: `${origin}/account/top-ups/${id}`,
    cancel_url: `${origin}/account`,
    client_reference_id: id,
    // A builder made by hand may have an address such as dev@local, which Stripe refuses.
    customer_email: /@.+\./.test(email) ? email : undefined,
    "line_items[0][quantity]": 1,
    "line_items[0][price_data][currency]": settings.CURRENCY,
    "line_items[0][price_data][unit_amount]": cents,
    "line_items[0][price_data][product_data][name]": `${settings.SERVICE_NAME} credit`,
  };
  const create = (more: Record<string, boolean> = {}): Promise<CheckoutSession> =>
    callStripe(settings, "POST", "checkout/sessions", { ...parameters, ...more }, checkoutSession);
  return create().catch((error: unknown) => {
    if (!(error instanceof StripeError)) throw error;
    if (error.code?.startsWith("amount_too_")) throw new HttpError(400, error.reason);
    // An account that has Stripe act as the seller by default wants a tax code. Here the operator is the seller.
    if (/tax.code|managed.payments/i.test(error.reason)) return create({ "managed_payments[enabled]": false });
    throw error;
  });
}

export async function readSessions(runtime: Runtime, sessionIds: readonly string[]): Promise<void> {
  if (sessionIds.length === 0) return;
  const reads = await Promise.allSettled(
    sessionIds.map((id) =>
      callStripe(runtime.settings, "GET", `checkout/sessions/${encodeURIComponent(id)}`, {}, checkoutSession),
    ),
  );
  // One that cannot be read goes to the back of the line as well, or it would keep all others waiting.
  await recordObjects(
    runtime,
    reads.flatMap((read) => (read.status === "fulfilled" ? read.value : [])),
    [sql`UPDATE top_ups SET checked_at = ${isoTime()} WHERE session_id IN ${anyOf(sessionIds)}`],
  );
  for (const read of reads) if (read.status === "rejected") logFault("top_up_check_failed", read.reason);
}

/** For the builder who comes back from Checkout, often before the webhook. Coming back proves nothing, so Stripe is asked. */
export async function checkTopUp(runtime: Runtime, id: string): Promise<TopUp | undefined> {
  const find = (): Promise<TopUp | undefined> =>
    selectRow(runtime.db, sql`SELECT id, session_id, amount_cents, status FROM top_ups WHERE id = ${id}`);
  const known = await find();
  if (!known || known.status === "paid" || known.status === "expired") return known;
  await readSessions(runtime, [known.session_id]);
  return find();
}
