// Holds a mixed load, kills workerd in the middle of more, and looks for every charge that was acknowledged
// and every write that the upstream performed.
// Usage: npm run soak -- [--seconds N]

import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { z } from "zod";
import { bundle, GATEWAY } from "./bundle.ts";
import { type Client, checked, dealsCall, dealsIn, modernClient, resultOf, sessionClient } from "./calls.ts";
import { applyLoad, type CheckedCall, cycle } from "./load.ts";
import { stockMarketplace } from "./measures/marketplace.ts";
import { citySearches, SECTOR } from "./measures/measure.ts";
import { residentMb } from "./processes.ts";
import { liveHeapMb } from "./soak-heap.ts";
import { Orders } from "./soak-orders.ts";
import { startUpstream } from "./soak-upstream.ts";
import { Stage } from "./stage.ts";

const EMAIL = "soak@example.com";
/** Code is still being compiled in a shorter run, which is therefore not judged on its heap. */
const SETTLED_SECONDS = 60;
const MAX_GROWTH = 1.1;

const given = parseArgs({ options: { seconds: { type: "string", default: "600" } } }).values;
const seconds = z.coerce.number().positive().parse(given.seconds);
const matched = z.object({ match_id: z.string(), fee_cents: z.literal(10_000) });
const acknowledged = new Set<string>();
using upstream = await startUpstream();
const orders = new Orders(upstream);

async function prepare(stage: Stage): Promise<() => CheckedCall> {
  const { key, profileId: profile_id } = await stockMarketplace(stage, EMAIL);
  await orders.prepare(stage);

  let buyers = 0;
  const nextSearch = cycle(citySearches);
  const search = (client: Client): CheckedCall => checked(dealsCall(client, nextSearch()), dealsIn);
  const resolve = (client: Client): CheckedCall =>
    checked(
      client("tools/call", {
        name: "resolve_sector_id",
        arguments: { intent: `auto dealer in ${nextSearch().location}` },
      }),
      (reply) => z.object({ sector_id: z.literal(SECTOR) }).parse(resultOf(reply)),
    );
  const match = (client: Client): CheckedCall =>
    checked(
      client("tools/call", { name: "match_buyer", arguments: { profile_id, buyer_ref: `buyer-${buyers++}` } }),
      (reply) => acknowledged.add(matched.parse(resultOf(reply)).match_id),
    );
  const nextClient = cycle([
    modernClient("gateway", key),
    await sessionClient(await stage.miniflare.ready, "gateway", key),
  ]);
  const read = (client: Client): CheckedCall => orders.read(client);
  const write = (client: Client): CheckedCall => orders.write(client);
  // An odd number, so that each kind meets each client.
  const nextKind = cycle([search, read, search, write, search, read, resolve, write, match]);
  return () => nextKind()(nextClient());
}

async function hold(stage: Stage, next: () => CheckedCall): Promise<void> {
  const [url, inspector] = [await stage.miniflare.ready, await stage.miniflare.getInspectorURL()];
  const heaps: number[] = [];
  let calls = 0;
  while (heaps.length < 3) {
    calls += (await applyLoad(url, next, seconds / 3)).calls;
    const uncollected = residentMb(stage.pid);
    const heap = await liveHeapMb(inspector, "gateway");
    heaps.push(heap);
    console.log(
      `After ${calls} calls the gateway's live heap is ${heap.toFixed(2)} MB. workerd, with the local stores, takes ` +
        `${Math.round(uncollected)} MB, and ${Math.round(residentMb(stage.pid))} MB once garbage is collected.`,
    );
  }
  assert.deepEqual(stage.faults.slice(0, 3), [], "The gateway logged a fault.");
  console.log(`${calls} calls in ${seconds} s, each with the right reply.`);
  const [, middle = 0, last = 0] = heaps;
  assert(seconds < SETTLED_SECONDS || last < middle * MAX_GROWTH, "The gateway's live heap is still growing.");
}

async function holdThenKill(stage: Stage): Promise<void> {
  const next = await prepare(stage);
  await hold(stage, next);

  const [url, { pid }] = [await stage.miniflare.ready, stage];
  const killAt = acknowledged.size + 20;
  // The worst moment: a write has happened, and the gateway has not heard of it.
  upstream.onBooking = () => {
    if (acknowledged.size < killAt) return;
    upstream.onBooking = undefined;
    process.kill(pid, "SIGKILL");
  };
  await assert.rejects(applyLoad(url, next, 60), { code: /ECONN|EPIPE/ });
}

async function findCharges(stage: Stage): Promise<void> {
  const db = await stage.miniflare.getD1Database("DB", "gateway");
  const { results } = await db
    .prepare("SELECT id FROM charges WHERE voided_at IS NULL AND subject_id IS NOT NULL")
    .all();
  const stored = new Set(
    z
      .object({ id: z.string() })
      .array()
      .parse(results)
      .map(({ id }) => id),
  );
  assert.deepEqual([...acknowledged.difference(stored)], [], "Acknowledged charges are missing.");
  const totals = `SELECT (SELECT sum(cents) FROM monthly_spend)
    - (SELECT sum(amount_cents) FROM charges WHERE voided_at IS NULL AND hold IS NULL) AS difference`;
  assert.equal(await db.prepare(totals).first("difference"), 0, "The monthly totals differ from the ledger.");
  console.log(
    `After the kill, all ${acknowledged.size} acknowledged matches are charged, with ${stored.size - acknowledged.size} whose reply was lost.`,
  );
  await orders.retryLast(await stage.miniflare.ready);
  await orders.assertAccountedFor(stage);
}

const scratch = mkdtempSync(join(tmpdir(), "edgewicket-soak-"));
try {
  const gateway = { modules: (await bundle(GATEWAY, scratch)).modules, isGateway: true };
  for (const step of [holdThenKill, findCharges]) {
    const stage = new Stage({ gateway }, join(scratch, "stores"), { inspectorPort: 0 });
    await step(stage).finally(() => stage.miniflare.dispose());
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
