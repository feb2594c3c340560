import * as z from "zod";
import { sha256Hex } from "../../platform/digest.ts";
import { canonicalJson, type JsonObject, LargeInteger, stringifyJson } from "../../platform/json.ts";
import { Sql } from "../../platform/sql.ts";
import { BIGINT_FORMAT } from "../../tools/coerce.ts";
import { ToolError } from "../../tools/errors.ts";
import { jsonSchemaOf } from "../../tools/large-integers.ts";
import { MAX_RESULT_CHARACTERS } from "../../tools/result.ts";
import type { BoundStatement } from "./binding.ts";
import { selectExactly, type Written } from "./exact-integers.ts";

/** Leaves room for the cursor or the notice beside the rows. */
const MAX_ROW_CHARACTERS = MAX_RESULT_CHARACTERS - 500;

export interface SqlResult<Row = JsonObject> {
  rows: Row[];
  next_cursor?: string;
  changes?: number;
  truncated?: string;
}

interface Paging {
  limit: number;
  cursor?: string;
}

export function resultSchema(row: z.ZodObject, writes: boolean): z.ZodType<SqlResult, SqlResult> {
  const rows = z.array(row);
  return writes
    ? z.object({ changes: z.int(), rows, truncated: z.string().optional() })
    : z.object({ rows, next_cursor: z.string().optional() });
}

export async function readPage(
  db: D1Database,
  query: BoundStatement,
  { limit, cursor }: Paging,
  mapColumn: ColumnMapper,
): Promise<SqlResult> {
  const offset = cursor ? Number.parseInt(cursor, 10) : 0;
  if (cursor && !(/^\d{1,9}\./.test(cursor) && cursor === (await cursorAt(query, offset)))) {
    throw new ToolError(
      "This cursor is not from this query. Repeat the other arguments exactly, or start again without a cursor.",
    );
  }
  // As a subquery it can only read, so SQLite enforces what the declaration says.
  const next = query.values.length + 1;
  const page = `SELECT * FROM (${query.render()}) LIMIT ?${next} OFFSET ?${next + 1}`;
  const results = await selectExactly(db, new Sql(page, [...query.values, limit + 1, offset]));
  const rows = fitting(results, limit, query, mapColumn);
  return { rows, next_cursor: rows.length < results.length ? await cursorAt(query, offset + rows.length) : undefined };
}

export function writeResult(
  { changes, results }: Written,
  maxRows: number,
  statement: BoundStatement,
  mapColumn: ColumnMapper,
): SqlResult {
  const rows = fitting(results, maxRows, statement, mapColumn);
  const notice = `Every change was made, and rows holds the first ${rows.length} of ${results.length}.`;
  return { changes, rows, truncated: rows.length < results.length ? notice : undefined };
}

/** Gives a column's value the form that the tool's `row` takes. */
export type ColumnMapper = (column: string, value: unknown) => unknown;

/** A large integer goes as text, which no client rounds, unless `row` declares a number. */
export function columnMapperFor(row: z.ZodObject | undefined): ColumnMapper {
  const listed = row ? jsonSchemaOf(row, "input", BIGINT_FORMAT).properties : undefined;
  const declaring = (mark: RegExp): Set<string> =>
    new Set(
      Object.entries(Object(listed)).flatMap(([name, field]) => (mark.test(JSON.stringify(field)) ? [name] : [])),
    );
  const [bigints, numbers] = [declaring(new RegExp(BIGINT_FORMAT)), declaring(/"type":(\[[^\]]*)?"(integer|number)"/)];
  return (column, value) => {
    // D1 gives a BLOB as a list of numbers, and nothing else as a list.
    if (Array.isArray(value)) return Uint8Array.from(value).toBase64();
    const isLarge = value instanceof LargeInteger;
    if (bigints.has(column) && (isLarge || Number.isSafeInteger(value))) return BigInt(String(value));
    return isLarge && !numbers.has(column) ? value.digits : value;
  };
}

/** The checksum catches mistakes. It needs no secret, as a forged cursor only moves within the caller's own rows. */
async function cursorAt({ statement: { text }, values }: BoundStatement, offset: number): Promise<string> {
  return `${offset}.${(await sha256Hex(canonicalJson([text, values, offset]))).slice(0, 8)}`;
}

/** Ends a page early rather than let it be cut, which would lose its cursor. */
function fitting(
  results: readonly JsonObject[],
  limit: number,
  statement: BoundStatement,
  mapColumn: ColumnMapper,
): JsonObject[] {
  const rows: JsonObject[] = [];
  let room = MAX_ROW_CHARACTERS;
  for (const result of results.slice(0, limit)) {
    const cells = Object.entries(result).map(([column, value]) => [statement.nameOf(column), mapColumn(column, value)]);
    const row: JsonObject = Object.fromEntries(cells);
    room -= stringifyJson(row).length + 1;
    if (room < 0) return rows.length > 0 ? rows : [shortened(row)];
    rows.push(row);
  }
  return rows;
}

/** A row that is too large by itself must not block the rows after it. */
function shortened(row: JsonObject, length = MAX_ROW_CHARACTERS): JsonObject {
  const cut = Object.entries(row).map(([column, value]) => [
    column,
    typeof value === "string" && value.length > length
      ? `${value.slice(0, length).toWellFormed()} [truncated: the first ${length} of ${value.length} characters]`
      : value,
  ]);
  const candidate = Object.fromEntries(cut);
  const fits = length === 0 || stringifyJson(candidate).length <= MAX_ROW_CHARACTERS;
  return fits ? candidate : shortened(row, Math.floor(length * 0.8));
}
