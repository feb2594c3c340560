// A new isolate starts from the inventory in KV. Otherwise its first list would lack any upstream that takes over a
// second to greet and list, and clients keep their first list.
import * as z from "zod";
import { sha256Hex } from "../../platform/digest.ts";
import { canonicalJson, holdsLargeInteger, parseExactJson } from "../../platform/json.ts";
import { KvTable } from "../../platform/kv.ts";
import { logFault } from "../../platform/log.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { DAY_MS, MINUTE_MS } from "../../platform/time.ts";
import { type Inventory, inventoryShape } from "./inventory.ts";
import type { UpstreamOptions } from "./options.ts";

/** Keeps a list that is always changing to 144 of KV's writes a day. */
export const REWRITE_AFTER_MS = 10 * MINUTE_MS;
const KEPT_SECONDS = (2 * DAY_MS) / 1000;

const table = new KvTable({
  namespace: "SESSION_STORE",
  prefix: "upstream-list:",
  version: 1,
  /** `exact` is the inventory as text, if it holds an integer that reading the record would round. */
  schema: z.object({ inventory: inventoryShape, exact: z.string().optional(), at: z.number() }),
});

function idOf({ name }: UpstreamOptions, url: URL): Promise<string> {
  return sha256Hex(`${name} ${url.href}`);
}

export async function storedInventory(
  { env }: Runtime,
  options: UpstreamOptions,
  url: URL,
): Promise<{ inventory: Inventory; at: number } | undefined> {
  try {
    const stored = await table.get(env, await idOf(options, url));
    return stored?.exact ? { ...stored, inventory: inventoryShape.parse(parseExactJson(stored.exact)) } : stored;
  } catch (error) {
    logFault("upstream_list_read_failed", error);
    return undefined;
  }
}

export async function storeInventory(
  runtime: Runtime,
  options: UpstreamOptions,
  url: URL,
  inventory: Inventory,
): Promise<void> {
  const stored = await storedInventory(runtime, options, url);
  const isSame = canonicalJson(stored?.inventory) === canonicalJson(inventory);
  if (stored && Date.now() - stored.at < (isSame ? DAY_MS : REWRITE_AFTER_MS)) return;
  const exact = holdsLargeInteger(inventory) ? JSON.stringify(inventory) : undefined;
  await table.put(runtime.env, await idOf(options, url), { inventory, exact, at: Date.now() }, KEPT_SECONDS);
}
