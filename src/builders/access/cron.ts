import type { Runtime } from "../../platform/runtime.ts";
import { transact } from "../../platform/sql.ts";
import { expireClaimStatements } from "./claim.ts";
import { dropRevokedKeysStatement } from "./decide.ts";
import { showLateOutcomes } from "./notifications.ts";
import { expiryStatements } from "./receive.ts";

export async function sweepRequests(runtime: Runtime): Promise<void> {
  await transact(runtime.db, [...expiryStatements(), dropRevokedKeysStatement(), ...expireClaimStatements()]);
  await showLateOutcomes(runtime);
}
