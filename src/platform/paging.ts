// Admin lists page newest first, by a table's `seq` column.
import * as z from "zod";
import { type Sql, selectRows, sql } from "./sql.ts";

export const pageQuery = z.object({
  cursor: z
    .string()
    .regex(/^\d{1,15}$/, "must be the next_cursor of an earlier page")
    .transform(Number)
    .optional(),
  limit: z.coerce.number().int().min(1).max(1000).default(100),
});
export type PageQuery = z.output<typeof pageQuery>;

export interface Page<Item> {
  items: Item[];
  next_cursor?: string;
}

/** `query` must select a `seq` column, which is left out of the items. */
export async function selectPage<Row>(db: D1Database, query: Sql, { cursor, limit }: PageQuery): Promise<Page<Row>> {
  const rows = await selectRows<Row & { seq: number }>(
    db,
    sql`SELECT * FROM (${query}) WHERE seq < ${cursor ?? Number.MAX_SAFE_INTEGER} ORDER BY seq DESC LIMIT ${limit + 1}`,
  );
  return {
    items: rows.slice(0, limit).map(({ seq: _seq, ...row }) => row as Row),
    next_cursor: rows.length > limit ? String(rows[limit - 1]?.seq) : undefined,
  };
}
