// Moves the loaded rows into the gateway's tables.

import { dropRevokedKeysStatement } from "../../builders/access/decide.ts";
import { LOCAL_KEY } from "../../builders/keys/key-format.ts";
import { sha256Hex } from "../../platform/digest.ts";
import { HttpError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { Sql, selectRow, selectRows, sql, transact } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import type { RestorePlan } from "../backup/format.ts";
import {
  commaList,
  dataTables,
  describeTables,
  identifier,
  listTables,
  refersTo,
  SEQUENCES,
} from "../backup/schema.ts";
import { Counts } from "./counts.ts";
import { assertSameCurrency } from "./currency.ts";
import { protectKeptTables } from "./kept-tables.ts";
import { kvRecordStatements } from "./kv-records.ts";
import { mergeStatements } from "./merge.ts";
import { mergeRules } from "./merge-rules.ts";
import { advanceStatement, lostRace, type Progress, type Step, stagingTable } from "./progress.ts";
import { attachSnapshotsStatements } from "./sources.ts";
import { assertFits } from "./stage.ts";

/** A transaction must end within 30 s, so a longer table moves in steps of this size, if no foreign key ties it. */
const ROWS_PER_STEP = 50_000;
const BROKEN_RULE =
  /(NOT NULL|CHECK|UNIQUE) constraint failed: [^:]+|cannot store [^:]+|rows of (.+) refer to missing rows/;

/** One transaction replaces or merges every table, except the long ones that are left to `moveLongTable`. */
export async function swapTables({ db, settings }: Runtime, progress: Progress): Promise<void> {
  const { plan } = progress;
  const tables = await dataTables(db, await listTables(db));
  assertFits(plan, tables);

  await assertSameCurrency(db, plan, tables);

  const rules = mergeRules(settings);
  const indexOf = (name: string): number => plan.tables.findIndex((table) => table.name === name);
  const planned = tables.filter(({ name }) => indexOf(name) >= 0);
  const long = planned.filter(
    (table) =>
      (plan.tables[indexOf(table.name)]?.rows ?? 0) > ROWS_PER_STEP &&
      // Nothing else depends on how far the audit log has got.
      (!rules.has(table.name) || table.name === "audit_log") &&
      !tables.some((other) => refersTo(table, other) || refersTo(other, table)),
  );
  const swapped = planned.filter((table) => !long.includes(table));
  const replaced = swapped.filter(({ name }) => !rules.has(name));
  const merging = [...rules].flatMap(([name, rule]) =>
    swapped.filter((table) => table.name === name).flatMap((table) => mergeStatements(plan, table, rule)),
  );
  const kept = protectKeptTables(plan, tables, replaced);
  const localHash = await sha256Hex(LOCAL_KEY);
  const counts = new Counts(plan, tables, localHash);
  const restores = (name: string): boolean => indexOf(name) >= 0;
  const laterKeys = sql`status = 'active' AND NOT seeded AND hash NOT IN (SELECT hash FROM ${counts.staged("api_keys")})`;

  const statements = [
    sql`PRAGMA defer_foreign_keys = ON`,
    counts.beforeMerging(),
    ...kvRecordStatements(),
    ...kept.before,
    ...replaced.toReversed().map(({ name }) => sql`DELETE FROM ${identifier(name)}`),
    ...replaced.flatMap(({ name }) => (name === SEQUENCES ? [] : copyStatement(plan, indexOf(name)))),
    ...merging,
    ...kept.after,
    ...attachSnapshotsStatements(),
    // Last, since the inserts above have made counters of their own.
    ...(restores(SEQUENCES) ? [sql`DELETE FROM sqlite_sequence`, copyStatement(plan, indexOf(SEQUENCES))] : []),
    // Their rows stay, or a copy that lingers in KV would pass for a key that the operator put there.
    ...(restores("api_keys")
      ? [counts.removing(laterKeys), sql`UPDATE api_keys SET status = 'deleted', removed = 1 WHERE ${laterKeys}`]
      : []),
    // Isolates and Meters trust the highest revision that they have seen, even if D1 has since been lost.
    sql`UPDATE api_keys SET revision = max(revision + 1, ${Date.now()}), unsettled_since = ${isoTime()}`,
    sql`UPDATE api_keys SET status = 'deleted' WHERE hash = ${localHash} AND ${!settings.LOCAL_DEV}`,
    ...(restores("outbox") ? [dropRevokedKeysStatement()] : []),
    // Budgets must follow the ledger, which now has both the gateway's charges and the backup's.
    sql`UPDATE monthly_spend SET cents = 0`,
    sql`INSERT OR REPLACE INTO monthly_spend (builder_id, month, cents)
      SELECT builder_id, month, sum(amount_cents) FROM charges WHERE voided_at IS NULL AND hold IS NULL GROUP BY builder_id, month`,
    sql`DELETE FROM credit_totals`,
    sql`INSERT INTO credit_totals (builder_id, kind, cents)
      SELECT builder_id, kind, sum(amount_cents) FROM credit_entries GROUP BY builder_id, kind`,
    ...counts.afterMerging(),
    ...tables
      .filter((table) =>
        swapped.some((changed) => (changed === table ? table.foreignKeys.length > 0 : refersTo(table, changed))),
      )
      .map(({ name }) => orphanCheck(name)),
  ];
  const next = stepFor(long.map(({ name }) => indexOf(name)));
  await commitWithoutTriggers(db, progress, next, statements).catch((error: unknown) => {
    const [cause, , orphaned] = BROKEN_RULE.exec(String(error)) ?? [];
    if (!cause || lostRace(error)) throw error;
    const problem =
      orphaned && !restores(orphaned)
        ? `The table ${orphaned} is left as it is, but has rows that refer to rows which the backup lacks. Restore it too, or also skip the tables that it refers to.`
        : `The backup breaks a rule of this gateway's schema (${cause}).`;
    throw new HttpError(409, `${problem} The data is unchanged.`);
  });
}

/** Does the next piece of emptying, then of filling, the first of the long tables. */
export async function moveLongTable(
  { db, settings }: Runtime,
  progress: Progress,
  { phase, tables }: Extract<Step, { tables: number[] }>,
): Promise<void> {
  const [index = 0, ...later] = tables;
  const name = progress.plan.tables[index]?.name ?? "";
  const source = phase === "emptying" ? identifier(name) : stagingTable(index);
  const rule = mergeRules(settings).get(name);
  if ((rule && phase === "emptying") || !(await selectRow(db, sql`SELECT 1 FROM ${source} LIMIT 1`))) {
    await transact(db, [
      advanceStatement(progress, phase === "emptying" ? { phase: "filling", tables } : stepFor(later)),
    ]);
    return;
  }
  const [table] = await describeTables(
    db,
    (await listTables(db)).filter((entry) => entry.name === name),
  );
  const key = phase === "emptying" && table ? commaList(table.key.map(identifier)) : sql`rowid`;
  const piece = sql`ORDER BY ${key} LIMIT ${ROWS_PER_STEP}`;
  const { plan } = progress;
  const filling = rule && table ? mergeStatements(plan, table, rule, piece) : [copyStatement(plan, index, piece)];
  await commitWithoutTriggers(db, progress, { phase, tables }, [
    ...(phase === "filling" ? filling : []),
    sql`DELETE FROM ${source} WHERE (${key}) IN (SELECT ${key} FROM ${source} ${piece})`,
  ]);
}

export async function rebuildStatements(db: D1Database): Promise<Sql[]> {
  const derived = (await listTables(db)).filter(({ kind }) => kind === "derived").map(({ name }) => identifier(name));
  return derived.map((index) => sql`INSERT INTO ${index} (${index}) VALUES ('rebuild')`);
}

function stepFor(longTables: number[]): Step {
  return longTables.length > 0 ? { phase: "emptying", tables: longTables } : { phase: "keys" };
}

/** The backup wins over a row in its way: one that changed place during the backup, or that a request has just added. */
function copyStatement(plan: RestorePlan, index: number, piece: Sql = sql`ORDER BY rowid`): Sql {
  const { name = "", columns = [] } = plan.tables[index] ?? {};
  return sql`INSERT OR REPLACE INTO ${identifier(name)} (${commaList(columns.map(identifier))})
    SELECT * FROM ${stagingTable(index)} ${piece}`;
}

/**
 * Left to the commit, a broken foreign key resets the database and names no table. SQL has no statement that raises an
 * error, but a bad JSON path is quoted in one.
 */
function orphanCheck(table: string): Sql {
  return sql`SELECT json_extract('{}', 'rows of ' || "table" || ' refer to missing rows') FROM pragma_foreign_key_check(${table})`;
}

export async function assertLoaded(db: D1Database, plan: RestorePlan): Promise<void> {
  const counts = await db.batch<{ loaded: number | null }>(
    plan.tables.map((_, index) => sql`SELECT max(rowid) AS loaded FROM ${stagingTable(index)}`.on(db)),
  );
  plan.tables.forEach(({ name, rows }, index) => {
    const loaded = counts[index]?.results[0]?.loaded ?? 0;
    if (loaded !== rows)
      throw new HttpError(409, `${loaded} rows of ${name} have been loaded, and the backup has ${rows}.`);
  });
}

/** The backup already holds what the triggers wrote. They are gone only inside the transaction. */
async function commitWithoutTriggers(db: D1Database, from: Progress, to: Step, statements: Sql[]): Promise<void> {
  const triggers = await selectRows<{ name: string; sql: string }>(
    db,
    sql`SELECT name, sql FROM sqlite_master WHERE type = 'trigger' ORDER BY rowid`,
  );
  await transact(db, [
    advanceStatement(from, to),
    ...triggers.map(({ name }) => sql`DROP TRIGGER ${identifier(name)}`),
    ...statements,
    ...triggers.map((trigger) => new Sql(trigger.sql)),
  ]);
}
