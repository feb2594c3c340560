import * as z from "zod";
import { type CacheEntry, isServable, MemoryCache } from "../platform/cache/memory-cache.ts";
import { sha256Hex } from "../platform/digest.ts";
import { holdsLargeInteger } from "../platform/json.ts";
import { KvTable } from "../platform/kv.ts";
import { logFault } from "../platform/log.ts";
import type { Runtime } from "../platform/runtime.ts";
import { contentBlock } from "./content-schemas.ts";
import { MAX_RESULT_CHARACTERS, ToolResult } from "./result.ts";

export interface CachePolicy {
  seconds: number;
  /** One builder's result may be served to another. Only for a tool whose result does not depend on who asks. */
  shared?: boolean;
  /** Invalidating any of these drops the result. */
  tags?: readonly string[];
  /** Also keep results in the RESULT_CACHE namespace, if it is bound, for other isolates. */
  kv?: boolean;
}

/** With results of at most 64,000 characters, this stays well inside an isolate. */
const MAX_ENTRIES = 200;
const MAX_KEY_LENGTH = 2000;

const inMemory = new MemoryCache<ToolResult>(MAX_ENTRIES);

const inKv = new KvTable({
  namespace: "RESULT_CACHE",
  prefix: "result:",
  version: 1,
  schema: z.object({
    startedAt: z.number(),
    expiresAt: z.number(),
    value: z.object({
      content: z.array(contentBlock),
      json: z.string().optional(),
      meta: z.record(z.string(), z.unknown()).optional(),
    }),
  }),
});

export async function cachedResult(
  runtime: Runtime,
  policy: CachePolicy,
  key: string,
): Promise<ToolResult | undefined> {
  const tags = policy.tags ?? [];
  const remembered = await inMemory.get(runtime, key, tags);
  if (remembered || !usesKv(runtime, policy)) return remembered;
  const stored = await inKv
    .get(runtime.env, await sha256Hex(key))
    .catch((error: unknown) => logFault("cache_read_failed", error));
  if (!stored || !(await isServable(runtime, stored, tags))) return undefined;
  const value = new ToolResult(stored.value.content, stored.value.json, stored.value.meta);
  inMemory.set(runtime, key, { ...stored, value });
  return value;
}

export function cacheResult(runtime: Runtime, policy: CachePolicy, key: string, entry: CacheEntry<ToolResult>): void {
  // Arguments and media can each be far larger than a result's text.
  if (key.length > MAX_KEY_LENGTH || entry.value.content.some((block) => block.type !== "text")) return;
  const { content, meta } = entry.value;
  if (meta && JSON.stringify(meta).length > MAX_RESULT_CHARACTERS) return;
  inMemory.set(runtime, key, entry);
  // Outside the structured result, which is stored as text, KV would give back a large integer rounded.
  if (usesKv(runtime, policy) && !holdsLargeInteger([content, meta])) {
    runtime.defer(
      "cache_write",
      sha256Hex(key).then((id) => inKv.put(runtime.env, id, entry, policy.seconds)),
    );
  }
}

function usesKv({ env }: Runtime, policy: CachePolicy): boolean {
  return policy.kv === true && env.RESULT_CACHE !== undefined;
}
