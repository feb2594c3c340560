import { readAtMost } from "../../../platform/body.ts";
import { sameDigest } from "../../../platform/digest.ts";
import { HttpError, UnavailableError } from "../../../platform/errors.ts";
import { parseJson } from "../../../platform/json.ts";
import type { Runtime } from "../../../platform/runtime.ts";
import { SECOND_MS } from "../../../platform/time.ts";
import { callStripe, isLive, listOf, PAGE_SIZE } from "./api.ts";
import { event, objectOf, type Refund, refund } from "./objects.ts";
import { recordObjects } from "./record.ts";

const MAX_EVENT_BYTES = 1024 * 1024;
const TOLERANCE_SECONDS = 300;

const encoder = new TextEncoder();

/** Whatever it throws is answered with an error status, so that Stripe sends the event again. */
export async function receiveEvent(runtime: Runtime, request: Request): Promise<void> {
  const { settings } = runtime;
  const secret = settings.STRIPE_WEBHOOK_SECRET;
  if (!secret || !settings.STRIPE_SECRET_KEY) {
    throw new UnavailableError("Stripe's webhook is off. It needs STRIPE_SECRET_KEY and STRIPE_WEBHOOK_SECRET.");
  }
  const body = await readAtMost(request, MAX_EVENT_BYTES);
  if (!body) throw new HttpError(413, "The request body is over the limit of 1 MiB.");
  await verifySignature(secret, request.headers.get("Stripe-Signature") ?? "", body);
  const received = event.safeParse(parseJson(new TextDecoder().decode(body))).data;
  if (!received) throw new HttpError(400, "The body is not a Stripe event.");
  const [object] = objectOf(received, isLive(settings));
  if (!object) return;
  await recordObjects(runtime, object.object === "charge" ? await refundsOf(runtime, object.payment_intent) : [object]);
}

async function verifySignature(secret: string, header: string, body: Uint8Array): Promise<void> {
  const items = header.split(",").map((item) => item.trim().split("="));
  const time = items.find(([name]) => name === "t")?.[1] ?? "";
  const key = await crypto.subtle.importKey("raw", encoder.encode(secret), { name: "HMAC", hash: "SHA-256" }, false, [
    "sign",
  ]);
  const expected = new Uint8Array(
    await crypto.subtle.sign("HMAC", key, await new Blob([`${time}.`, body]).bytes()),
  ).toHex();
  // There are several while a secret is being rolled.
  if (!items.some(([name, value = ""]) => name === "v1" && sameDigest(value, expected))) {
    throw new HttpError(400, "The Stripe-Signature does not match STRIPE_WEBHOOK_SECRET.");
  }
  if (!(Math.abs(Date.now() / SECOND_MS - Number(time)) <= TOLERANCE_SECONDS)) {
    throw new HttpError(400, `The Stripe-Signature was not made within ${TOLERANCE_SECONDS} seconds of now.`);
  }
}

/** A charge tells only how much has been refunded in all, which would count each refund a second time. */
async function refundsOf({ settings }: Runtime, payment_intent: string | null | undefined): Promise<Refund[]> {
  const refunds: Refund[] = [];
  for (let hasMore = true; hasMore && payment_intent; ) {
    const query = { payment_intent, limit: PAGE_SIZE, starting_after: refunds.at(-1)?.id };
    const page = await callStripe(settings, "GET", "refunds", query, listOf(refund));
    refunds.push(...page.data);
    hasMore = page.has_more && page.data.length > 0;
  }
  return refunds;
}
