// What the gateway reads of Stripe's objects.
import type Stripe from "stripe";
import * as z from "zod";

export const checkoutSession = z.object({
  object: z.literal("checkout.session"),
  id: z.string(),
  livemode: z.boolean(),
  mode: z.string(),
  status: z.string().nullish(),
  payment_status: z.string(),
  payment_intent: z.string().nullish(),
  currency: z.string().nullish(),
  amount_total: z.int().nullish(),
  url: z.string().nullish(),
});
export type CheckoutSession = z.output<typeof checkoutSession>;

const reversal = { id: z.string(), amount: z.int(), currency: z.string(), payment_intent: z.string().nullish() };

export const refund = z.object({ object: z.literal("refund"), ...reversal, status: z.string().nullish() });
export type Refund = z.output<typeof refund>;

export const dispute = z.object({ object: z.literal("dispute"), ...reversal, status: z.string() });
export type Dispute = z.output<typeof dispute>;

const charge = z.object({ object: z.literal("charge"), payment_intent: z.string().nullish() });

const stripeObject = z.discriminatedUnion("object", [checkoutSession, refund, dispute, charge]);
export type StripeObject = z.output<typeof stripeObject>;

export const event = z.object({
  id: z.string(),
  type: z.string(),
  livemode: z.boolean(),
  data: z.object({ object: z.unknown() }),
});
export type StripeEvent = z.output<typeof event>;

export const EVENT_TYPES: readonly string[] = [
  "checkout.session.completed",
  "checkout.session.async_payment_succeeded",
  "checkout.session.async_payment_failed",
  "checkout.session.expired",
  "refund.created",
  "refund.updated",
  "refund.failed",
  "charge.refunded",
  "charge.dispute.created",
  "charge.dispute.updated",
  "charge.dispute.closed",
  "charge.dispute.funds_withdrawn",
  "charge.dispute.funds_reinstated",
] satisfies Stripe.WebhookEndpointCreateParams.EnabledEvent[];

/** The object of an event that bears on credit. The account's other events, and the other mode's, give nothing. */
export function objectOf({ type, livemode, data }: StripeEvent, isLive: boolean): StripeObject[] {
  const bears = livemode === isLive && (EVENT_TYPES.includes(type) || type === "charge.refund.updated");
  const object = bears && stripeObject.safeParse(data.object).data;
  return object ? [object] : [];
}
