// The tables that record who has access, what has ended and what is owed. A restore replaces any other table, but only
// adds to these, so that it can neither widen access nor lose money.
import { DEFAULT_RATE_LIMIT } from "../../builders/metering/bucket.ts";
import type { Settings } from "../../platform/settings.ts";
import { ALWAYS, Sql, sql } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import { retainedSince } from "../retention.ts";
import { COUNTS } from "./progress.ts";

export interface MergeRule {
  /** The columns that identify a row. */
  key: string[];
  /** Which of the backup's rows, as `b`, are considered. By default, all. */
  admit?: Sql;
  /** When the backup's version of a row, as `excluded`, replaces the gateway's. By default, never. */
  replace?: Sql;
  /** What these columns then become, instead of the backup's value. */
  combine?: Record<string, Sql>;
}

/** True unless this is another gateway than the backup's, or one that has lost its data. */
const KNOWS_BACKUP = sql`NOT (SELECT count FROM ${COUNTS} WHERE name = 'unknown')`;

/** Of the gateway's value and the backup's, where NULL is no limit. */
function lower(column: string): Sql {
  return new Sql(`coalesce(min(${column}, excluded.${column}), ${column}, excluded.${column})`);
}

function ownOrElseBackups(column: string): Sql {
  return new Sql(`coalesce(${column}, excluded.${column})`);
}

const KEY_HAS_ENDED = sql`(status != 'active' AND NOT removed)`;

/** Whether the gateway's scopes grant all that the backup's do. */
const SCOPES_COVER = sql`NOT EXISTS (SELECT 1 FROM json_each(excluded.scopes) asked WHERE NOT EXISTS (
  SELECT 1 FROM json_each(api_keys.scopes) held WHERE asked.value GLOB held.value))`;

function rateCovers({ requests, seconds }: { requests: number; seconds: number }): Sql {
  const size = (rule: Sql): Sql => sql`coalesce(${rule} ->> 'requests', ${requests})`;
  const pace = (rule: Sql): Sql => sql`1.0 * ${size(rule)} / coalesce(${rule} ->> 'seconds', ${seconds})`;
  const [ours, theirs] = [sql`rate_limit`, sql`excluded.rate_limit`];
  return sql`${size(theirs)} <= ${size(ours)} AND ${pace(theirs)} <= ${pace(ours)}`;
}

/** In the order that they are applied, since some ask what the gateway knew before a later one adds to it. */
export function mergeRules(settings: Settings): Map<string, MergeRule> {
  const budget = settings.MONTHLY_BUDGET_CENTS;
  const isStranger = sql`b.builder_id NOT IN (SELECT id FROM builders)`;
  const rules: Record<string, MergeRule> = {
    // Signing out, or using a link, deletes the row. So a known builder has only those that are still here.
    account_sessions: { key: ["id"], admit: isStranger },
    account_links: { key: ["hash"], admit: isStranger },
    builders: {
      key: ["id"],
      replace: ALWAYS,
      combine: {
        suspended: sql`max(suspended, excluded.suspended)`,
        monthly_budget_cents: sql`iif(coalesce(excluded.monthly_budget_cents, ${budget}) <= coalesce(monthly_budget_cents, ${budget}),
          excluded.monthly_budget_cents, monthly_budget_cents)`,
        billing: sql`iif(${KNOWS_BACKUP}, billing, excluded.billing)`,
        monthly_calls: lower("monthly_calls"),
        quota_reached_in: sql`nullif(max(coalesce(quota_reached_in, ''), coalesce(excluded.quota_reached_in, '')), '')`,
      },
    },
    api_keys: {
      key: ["hash"],
      replace: ALWAYS,
      combine: {
        id: sql`id`,
        status: sql`iif(${KEY_HAS_ENDED} AND (excluded.status != 'deleted' OR excluded.removed), status, excluded.status)`,
        removed: sql`NOT ${KEY_HAS_ENDED} AND excluded.removed`,
        expires_at: lower("expires_at"),
        scopes: sql`iif(${SCOPES_COVER}, excluded.scopes, scopes)`,
        rate_limit: sql`iif(${rateCovers(DEFAULT_RATE_LIMIT)}, excluded.rate_limit, rate_limit)`,
        revoked_at: ownOrElseBackups("revoked_at"),
        replaced_by: ownOrElseBackups("replaced_by"),
        last_used_at: ownOrElseBackups("last_used_at"),
        revision: sql`max(revision, excluded.revision)`,
        seeded: sql`max(seeded, excluded.seeded)`,
      },
    },
    access_requests: { key: ["id"], replace: sql`status = 'pending' AND excluded.status != 'pending'` },
    form_submissions: { key: ["id", "email"] },
    // A claim or a message that is missing here, and old enough, was finished and then pruned.
    key_claims: {
      key: ["key_id"],
      admit: sql`NOT (${KNOWS_BACKUP} AND b.sealed_key IS NOT NULL AND b.expires_at <= ${isoTime()})`,
      replace: sql`sealed_key IS NOT NULL AND excluded.sealed_key IS NULL`,
    },
    outbox: {
      key: ["id"],
      admit: sql`NOT (${KNOWS_BACKUP} AND b.payload IS NOT NULL AND b.created_at < ${retainedSince(settings, "OUTBOX_RETENTION_DAYS") ?? ""})`,
      replace: sql`payload IS NOT NULL AND excluded.payload IS NULL`,
    },
    // A hold, or a call that was running, is deleted when it is settled.
    holds: { key: ["charge_id", "call"], admit: sql`b.charge_id NOT IN (SELECT id FROM charges)` },
    idempotent_calls: { key: ["id"], admit: sql`b.state = 'done' OR NOT ${KNOWS_BACKUP}` },
    charge_digest: { key: ["builder_id", "tool", "status"], admit: sql`NOT ${KNOWS_BACKUP}` },
    charges: {
      key: ["id"],
      replace: sql`voided_at IS NULL AND (excluded.voided_at IS NOT NULL OR (hold IS NOT NULL AND excluded.hold IS NULL))`,
    },
    // A gateway that has taken payments keeps its own place in Stripe's events.
    ledger: {
      key: ["id"],
      replace: sql`NOT EXISTS (SELECT 1 FROM top_ups)`,
      combine: { origin: ownOrElseBackups("origin") },
    },
    credit_entries: { key: ["id"] },
    top_ups: { key: ["id"], replace: sql`status != 'paid' AND excluded.status = 'paid'` },
    stripe_reversals: { key: ["id"] },
    low_balance_marks: { key: ["builder_id"], admit: sql`NOT ${KNOWS_BACKUP}` },
    credit_alerts: { key: ["entry_id", "kind"], admit: sql`NOT ${KNOWS_BACKUP}` },
    // It also holds the console's sign-outs.
    audit_log: { key: ["created_at", "actor", "action", "subject", "details"] },
    lead_emails: { key: ["charge_id"] },
    lead_stops: { key: ["email"] },
    admin_secrets: { key: ["fingerprint"] },
    // So that every tag that an isolate may have cached under is invalidated at the end.
    cache_tags: { key: ["tag"] },
  };
  return new Map(Object.entries(rules));
}
