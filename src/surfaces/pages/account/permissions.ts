// What a session may do. One opened by email may do all of it. One opened by a key must gain nothing that the key lacks.

import type { ChargeView } from "../../../builders/billing/ledger.ts";
import type { KeyView } from "../../../builders/keys/key-view.ts";
import { hasScope } from "../../../builders/keys/scopes.ts";
import { DEFAULT_RATE_LIMIT } from "../../../builders/metering/bucket.ts";
import { HttpError } from "../../../platform/errors.ts";
import { selectRow, sql } from "../../../platform/sql.ts";
import { DAY_MS, isoTime, SECOND_MS } from "../../../platform/time.ts";
import type { CredentialSource } from "../../../sources/credentials/sources.ts";
import type { Catalog } from "../../../tools/catalog.ts";
import type { Session } from "./session.ts";

/** Each takes two of KV's writes, of which the free plan has 1,000 a day. */
const MAX_ROTATIONS_A_DAY = 10;

type Terms = Pick<KeyView, "id" | "scopes" | "expires_at" | "rate_limit">;

/** Only its own: even an equal key would be a second allowance, and one that outlives the first key's revocation. */
export function mayRotate({ key }: Session, other: Terms): boolean {
  return !key || key.id === other.id;
}

/** Whether it may revoke a key, or end that key's connections. A key handed to a contractor cannot stop the main one. */
export function mayEnd({ key }: Session, other: Terms): boolean {
  if (!key || key.id === other.id) return true;
  // It may have been rotated because it leaked.
  if (key.replaced_by) return false;
  const ours = key.rate_limit ?? DEFAULT_RATE_LIMIT;
  const theirs = other.rate_limit ?? DEFAULT_RATE_LIMIT;
  return (
    other.scopes.every((scope) => hasScope(key.scopes, scope)) &&
    (key.expires_at === null || (other.expires_at !== null && other.expires_at <= key.expires_at)) &&
    theirs.requests / theirs.seconds <= ours.requests / ours.seconds
  );
}

export function reaches({ scopes }: Pick<Terms, "scopes">, source: Pick<CredentialSource, "scopes">): boolean {
  return source.scopes.some((scope) => hasScope(scopes, scope));
}

/**
 * A credential serves every key of the builder, so whoever sets it decides whose account those keys' calls go to. A key
 * may do that only if it can use the source, and may end each working key that can.
 */
export function maySetCredential(session: Session, keys: readonly KeyView[], source: CredentialSource): boolean {
  const { key } = session;
  if (!key) return true;
  const affected = keys.filter((other) => other.status === "active" && reaches(other, source));
  return !key.replaced_by && reaches(key, source) && affected.every((other) => mayEnd(session, other));
}

/** What a charge bought is the paid tool's result, so it needs that tool's scope, and a charge that stands. */
export function maySeeSubject({ key }: Session, { status, tool, key_id }: ChargeView, catalog: Catalog): boolean {
  if (status === "voided") return false;
  const scope = catalog.declared("tools").find(({ item }) => item.name === tool)?.scope ?? "*";
  return !key || key.id === key_id || hasScope(key.scopes, scope);
}

/** A new key starts with a full allowance in each isolate, so rotating over and over would lift the rate limit. */
export async function assertRotationIsDue(db: D1Database, { builderId }: Session, key: KeyView): Promise<void> {
  const now = Date.now();
  const history = await selectRow<{ today: number; is_replacement: number; overlapping: string | null }>(
    db,
    sql`SELECT count(*) FILTER (WHERE new.created_at > ${isoTime(now - DAY_MS)}) AS today,
        count(*) FILTER (WHERE new.id = ${key.id}) AS is_replacement,
        max(old.prefix) FILTER (WHERE new.id = ${key.id} AND old.status = 'active' AND old.expires_at > ${isoTime(now)}) AS overlapping
      FROM api_keys old JOIN api_keys new ON new.id = old.replaced_by WHERE old.builder_id = ${builderId}`,
  );
  if (history?.overlapping) {
    throw new HttpError(409, `This key replaced ${history.overlapping}…, which still works. Revoke that one first.`);
  }
  const dueAt = Date.parse(key.created_at) + (key.rate_limit ?? DEFAULT_RATE_LIMIT).seconds * SECOND_MS;
  if (history?.is_replacement && dueAt > now) {
    const seconds = Math.ceil((dueAt - now) / SECOND_MS);
    throw new HttpError(429, `This key came from a recent rotation. It can be rotated again in ${seconds} s.`, {
      headers: { "Retry-After": String(seconds) },
    });
  }
  if ((history?.today ?? 0) >= MAX_ROTATIONS_A_DAY) {
    throw new HttpError(
      429,
      `You have rotated ${MAX_ROTATIONS_A_DAY} keys in a day, which is the limit. The operator can rotate more.`,
    );
  }
}
