import { HttpError } from "../../platform/errors.ts";
import { isoTime } from "../../platform/time.ts";
import { refilled, secondsUntil } from "./bucket.ts";
import { type Allowance, allowanceOf, type BuilderCounts, builderCountsOf, type Metered } from "./local-counts.ts";
import { openReport } from "./settlement.ts";

export interface RequestCost {
  /** Towards the key's rate limit. */
  requests: number;
  /** Towards the builder's monthly quota: those of the requests that run a tool or fetch something. */
  calls: number;
}

/** Decides from this isolate's memory alone, and throws a 429 that names the limit. */
export function admit(metered: Metered, { requests, calls }: RequestCost): void {
  const now = Date.now();
  const { runtime, caller } = metered;
  const counts = builderCountsOf(runtime, caller.builder_id, now);
  // Opened for a refused request too, since the settlement is what brings news of a raised quota or a revocation.
  const report = openReport(metered, counts, now);
  const { monthly_calls: quota, quota_reached_in } = caller;
  if (calls > 0 && quota !== null && (counts.monthCalls + calls > quota || quota_reached_in === counts.month))
    throw overQuota(quota, counts, now);
  const allowance = allowanceOf(runtime, caller, now);
  allowance.bucket = refilled(allowance.bucket, allowance.rule, now);
  if (requests > 0 && allowance.bucket.tokens < requests) throw overRate(requests, allowance);

  allowance.bucket.tokens -= requests;
  counts.monthCalls += calls;
  if (!report) return;
  report.requests += requests;
  report.calls += calls;
  report.lastAt = now;
}

function overRate(requests: number, { bucket, rule }: Allowance): HttpError {
  const seconds = secondsUntil(Math.min(requests, rule.requests), bucket, rule);
  const remedy =
    requests > rule.requests ? "This batch is larger than that; send smaller ones." : `Retry in ${seconds} s.`;
  return refusal(
    "rate",
    seconds,
    `Rate limit reached: this key may make ${rule.requests} requests in ${rule.seconds} s. ${remedy}`,
  );
}

function overQuota(quota: number, { monthEndsAt }: BuilderCounts, now: number): HttpError {
  const message = `Monthly quota reached: ${quota} calls. It starts afresh at ${isoTime(monthEndsAt)}, or the operator can raise it.`;
  return refusal("monthly_calls", Math.ceil((monthEndsAt - now) / 1000), message);
}

function refusal(limit: string, seconds: number, message: string): HttpError {
  return new HttpError(429, message, {
    headers: { "Retry-After": String(seconds) },
    fields: { limit, retry_after: seconds },
  });
}
