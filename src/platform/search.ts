import * as z from "zod";
import { type Sql, sql } from "./sql.ts";

export const searchText = z.string().trim().max(200).optional();

/**
 * True in SQL if any of the columns contains the text. SQLite folds the case of ASCII letters only. This is not LIKE,
 * whose patterns D1 limits to 50 bytes.
 */
export function contains(text: string, ...columns: Sql[]): Sql {
  return columns
    .map((column) => sql`instr(lower(${column}), lower(${text})) > 0`)
    .reduce((either, or) => sql`${either} OR ${or}`);
}
