import { HttpError } from "../../platform/errors.ts";
import { Sql, sql } from "../../platform/sql.ts";
import { MAX_PAGE_ROWS, type PageCursor, type StoredValue } from "./format.ts";
import { commaList, identifier, type Table } from "./schema.ts";
import { mayBeDamaged, type TaggedValue, tagged, textAsBytes, toStored, tupleOf } from "./values.ts";

/** A page ends with the row that takes it past this size. Small, as the free plan gives a request 10 ms of CPU. */
const PAGE_BYTES = 128 * 1024;
const BYTES_BESIDE_A_VALUE = 8;

export interface RowPage {
  rows: StoredValue[][];
  next_cursor?: PageCursor;
}

/** Pages by key, not by position, so a row that is there throughout is read exactly once whatever else changes. */
export async function readPage(db: D1Database, table: Table, cursor?: PageCursor): Promise<RowPage> {
  if (cursor && cursor.after.length !== table.key.length) {
    throw new HttpError(400, "cursor: must be the next_cursor of this table's previous page");
  }
  const after = tupleOf(cursor?.after ?? []);
  const key = commaList(table.key.map(identifier));
  const columns = table.columns.map(identifier);
  const remaining = cursor ? sql`WHERE (${key}) > ${new Sql(after.text)}` : sql``;
  const first = (count: number): Sql =>
    sql`FROM ${identifier(table.name)} ${remaining} ORDER BY ${key} LIMIT ${new Sql(String(count))}`;
  const prepare = ({ text }: Sql): D1PreparedStatement => db.prepare(text).bind(...after.values);

  const fitting = await prepare(
    sql`SELECT count(*) AS fitting FROM (SELECT sum(size) OVER (ROWS UNBOUNDED PRECEDING) AS total
      FROM (SELECT ${sumOf(columns.map(sizeOf))} AS size ${first((cursor?.rows ?? MAX_PAGE_ROWS) - 1)}))
      WHERE total <= ${new Sql(String(PAGE_BYTES))}`,
  ).first<number>("fitting");
  const limit = (fitting ?? 0) + 1;

  const select = (expressions: Sql[]): Sql =>
    sql`SELECT ${commaList(expressions.map((expression, index) => sql`${expression} AS ${new Sql(`_v${index}`)}`))} ${first(limit)}`;
  const read = async (queries: Sql[]): Promise<TaggedValue[][][]> =>
    (await db.batch<Record<string, TaggedValue>>(queries.map(prepare))).map(({ results }) =>
      results.map(Object.values),
    );

  const queries = [select(columns.map(tagged)), select(table.key.map(identifier).map(tagged))];
  const firstReading = await read(queries);
  const [rows = [], keys = [], rowBytes = [], keyBytes = []] = firstReading[0]?.some((row) => row.some(mayBeDamaged))
    ? await read([...queries, select(columns.map(textAsBytes)), select(table.key.map(identifier).map(textAsBytes))])
    : firstReading;
  const lastKey = keys[limit - 1]?.map((value, column) => toStored(value, keyBytes[limit - 1]?.[column]));
  return {
    rows: rows.map((row, index) => row.map((value, column) => toStored(value, rowBytes[index]?.[column]))),
    // Measuring only a little past the last page's length keeps a table of large rows from being read many times over.
    next_cursor: lastKey && { after: lastKey, rows: Math.min(MAX_PAGE_ROWS, 2 * limit) },
  };
}

function sizeOf(column: Sql): Sql {
  return sql`(coalesce(length(CAST(${column} AS BLOB)), 0) + ${new Sql(String(BYTES_BESIDE_A_VALUE))})`;
}

/** Adds by halves, since D1 limits how deep an expression may be. */
function sumOf(terms: readonly Sql[]): Sql {
  if (terms.length <= 1) return terms[0] ?? sql`0`;
  const half = Math.ceil(terms.length / 2);
  return sql`(${sumOf(terms.slice(0, half))} + ${sumOf(terms.slice(half))})`;
}
