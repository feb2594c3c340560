import * as z from "zod";
import { sha256Hex } from "../../platform/digest.ts";
import { canonicalJson, type JsonObject } from "../../platform/json.ts";
import type { Sql } from "../../platform/sql.ts";
import { ToolError } from "../../tools/errors.ts";
import { MAX_RESULT_CHARACTERS } from "../../tools/result.ts";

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

export async function readPage(db: D1Database, query: Sql, { limit, cursor }: Paging): Promise<SqlResult> {
  const offset = cursor ? Number.parseInt(cursor, 10) : 0;
  if (cursor && !(/^\d{1,9}\./.test(cursor) && cursor === (await cursorAt(query, offset)))) {
    throw new ToolError(
      "This cursor is not from this query. Repeat the other arguments exactly, or start again without a cursor.",
    );
  }
  // As a subquery it can only read, so SQLite enforces what the declaration says.
  const next = query.values.length + 1;
  const { results } = await db
    .prepare(`SELECT * FROM (${query.text}) LIMIT ?${next} OFFSET ?${next + 1}`)
    .bind(...query.values, limit + 1, offset)
    .all<JsonObject>();
  const rows = fitting(results, limit);
  return { rows, next_cursor: rows.length < results.length ? await cursorAt(query, offset + rows.length) : undefined };
}

export async function write(db: D1Database, statement: Sql, maxRows: number): Promise<SqlResult> {
  const { results, meta } = await statement.on(db).all<JsonObject>();
  const rows = fitting(results, maxRows);
  const notice = `Every change was made, and rows holds the first ${rows.length} of ${results.length}.`;
  return { changes: meta.changes, rows, truncated: rows.length < results.length ? notice : undefined };
}

/** The checksum catches mistakes. It needs no secret, as a forged cursor only moves within the caller's own rows. */
async function cursorAt({ text, values }: Sql, offset: number): Promise<string> {
  return `${offset}.${(await sha256Hex(canonicalJson([text, values, offset]))).slice(0, 8)}`;
}

/** Ends a page early rather than let it be cut, which would lose its cursor. */
function fitting(results: readonly JsonObject[], limit: number): JsonObject[] {
  const rows: JsonObject[] = [];
  let room = MAX_ROW_CHARACTERS;
  for (const row of results.slice(0, limit).map(withBlobsAsText)) {
    room -= JSON.stringify(row).length + 1;
    if (room < 0) return rows.length > 0 ? rows : [shortened(row)];
    rows.push(row);
  }
  return rows;
}

/** D1 gives a BLOB as a list of numbers, and nothing else as a list. */
function withBlobsAsText(row: JsonObject): JsonObject {
  for (const [column, value] of Object.entries(row)) {
    if (Array.isArray(value)) row[column] = Uint8Array.from(value).toBase64();
  }
  return row;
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
  const fits = length === 0 || JSON.stringify(candidate).length <= MAX_ROW_CHARACTERS;
  return fits ? candidate : shortened(row, Math.floor(length * 0.8));
}
