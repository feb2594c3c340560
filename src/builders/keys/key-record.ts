import * as z from "zod";
import { KvTable } from "../../platform/kv.ts";

export const rateLimit = z.strictObject({
  requests: z.int().min(1).max(1_000_000_000),
  seconds: z.int().min(1).max(86_400),
});
export type RateLimitRule = z.output<typeof rateLimit>;

/** All that is needed to authenticate and admit a call, so that neither waits for D1. */
const keyRecord = z.object({
  id: z.string(),
  hash: z.string(),
  prefix: z.string(),
  /** Counts the key's changes in D1, so that the newer of two copies can be told. */
  revision: z.int(),
  status: z.enum(["active", "revoked", "deleted"]),
  scopes: z.array(z.string()),
  expires_at: z.iso.datetime().nullable(),
  rate_limit: rateLimit.nullable(),
  /** For a key that came from rotations, the key that they started with. They all share its allowance. */
  lineage: z.string().optional(),
  created_at: z.string(),
  builder_id: z.string(),
  email: z.string(),
  name: z.string(),
  suspended: z.boolean(),
  monthly_calls: z.int().nullable(),
  quota_reached_in: z.string().nullable(),
});
export type KeyRecord = z.output<typeof keyRecord>;

/** By the key's SHA-256, in hex. */
export const keyRecords = new KvTable({ namespace: "API_KEYS", prefix: "key:", version: 1, schema: keyRecord });
