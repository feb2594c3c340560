// D1 hands every INTEGER over as a number, rounded beyond ±(2^53 − 1). Only as text do its digits survive.

import { type JsonObject, LargeInteger } from "../../platform/json.ts";
import { type Isolate, isolateLocal } from "../../platform/runtime.ts";
import { quotedName, Sql, selectRows } from "../../platform/sql.ts";
import type { BoundStatement } from "./binding.ts";
import type { Returning, Statement } from "./statement.ts";

const SAFE = `BETWEEN ${Number.MIN_SAFE_INTEGER} AND ${Number.MAX_SAFE_INTEGER}`;
const COPIES = "edgewicket_digits";
/** No text of a user's starts with it, so it tells an integer's digits from a TEXT in the same column. */
const MARK = "\u0001integer:";
/** Within D1's limit on a function's arguments. */
const COPIES_PER_GROUP = 25;

/** A REAL of this size looks the same, and is exact. */
function mayBeRounded(value: unknown): value is number {
  return typeof value === "number" && !Number.isSafeInteger(value) && Number.isInteger(value);
}

/** Reads a second time only if the first result may have been rounded. */
export async function selectExactly(db: D1Database, query: Sql): Promise<JsonObject[]> {
  const rows = await selectRows<JsonObject>(db, query);
  if (!rows.some((row) => Object.values(row).some(mayBeRounded))) return rows;
  const columns = Object.keys(rows[0] ?? {})
    .map(quotedName)
    .map(
      (name) => `iif(typeof(${name}) = 'integer' AND ${name} NOT ${SAFE}, '${MARK}' || ${name}, ${name}) AS ${name}`,
    );
  const again = await selectRows<JsonObject>(
    db,
    new Sql(`SELECT ${columns.join()} FROM (${query.text})`, query.values),
  );
  for (const row of again) {
    for (const [column, value] of Object.entries(row)) {
      if (typeof value === "string" && value.startsWith(MARK)) row[column] = new LargeInteger(value.slice(MARK.length));
    }
  }
  return again;
}

export interface Written {
  changes: number;
  results: JsonObject[];
  /** A column whose digits could not be had. The results must then not be used. */
  rounded?: string;
}

/** What `RETURNING *` stands for. */
const tableColumns = isolateLocal(() => new WeakMap<Statement, string[]>());

/** A write cannot be run again, so it returns one more column, with a copy as text of each number that is that large. */
export async function writeExactly(isolate: Isolate, db: D1Database, bound: BoundStatement): Promise<Written> {
  const { statement, values } = bound;
  const { tokens, returning } = statement;
  const run = (text: string): Promise<D1Result<JsonObject>> => new Sql(text, values).on(db).all<JsonObject>();
  if (!returning) return { changes: (await run(bound.render())).meta.changes, results: [] };

  const columns = await expanded(isolate, db, statement, returning);
  const copies = copiesOf(columns.map((column) => bound.render(column.tokens)));
  const [head, tail] = [tokens.slice(0, returning.end), tokens.slice(returning.end)];
  const { results, meta } = await run(`${bound.render(head)}, ${copies} AS ${COPIES} ${bound.render(tail)}`).catch(
    (error: unknown) => {
      // SQLite refused to prepare it, so nothing has run.
      if (!/(syntax error|no such column|too many columns).*SQLITE_ERROR/s.test(String(error))) throw error;
      tableColumns(isolate).delete(statement);
      return run(bound.render());
    },
  );
  const names = columns.map(({ name }) => name?.toLowerCase());
  const rounded = results.map((row) => restoreDigits(row, names)).find((column) => column !== undefined);
  // The table may have gained the column since it was looked at.
  if (rounded !== undefined) tableColumns(isolate).delete(statement);
  return { changes: meta.changes, results, rounded };
}

async function expanded(
  isolate: Isolate,
  db: D1Database,
  statement: Statement,
  { table, columns }: Returning,
): Promise<Returning["columns"]> {
  const isStar = ({ tokens }: { tokens: string[] }): boolean => tokens.join() === "*";
  if (!columns.some(isStar)) return columns;
  let names = tableColumns(isolate).get(statement);
  if (!names) {
    // If this fails, the write itself says why.
    const header = db.prepare(`SELECT * FROM ${table} LIMIT 0`).raw({ columnNames: true });
    [names] = await header.catch(() => []);
    if (names) tableColumns(isolate).set(statement, names);
  }
  const all = (names ?? []).map((name) => ({ tokens: [quotedName(name)], name }));
  return columns.flatMap((column) => (isStar(column) ? all : [column]));
}

function copiesOf(expressions: readonly string[]): string {
  const copies = expressions.map(
    (value) => `iif(typeof(${value}) IN ('integer', 'real') AND (${value}) NOT ${SAFE}, quote(${value}), NULL)`,
  );
  const groups = Map.groupBy(copies, (_, index) => Math.floor(index / COPIES_PER_GROUP));
  return `json_array(${[...groups.values()].map((group) => `json_array(${group.join()})`).join()})`;
}

/** Takes the copies out of the row and puts them to use. Returns a column that they do not account for. */
function restoreDigits(row: JsonObject, names: readonly (string | undefined)[]): string | undefined {
  const text = row[COPIES];
  delete row[COPIES];
  for (const [column, value] of Object.entries(row)) {
    if (!mayBeRounded(value)) continue;
    const copies: (string | null)[] = typeof text === "string" ? JSON.parse(text).flat() : [];
    const at = names.lastIndexOf(column.toLowerCase());
    // An expression's column has no name to go by, and `rowid` comes back under another.
    const candidates = at >= 0 ? [copies[at]] : copies.filter((_, index) => !isNameIn(row, names[index]));
    const [copy, ...others] = new Set(candidates.filter((candidate) => candidate && Number(candidate) === value));
    if (!copy || others.length > 0) return column;
    if (/^-?\d+$/.test(copy)) row[column] = new LargeInteger(copy);
  }
  return undefined;
}

function isNameIn(row: JsonObject, name: string | undefined): boolean {
  return Object.keys(row).some((column) => column.toLowerCase() === name);
}
