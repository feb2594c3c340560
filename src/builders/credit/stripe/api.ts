// The few calls that the gateway makes to Stripe. Stripe's own package would add 260 kB for every isolate to parse,
// whether or not its gateway takes payments.
import type Stripe from "stripe";
import * as z from "zod";
import { readAtMost } from "../../../platform/body.ts";
import { HttpError, UnavailableError } from "../../../platform/errors.ts";
import { parseJson } from "../../../platform/json.ts";
import type { Settings } from "../../../platform/settings.ts";
import { SECOND_MS } from "../../../platform/time.ts";
import { USER_AGENT } from "../../../platform/user-agent.ts";

export const API_VERSION = "2026-12-16.endive" satisfies Stripe.LatestApiVersion;
const TIMEOUT_MS = 10 * SECOND_MS;
const RETRY_PAUSE_MS = 500;
const MAX_REPLY_MIB = 8;
export const PAGE_SIZE = 100;

/** By name as Stripe spells it, such as `created[gte]`. A list is sent with indexes. */
type Parameters = Record<string, string | number | boolean | readonly string[] | undefined>;

const refusal = z.object({ error: z.object({ message: z.string().catch(""), code: z.string().nullish() }) });

/** Its `reason` is Stripe's own, for the operator. Others are told only that payments are unavailable. */
export class StripeError extends HttpError {
  readonly reason: string;
  readonly code?: string;

  constructor(reason: string, code?: string) {
    super(502, "Stripe did not take the request. Try again shortly, or ask the operator to run doctor.", {
      cause: new Error(reason),
    });
    this.reason = reason;
    this.code = code;
  }
}

export function secretKey({ STRIPE_SECRET_KEY }: Settings): string {
  if (STRIPE_SECRET_KEY) return STRIPE_SECRET_KEY;
  throw new UnavailableError("Payments are off, since STRIPE_SECRET_KEY is not set. Ask the operator for credit.");
}

export function isLive(settings: Settings): boolean {
  return secretKey(settings).includes("_live_");
}

export function listOf<Item>(item: z.ZodType<Item>): z.ZodType<{ data: Item[]; has_more: boolean }> {
  return z.object({ data: z.array(item), has_more: z.boolean() });
}

/** A passing failure is tried once more. A POST has one idempotency key for both tries. */
export async function callStripe<Reply>(
  settings: Settings,
  method: "GET" | "POST" | "DELETE",
  path: string,
  parameters: Parameters,
  shape: z.ZodType<Reply>,
): Promise<Reply> {
  const form = String(encode(parameters));
  const isPost = method === "POST";
  const url = `${settings.STRIPE_API_URL}/v1/${path}${isPost || !form ? "" : `?${form}`}`;
  const headers = {
    Authorization: `Bearer ${secretKey(settings)}`,
    "Stripe-Version": API_VERSION,
    "User-Agent": USER_AGENT,
    ...(isPost && { "Content-Type": "application/x-www-form-urlencoded", "Idempotency-Key": crypto.randomUUID() }),
  };
  const init = { method, headers, body: isPost ? form : undefined };
  let reply = await attempt(url, init);
  if (reply?.isPassing ?? true) reply = await scheduler.wait(RETRY_PAUSE_MS).then(() => attempt(url, init));
  if (!reply) throw new StripeError("Stripe could not be reached.");
  if (!reply.bytes) throw new StripeError(`Stripe's reply to ${path} is over the limit of ${MAX_REPLY_MIB} MiB.`);
  const body = parseJson(new TextDecoder().decode(reply.bytes));
  if (reply.status === 200) {
    const parsed = shape.safeParse(body);
    if (parsed.success) return parsed.data;
    throw new StripeError(`Stripe's reply to ${path} was not understood.`);
  }
  const { message = "", code } = refusal.safeParse(body).data?.error ?? {};
  const words = message.replace(/\b[sr]k_(test|live)_\S+/g, "[secret]").slice(0, 300);
  throw new StripeError(`Stripe answered HTTP ${reply.status}. ${words}`.trim(), code ?? undefined);
}

async function attempt(
  url: string,
  init: RequestInit,
): Promise<{ status: number; bytes?: Uint8Array; isPassing: boolean } | undefined> {
  try {
    const response = await fetch(url, { ...init, redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS) });
    const { status, headers } = response;
    const bytes = await readAtMost(response, MAX_REPLY_MIB * 1024 * 1024);
    const advice = headers.get("Stripe-Should-Retry");
    return { status, bytes, isPassing: advice ? advice === "true" : status === 409 || status === 429 || status >= 500 };
  } catch {
    return undefined;
  }
}

function encode(parameters: Parameters): URLSearchParams {
  return new URLSearchParams(
    Object.entries(parameters).flatMap(([name, value]) => {
      if (typeof value === "object") return value.map((item, index) => [`${name}[${index}]`, item]);
      return value === undefined ? [] : [[name, String(value)]];
    }),
  );
}
