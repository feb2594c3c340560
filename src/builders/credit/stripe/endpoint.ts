// The gateway's webhook endpoint at Stripe: registering it, and checking the set-up.

import * as z from "zod";
import type { Check } from "../../../messaging/service-call.ts";
import { auditStatement } from "../../../platform/audit/audit-log.ts";
import { HttpError } from "../../../platform/errors.ts";
import { logFault } from "../../../platform/log.ts";
import type { Runtime } from "../../../platform/runtime.ts";
import type { Settings } from "../../../platform/settings.ts";
import { selectRow, sql, transact } from "../../../platform/sql.ts";
import { API_VERSION, callStripe, isLive, listOf, PAGE_SIZE, StripeError } from "./api.ts";
import { EVENT_TYPES } from "./objects.ts";

const WEBHOOK_PATH = "/admin/stripe";
/** What the key must be able to read, besides webhook endpoints. */
const LISTS = ["checkout/sessions", "refunds", "disputes", "events"];

const endpoint = z.object({
  id: z.string(),
  url: z.string(),
  status: z.string(),
  enabled_events: z.array(z.string()),
  secret: z.string().optional(),
});
type Endpoint = z.output<typeof endpoint>;

/** An account has at most 16, so one page holds them all. */
async function endpointsAt(settings: Settings, url: string): Promise<Endpoint[]> {
  const { data } = await callStripe(settings, "GET", "webhook_endpoints", { limit: PAGE_SIZE }, listOf(endpoint));
  return data.filter((each) => each.url === url);
}

const missingEvents = ({ enabled_events }: Endpoint): string[] =>
  enabled_events.includes("*") ? [] : EVENT_TYPES.filter((type) => !enabled_events.includes(type));

/** Stripe tells an endpoint's secret only when it makes one. So one is kept only if the gateway has a secret for it. */
export async function registerEndpoint(
  { settings, db }: Runtime,
  origin: string,
  replace: boolean,
): Promise<{ url: string; livemode: boolean; secret?: string }> {
  const url = origin + WEBHOOK_PATH;
  try {
    const existing = await endpointsAt(settings, url);
    const kept = settings.STRIPE_WEBHOOK_SECRET && !replace ? existing[0] : undefined;
    // First, to make room. The cron makes up for any event that is missed meanwhile.
    for (const { id } of kept ? [] : existing)
      await callStripe(settings, "DELETE", `webhook_endpoints/${id}`, {}, z.object({}));
    const [path, parameters] = kept
      ? [`webhook_endpoints/${kept.id}`, { disabled: false }]
      : ["webhook_endpoints", { url, api_version: API_VERSION, description: settings.SERVICE_NAME }];
    const { secret } = await callStripe(
      settings,
      "POST",
      path,
      { ...parameters, enabled_events: EVENT_TYPES },
      endpoint,
    );
    // The secret cannot be had again, so it goes back even if this fails.
    await transact(db, [auditStatement({ actor: "admin", action: "stripe.webhook", subject: url })]).catch(
      (error: unknown) => logFault("audit_failed", error),
    );
    return { url, livemode: isLive(settings), secret };
  } catch (error) {
    throw error instanceof StripeError ? new HttpError(502, error.reason) : error;
  }
}

export async function checkStripe({ settings, db }: Runtime, origin: string): Promise<Check[]> {
  const url = origin + WEBHOOK_PATH;
  const mode = isLive(settings) ? "live" : "test";
  let endpoints: Endpoint[];
  try {
    endpoints = await endpointsAt(settings, url);
    for (const list of LISTS) await callStripe(settings, "GET", list, { limit: 1 }, listOf(z.unknown()));
  } catch (error) {
    if (!(error instanceof StripeError)) throw error;
    return [{ name: "Stripe key", status: "failed", detail: error.reason }];
  }
  const paidInTests = await selectRow<object>(
    db,
    sql`SELECT 1 FROM top_ups WHERE status = 'paid' AND session_id GLOB 'cs_test_*' LIMIT 1`,
  );
  const modeWarning = isLive(settings)
    ? paidInTests && "The key is live, and the ledger holds credit from test payments, which nobody paid for."
    : "The key is in test mode, where anyone can get credit with a test card.";
  const fault = webhookFault(settings, endpoints, mode);
  return [
    { name: "Stripe key", status: "ok", detail: `Stripe takes the key, in ${mode} mode.` },
    { name: "Stripe mode", status: modeWarning ? "off" : "ok", detail: modeWarning ?? "Payments are real." },
    { name: "Stripe webhook", status: fault ? "failed" : "ok", detail: fault ?? `Events go to ${url}.` },
  ];
}

function webhookFault(settings: Settings, endpoints: readonly Endpoint[], mode: string): string | undefined {
  const enabled = endpoints.find(({ status }) => status === "enabled");
  if (endpoints.length === 0)
    return `None is registered for this gateway in ${mode} mode. Test and live mode each need their own.`;
  if (!enabled) return "Stripe has disabled it.";
  if (!settings.STRIPE_WEBHOOK_SECRET) return "STRIPE_WEBHOOK_SECRET is not set, so its events are refused.";
  const missing = missingEvents(enabled);
  return missing.length > 0 ? `It is not sent ${missing.join(", ")}.` : undefined;
}
