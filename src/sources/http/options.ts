import * as z from "zod";

/** Templates can hold `{env.NAME}` for a setting or secret, `{builder_id}` and `{builder_email}`. */
export interface HttpOptions {
  /** Sent with each request. Here `{credential}` stands for the builder's own, which they set at `/account`. */
  headers?: Record<string, string>;
  /** The name of a service binding to send requests through. */
  service?: string;
  /** 1 MiB by default. A longer reply fails the call. */
  maxReplyBytes?: number;
  /** How often a read-only or idempotent tool tries again after a passing failure. 2 by default. */
  retries?: number;
  /**
   * Other origins that a reply may be fetched from, as in `https://files.example.com`, `https://*.example.com` or
   * `{env.FILES_URL}`. They get none of the headers or query set here.
   */
  followRedirects?: readonly string[];
}

const origin = z
  .string()
  .regex(
    /^(\{env\.\w+\}|https?:\/\/(\*\.(?=[\w-]+\.))?([\w.-]+|\[[\da-f:]+\])(:\d+)?\/?)$/i,
    "give an origin with no path, as in https://files.example.com",
  );

export const httpOptionRules = {
  headers: z.record(z.string(), z.string()).optional(),
  service: z.string().min(1).optional(),
  maxReplyBytes: z
    .int()
    .positive()
    .max(16 * 1024 * 1024)
    .optional(),
  retries: z.int().min(0).max(5).optional(),
  followRedirects: z.array(origin).optional(),
};
