import type { RateLimitRule } from "../keys/key-record.ts";

export const DEFAULT_RATE_LIMIT: RateLimitRule = { requests: 600, seconds: 60 };

/** A token bucket. `tokens` goes below zero when several isolates together have admitted too much. */
export interface Bucket {
  tokens: number;
  at: number;
}

export function refilled({ tokens, at }: Bucket, rule: RateLimitRule, now: number): Bucket {
  const gained = (Math.max(0, now - at) * rule.requests) / (rule.seconds * 1000);
  return { tokens: Math.min(rule.requests, tokens + gained), at: Math.max(at, now) };
}

export function secondsUntil(needed: number, { tokens }: Bucket, rule: RateLimitRule): number {
  return Math.max(1, Math.ceil(((needed - tokens) * rule.seconds) / rule.requests));
}
