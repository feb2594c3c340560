// A restore's progress is kept in D1, and each step commits together with its record, so any step can be repeated.
import * as z from "zod";
import { HttpError } from "../../platform/errors.ts";
import { Sql, selectRow, sql } from "../../platform/sql.ts";
import { restorePlan } from "../backup/format.ts";
import { identifier, tableNames, WORK_PREFIX } from "../backup/schema.ts";

const STATE = identifier(WORK_PREFIX);
const COUNTS_NAME = `${WORK_PREFIX}_counts`;
/** What the swap counted, for the report. */
export const COUNTS: Sql = identifier(COUNTS_NAME);
/** The records in KV that know more than D1 did. */
export const KV_RECORDS: Sql = identifier(`${WORK_PREFIX}_kv`);

/** Holds the rows of the plan's table at `index` until they are moved into place. */
export function stagingTable(index: number): Sql {
  return identifier(`${WORK_PREFIX}_${index}`);
}

/** A staging table's columns have no type, so that each keeps its values as they are given. */
export function stagedColumn(position: number): Sql {
  return new Sql(`c${position}`);
}

/** In the order that they happen. The gateway's own tables are untouched while it is `loading`. */
const step = z.discriminatedUnion("phase", [
  // Once the pages are in, the cursor says how far KV has been read.
  z.object({ phase: z.literal("loading"), pages: z.int(), cursor: z.string().optional() }),
  z.object({ phase: z.enum(["emptying", "filling"]), tables: z.array(z.int()) }),
  z.object({ phase: z.enum(["keys", "caches"]), cursor: z.string().optional() }),
]);
export type Step = z.output<typeof step>;

const progress = z.object({ plan: restorePlan, step, turn: z.int() });
export type Progress = z.output<typeof progress>;

export async function currentProgress(db: D1Database): Promise<Progress | undefined> {
  // A restore that 0.1.0 began has no such table, and starts again.
  if (!(await tableNames(db)).includes(COUNTS_NAME)) return undefined;
  const row = await selectRow<{ plan: string; step: string; turn: number }>(db, sql`SELECT * FROM ${STATE}`);
  return row && progress.parse({ ...row, plan: JSON.parse(row.plan), step: JSON.parse(row.step) });
}

export async function progressOf(db: D1Database, id: string): Promise<Progress> {
  const current = await currentProgress(db);
  if (current?.plan.id === id) return current;
  throw new HttpError(409, "This restore is no longer under way: it has finished, or another has taken its place.");
}

export function startStatements(plan: Progress["plan"]): Sql[] {
  const first: Step = { phase: "loading", pages: 0 };
  return [
    sql`CREATE TABLE ${STATE} (plan TEXT NOT NULL, step TEXT NOT NULL, turn INTEGER NOT NULL)`,
    sql`INSERT INTO ${STATE} VALUES (${JSON.stringify(plan)}, ${JSON.stringify(first)}, 0)`,
    sql`CREATE TABLE ${COUNTS} (name TEXT PRIMARY KEY, count INTEGER NOT NULL)`,
    sql`CREATE TABLE ${KV_RECORDS} (hash TEXT PRIMARY KEY, record TEXT NOT NULL, issued INTEGER NOT NULL)`,
  ];
}

/** Fails, and takes its transaction with it, if another request has moved on from `from` in the meantime. */
export function advanceStatement(from: Progress, to: Step): Sql {
  return sql`UPDATE ${STATE} SET step = ${JSON.stringify(to)},
    turn = iif(turn = ${from.turn} AND json_extract(plan, '$.id') = ${from.plan.id}, turn + 1, NULL)`;
}

export function lostRace(error: unknown): boolean {
  return String(error).includes(`${WORK_PREFIX}.turn`);
}

export async function cleanUpStatements(db: D1Database): Promise<Sql[]> {
  const work = (await tableNames(db)).filter((name) => name.startsWith(WORK_PREFIX));
  return work.map((name) => sql`DROP TABLE IF EXISTS ${identifier(name)}`);
}
