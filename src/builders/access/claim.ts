// With KEY_DELIVERY=link a key waits here, sealed, until its link is used once.
import * as z from "zod";
import { transactOrRepeat } from "../../messaging/sender.ts";
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { randomHex } from "../../platform/digest.ts";
import { HttpError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Settings } from "../../platform/settings.ts";
import { issueToken, readToken, seal, unseal } from "../../platform/signing.ts";
import { type Sql, selectRow, sql } from "../../platform/sql.ts";
import { DAY_MS, isoTime } from "../../platform/time.ts";
import { markChanged } from "../keys/key-store.ts";

export const CLAIM_PATH = "/claim";
export const CLAIM_PURPOSE = "claim";

const CLAIMABLE_MS = 7 * DAY_MS;

export interface Claim {
  link: string;
  expiresAtMs: number;
}

export async function holdForClaim(
  settings: Settings,
  origin: string,
  keyId: string,
  key: string,
  onlyIf: Sql,
): Promise<Claim & { statement: Sql }> {
  const expiresAtMs = Date.now() + CLAIMABLE_MS;
  return {
    link: `${origin}${CLAIM_PATH}?token=${await issueToken(settings, CLAIM_PURPOSE, keyId, expiresAtMs)}`,
    expiresAtMs,
    statement: sql`INSERT INTO key_claims (key_id, sealed_key, expires_at)
      SELECT ${keyId}, ${await seal(settings, CLAIM_PURPOSE, key)}, ${isoTime(expiresAtMs)} WHERE ${onlyIf}`,
  };
}

/** Changes nothing. Throws the reason if the token can claim no key. */
export async function waitingKey({ db, settings }: Runtime, token: string): Promise<{ id: string; sealed: string }> {
  const id = await readToken(settings, CLAIM_PURPOSE, token, z.string());
  if (!id) throw new HttpError(403, "This link is damaged or has expired. Ask for access again to get a new one.");
  const row = await selectRow<{ sealed_key: string | null; status: string }>(
    db,
    sql`SELECT c.sealed_key, k.status FROM key_claims c JOIN api_keys k ON k.id = c.key_id WHERE c.key_id = ${id}`,
  );
  if (row?.status !== "active")
    throw new HttpError(410, "This key has been revoked. Ask for access again to get a new one.");
  if (!row.sealed_key) throw alreadyClaimed();
  return { id, sealed: row.sealed_key };
}

/** Resolves to the key for one caller, and erases it. */
export async function claimKey(runtime: Runtime, token: string): Promise<string> {
  const { id, sealed } = await waitingKey(runtime, token);
  const key = await unseal(runtime.settings, CLAIM_PURPOSE, sealed);
  if (!key) throw new Error(`The sealed copy of ${id} is damaged.`);
  const claimId = randomHex(10);
  const waiting = sql`key_id = ${id} AND sealed_key IS NOT NULL`;
  const won = await transactOrRepeat(runtime.db, [
    auditStatement(
      { actor: "link", action: "key.claim", subject: id },
      sql`EXISTS (SELECT 1 FROM key_claims WHERE ${waiting})`,
    ),
    sql`UPDATE key_claims SET sealed_key = NULL, claim_id = ${claimId} WHERE ${waiting}`,
    sql`SELECT 1 FROM key_claims WHERE key_id = ${id} AND claim_id = ${claimId}`,
  ]);
  if (won.length === 0) throw alreadyClaimed();
  return key;
}

/** Erases and revokes the keys that nobody claimed in time. The keys' own job then updates KV. */
export function expireClaimStatements(): Sql[] {
  const now = isoTime();
  const overdue = sql`sealed_key IS NOT NULL AND expires_at <= ${now}`;
  const unclaimed = sql`id IN (SELECT key_id FROM key_claims WHERE ${overdue}) AND status = 'active'`;
  return [
    sql`INSERT INTO audit_log (created_at, actor, action, subject, details)
      SELECT ${now}, 'system', 'key.revoke', id, json_object('reason', 'unclaimed') FROM api_keys WHERE ${unclaimed}`,
    sql`UPDATE api_keys SET status = 'revoked', revoked_at = ${now}, ${markChanged()} WHERE ${unclaimed}`,
    sql`UPDATE key_claims SET sealed_key = NULL WHERE ${overdue}`,
  ];
}

function alreadyClaimed(): HttpError {
  return new HttpError(
    410,
    "This link has been used, and it shows the key only once. If that was not you, tell the operator. To get a new key, ask for access again.",
  );
}
