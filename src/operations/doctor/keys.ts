// Checks of what guards the gateway: its secret and its keys.
import { LOCAL_KEY } from "../../builders/keys/key-format.ts";
import { keyRecords } from "../../builders/keys/key-record.ts";
import { draftRecord, generateKey } from "../../builders/keys/key-store.ts";
import { plainEntries } from "../../builders/keys/plain-entry.ts";
import { sha256Hex } from "../../platform/digest.ts";
import { isLoopback } from "../../platform/loopback.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { selectRow, sql } from "../../platform/sql.ts";
import { isoTime, MINUTE_MS, SECOND_MS } from "../../platform/time.ts";
import { type Finding, fault, ok, warning } from "./check.ts";
import { checkPreviousSecret } from "./previous-secret.ts";

/** A random secret of the shortest length allowed has more, even in hex. */
const MIN_DISTINCT_CHARACTERS = 8;
/** The cron settles a key's change in three minutes, and a new cron trigger can take fifteen to start. */
const UNSETTLED_FOR_MS = 20 * MINUTE_MS;
const PROBE_KEY_SECONDS = 120;

export async function checkSecrets(runtime: Runtime, requested: URL): Promise<Finding[]> {
  const { settings } = runtime;
  const findings = [
    settings.LOCAL_DEV &&
      !isLoopback(requested) &&
      fault(
        `LOCAL_DEV is on at ${requested.origin}, so keys may be printed in the log.`,
        "Remove LOCAL_DEV from the Worker's variables and secrets.",
      ),
    new Set(settings.ADMIN_SECRET).size < MIN_DISTINCT_CHARACTERS &&
      warning("ADMIN_SECRET is long enough, but not random.", "Replace it with the output of `openssl rand -hex 32`."),
    settings.PUBLIC_URL !== undefined &&
      settings.PUBLIC_URL !== requested.origin &&
      warning(
        `PUBLIC_URL is ${settings.PUBLIC_URL}, and this check was made at ${requested.origin}.`,
        "Builders are sent to PUBLIC_URL. Correct it, or run the check there too.",
      ),
  ].filter((finding) => finding !== false);
  // A database that cannot be read is the finding of other checks, and must not hide these.
  const previous = await checkPreviousSecret(runtime).catch((error: unknown) => {
    if (settings.ADMIN_SECRET_PREVIOUS) throw error;
    return [];
  });
  return [...(findings.length > 0 ? findings : [ok("ADMIN_SECRET is set, and every setting is valid.")]), ...previous];
}

export async function checkKeys({ db, env }: Runtime, isLocal: boolean): Promise<Finding[]> {
  const [local, plain, lagging] = await Promise.all([
    keyRecords.get(env, await sha256Hex(LOCAL_KEY)),
    plainEntries.list(env, 1),
    selectRow<{ count: number }>(
      db,
      sql`SELECT count(*) AS count FROM api_keys WHERE unsettled_since < ${isoTime(Date.now() - UNSETTLED_FOR_MS)}`,
    ),
  ]);
  const findings = [
    local?.status === "active" &&
      !isLocal &&
      fault("The local key, which everyone knows, works here.", `Run \`edgewicket keys delete ${local.id}\`.`),
    plain.ids.length > 0 &&
      warning(
        "API_KEYS holds keys in the clear. Each is hashed on its first use.",
        "Run `edgewicket keys migrate` to hash them now.",
      ),
    // A developer's gateway is often stopped before its cron has run.
    Boolean(lagging?.count) &&
      !isLocal &&
      fault(
        `The cron has not confirmed that KV has the last change to ${lagging?.count} of the keys.`,
        'Check that wrangler.toml has crons = ["* * * * *"], and that the day\'s KV writes are not used up.',
      ),
  ].filter((finding) => finding !== false);
  return findings.length > 0 ? findings : [ok("No key is waiting to reach KV, or stored in the clear.")];
}

/** A key that can connect and list tools, but call none. It is only in KV, so it leaves no builder behind. */
export async function issueProbeKey({ env }: Runtime): Promise<string> {
  const key = generateKey();
  const expires_at = isoTime(Date.now() + PROBE_KEY_SECONDS * SECOND_MS);
  const record = await draftRecord(key, { email: "doctor@edgewicket.invalid", name: "Doctor", expires_at });
  await keyRecords.put(env, record.hash, { ...record, monthly_calls: 0 }, PROBE_KEY_SECONDS);
  return key;
}
