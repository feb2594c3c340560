import { assertCurrency } from "../../builders/billing/currency.ts";
import { loadStripe } from "../../builders/credit/load-stripe.ts";
import { UnavailableError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { type Finding, fault, ok, warning } from "./check.ts";

const REMEDIES: Record<string, string> = {
  "Stripe key":
    "Set STRIPE_SECRET_KEY to a key that may write Checkout Sessions and Webhook Endpoints, and read Refunds, Disputes and Events.",
  "Stripe mode": "Deploy with a live key, and correct what test payments gave with `edgewicket credit grant`.",
  "Stripe webhook": "Run `npm run deploy`, or `edgewicket stripe webhook`. It needs a public https address.",
};

/** Says nothing unless it is wrong. */
export async function checkCurrency(runtime: Runtime): Promise<Finding[]> {
  try {
    await assertCurrency(runtime);
    return [];
  } catch (error) {
    if (!(error instanceof UnavailableError && error.message.startsWith("CURRENCY"))) return [];
    return [fault(error.message, "Set CURRENCY back. Another currency needs a gateway of its own.")];
  }
}

export async function checkPayments(runtime: Runtime, origin: string, isLocal: boolean): Promise<Finding[]> {
  if (!runtime.settings.STRIPE_SECRET_KEY) return [];
  return (await (await loadStripe()).checkStripe(runtime, origin)).map(({ name, status, detail }) => {
    if (status === "ok") return { name, ...ok(detail) };
    // Stripe cannot reach a developer's machine, where the return from Checkout does the webhook's work.
    const isExpected = status === "off" || (isLocal && name === "Stripe webhook");
    return { name, ...(isExpected ? warning : fault)(detail, REMEDIES[name] ?? "") };
  });
}
