// What a restore kept ended, found by comparing the backup's rows, as `b`, with the merged tables.
import { type Sql, selectRows, sql } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import type { KeptEnded, RestoreOutcome, RestorePlan } from "../backup/format.ts";
import { identifier, type Table } from "../backup/schema.ts";
import { stagedRows } from "./merge.ts";
import { COUNTS } from "./progress.ts";

type Name = keyof KeptEnded | "unknown" | "removed_keys" | "kept_charges";

export class Counts {
  readonly #plan: RestorePlan;
  readonly #tables: readonly Table[];
  /** Every developer's machine has this key, so it says nothing about which gateway this is. */
  readonly #localHash: string;

  constructor(plan: RestorePlan, tables: readonly Table[], localHash: string) {
    this.#plan = plan;
    this.#tables = tables;
    this.#localHash = localHash;
  }

  staged(name: string): Sql {
    const table = this.#tables.find((candidate) => candidate.name === name);
    if (!table) throw new Error(`D1_ERROR: no such table: ${name}`);
    return stagedRows(this.#plan, table, sql``);
  }

  /** A gateway never drops a key's row, so one that lacks any of the backup's has not seen all that happened since. */
  beforeMerging(): Sql {
    return record(
      "unknown",
      sql`SELECT NOT EXISTS (SELECT 1 FROM api_keys WHERE hash != ${this.#localHash}) OR EXISTS (
        SELECT 1 FROM ${this.staged("api_keys")} b WHERE b.hash != ${this.#localHash}
          AND NOT EXISTS (SELECT 1 FROM api_keys WHERE hash = b.hash))`,
    );
  }

  removing(where: Sql): Sql {
    return record(
      "removed_keys",
      sql`SELECT count(*) FROM api_keys WHERE ${where} AND coalesce(expires_at > ${isoTime()}, 1)`,
    );
  }

  afterMerging(): Sql[] {
    const unexpired = sql`b.expires_at > ${isoTime()}`;
    const noLonger = (table: string, was: Sql, still: Sql): Sql =>
      sql`SELECT count(*) FROM ${this.staged(table)} b WHERE ${was} AND NOT EXISTS (SELECT 1 FROM ${identifier(table)} WHERE ${still})`;
    const keyTerms = sql`hash = b.hash AND (status != 'active' OR (scopes = b.scopes AND rate_limit IS b.rate_limit))`;
    const limits = sql`id = b.id AND monthly_budget_cents IS b.monthly_budget_cents AND monthly_calls IS b.monthly_calls`;
    const restoresLedger = this.#plan.tables.some(({ name }) => name === "charges");
    return [
      record(
        "narrowed_terms",
        sql`SELECT (${noLonger("api_keys", sql`1`, keyTerms)}) + (${noLonger("builders", sql`1`, limits)})`,
      ),
      record("suspended_builders", noLonger("builders", sql`NOT b.suspended`, sql`id = b.id AND NOT suspended`)),
      record(
        "decided_requests",
        noLonger("access_requests", sql`b.status = 'pending' AND ${unexpired}`, sql`id = b.id AND status = 'pending'`),
      ),
      record(
        "claim_links",
        noLonger(
          "key_claims",
          sql`b.sealed_key IS NOT NULL AND ${unexpired}`,
          sql`key_id = b.key_id AND sealed_key IS NOT NULL`,
        ),
      ),
      record("sessions", noLonger("account_sessions", unexpired, sql`id = b.id`)),
      record("sign_in_links", noLonger("account_links", unexpired, sql`hash = b.hash`)),
      record("messages", noLonger("outbox", sql`b.payload IS NOT NULL`, sql`id = b.id AND payload IS NOT NULL`)),
      record(
        "kept_charges",
        sql`SELECT iif(${restoresLedger}, (SELECT count(*) FROM charges) - (SELECT count(*) FROM ${this.staged("charges")}), 0)`,
      ),
    ];
  }

  /** Keys are counted last, as KV or a Meter may know of an ending that D1 did not. */
  async report(db: D1Database): Promise<Omit<RestoreOutcome, "revived_keys" | "local_key_disabled">> {
    const rows = await selectRows<{ name: Name; count: number }>(
      db,
      sql`SELECT name, count FROM ${COUNTS} UNION ALL
        SELECT 'keys', count(*) FROM ${this.staged("api_keys")} b CROSS JOIN api_keys k ON k.hash = b.hash
        WHERE b.status = 'active' AND coalesce(b.expires_at > ${isoTime()}, 1) AND b.hash != ${this.#localHash}
          AND (k.status != 'active' OR k.expires_at IS NOT b.expires_at)`,
    );
    const count = (name: Name): number => rows.find((row) => row.name === name)?.count ?? 0;
    return {
      kept_ended: {
        keys: count("keys"),
        narrowed_terms: count("narrowed_terms"),
        suspended_builders: count("suspended_builders"),
        decided_requests: count("decided_requests"),
        claim_links: count("claim_links"),
        sessions: count("sessions"),
        sign_in_links: count("sign_in_links"),
        messages: count("messages"),
      },
      later_revocations_unknown: count("unknown") > 0,
      removed_keys: count("removed_keys"),
      kept_charges: Math.max(0, count("kept_charges")),
    };
  }
}

function record(name: Name, query: Sql): Sql {
  return sql`INSERT INTO ${COUNTS} VALUES (${name}, (${query}))`;
}
