// Keys as D1 holds them. D1 is the record; see publish.ts for the copy in KV.
import { randomHex, randomId, sha256Hex } from "../../platform/digest.ts";
import { ALWAYS, type Sql, selectRows, sql } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import { KEY_PREFIX, visiblePrefix } from "./key-format.ts";
import type { KeyRecord, RateLimitRule } from "./key-record.ts";

export interface KeyOptions {
  email: string;
  name: string;
  scopes?: string[];
  expires_at?: string | null;
  rate_limit?: RateLimitRule | null;
}

/** Made by the gateway, or put into KV by the operator. */
export type KeyOrigin = "issued" | "seeded";

export function generateKey(): string {
  return KEY_PREFIX + randomHex(16);
}

/** The record for a key that is not stored yet. */
export async function draftRecord(key: string, options: KeyOptions): Promise<KeyRecord> {
  return {
    id: randomId("key"),
    hash: await sha256Hex(key),
    prefix: visiblePrefix(key),
    revision: 1,
    status: "active",
    scopes: options.scopes ?? ["*"],
    expires_at: options.expires_at ?? null,
    rate_limit: options.rate_limit ?? null,
    created_at: isoTime(),
    builder_id: await builderIdOf(options.email),
    email: options.email,
    name: options.name,
    suspended: false,
    monthly_calls: null,
    quota_reached_in: null,
  };
}

/** Follows from the address, so that a record can be drafted without asking D1 whether the builder is new. */
async function builderIdOf(email: string): Promise<string> {
  return `bld_${(await sha256Hex(email)).slice(0, 24)}`;
}

/** Stores a key, and its builder if they are new. Rows that exist already are left as they are. */
export function insertKeyStatements(record: KeyRecord, onlyIf: Sql = ALWAYS, origin: KeyOrigin = "seeded"): Sql[] {
  return [
    sql`INSERT INTO builders (id, email, name, suspended, monthly_calls, created_at)
      SELECT ${record.builder_id}, ${record.email}, ${record.name}, ${record.suspended}, ${record.monthly_calls}, ${record.created_at}
      WHERE ${onlyIf} ON CONFLICT DO NOTHING`,
    sql`INSERT INTO api_keys (id, builder_id, hash, prefix, revision, status, scopes, expires_at, rate_limit, lineage, seeded, created_at, unsettled_since)
      SELECT ${record.id}, ${record.builder_id}, ${record.hash}, ${record.prefix}, ${record.revision}, ${record.status},
        ${JSON.stringify(record.scopes)}, ${record.expires_at}, ${record.rate_limit && JSON.stringify(record.rate_limit)},
        ${record.lineage}, ${origin === "seeded"}, ${record.created_at}, ${isoTime()}
      WHERE ${onlyIf} ON CONFLICT DO NOTHING`,
  ];
}

/** A key that was seeded only in KV gets its rows once something in D1 has to refer to it. */
export function adoptKeyStatements(record: KeyRecord): Sql[] {
  return insertKeyStatements(record, sql`NOT EXISTS (SELECT 1 FROM api_keys WHERE hash = ${record.hash})`);
}

/** Belongs in every UPDATE that changes what a key's record says. */
export function markChanged(): Sql {
  return sql`revision = revision + 1, unsettled_since = ${isoTime()}`;
}

/** True in SQL while the key may be used. Billing asks D1, since KV may be a minute behind. */
export function keyIsUsable(hash: string | Sql): Sql {
  return sql`EXISTS (SELECT 1 FROM api_keys k JOIN builders b ON b.id = k.builder_id
    WHERE k.hash = ${hash} AND k.status = 'active' AND NOT b.suspended AND (k.expires_at IS NULL OR k.expires_at > ${isoTime()}))`;
}

export interface KeyRow extends Omit<KeyRecord, "scopes" | "rate_limit" | "lineage" | "suspended"> {
  scopes: string;
  rate_limit: string | null;
  lineage: string | null;
  suspended: number;
  last_used_at: string | null;
  revoked_at: string | null;
  replaced_by: string | null;
  unsettled_since: string | null;
  seeded: number;
  removed: number;
}

/** In `where`, `k` is the key and `b` its builder. */
export function keyRowsQuery(where: Sql): Sql {
  return sql`SELECT k.*, b.email, b.name, b.suspended, b.monthly_calls, b.quota_reached_in
    FROM api_keys k JOIN builders b ON b.id = k.builder_id WHERE ${where}`;
}

export function selectKeyRows(db: D1Database, where: Sql): Promise<KeyRow[]> {
  return selectRows<KeyRow>(db, keyRowsQuery(where));
}

export function toRecord(row: KeyRow): KeyRecord {
  return {
    id: row.id,
    hash: row.hash,
    prefix: row.prefix,
    revision: row.revision,
    status: row.status,
    scopes: JSON.parse(row.scopes),
    expires_at: row.expires_at,
    rate_limit: JSON.parse(row.rate_limit ?? "null"),
    ...(row.lineage && { lineage: row.lineage }),
    created_at: row.created_at,
    builder_id: row.builder_id,
    email: row.email,
    name: row.name,
    suspended: row.suspended === 1,
    monthly_calls: row.monthly_calls,
    quota_reached_in: row.quota_reached_in,
  };
}
