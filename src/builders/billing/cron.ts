import type { Runtime } from "../../platform/runtime.ts";
import { transact } from "../../platform/sql.ts";
import { type DigestRow, pendingDigestQuery, queueDigest } from "./digest.ts";
import { expiryStatements } from "./settle.ts";

/** One query when there is nothing to tell, since the free plan allows a cron run few. */
export async function expireHoldsAndSendDigest(runtime: Runtime): Promise<void> {
  const pending = await transact<DigestRow>(runtime.db, [...expiryStatements(), pendingDigestQuery(runtime.settings)]);
  await queueDigest(runtime, pending);
}
