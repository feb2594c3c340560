import { ALWAYS, allOf, type Sql, sql } from "../../platform/sql.ts";
import type { RestorePlan } from "../backup/format.ts";
import { commaList, identifier, type Table } from "../backup/schema.ts";
import type { MergeRule } from "./merge-rules.ts";
import { stagedColumn, stagingTable } from "./progress.ts";

/** The backup's rows of a table, under its columns' names. One that is newer than the backup reads as NULL. */
export function stagedRows(plan: RestorePlan, table: Table, piece: Sql = sql`ORDER BY rowid`): Sql {
  const index = plan.tables.findIndex(({ name }) => name === table.name);
  const columns = table.columns.map((name) => {
    const position = plan.tables[index]?.columns.indexOf(name) ?? -1;
    return sql`${position < 0 ? sql`NULL` : stagedColumn(position)} AS ${identifier(name)}`;
  });
  return sql`(SELECT ${commaList(columns)} ${index < 0 ? sql`WHERE 0` : sql`FROM ${stagingTable(index)} ${piece}`})`;
}

/** Adds the backup's rows to the gateway's. A row keeps its place in the order unless another has it. */
export function mergeStatements(plan: RestorePlan, table: Table, rule: MergeRule, piece?: Sql): Sql[] {
  const { key, admit = ALWAYS, replace, combine = {} } = rule;
  const name = identifier(table.name);
  const backedUp = (plan.tables.find((planned) => planned.name === table.name)?.columns ?? []).filter(
    (column) => column !== "rowid",
  );
  const content = backedUp.filter((column) => column !== "seq");
  const insert = (columns: string[], where: Sql): Sql => {
    const list = commaList(columns.map(identifier));
    return sql`INSERT INTO ${name} (${list}) SELECT ${list} FROM ${stagedRows(plan, table, piece)} b WHERE ${where}`;
  };
  const changes = [...new Set([...content, ...Object.keys(combine)])].map(
    (column) => sql`${identifier(column)} = ${combine[column] ?? sql`excluded.${identifier(column)}`}`,
  );
  const upsert = replace
    ? sql`ON CONFLICT (${commaList(key.map(identifier))}) DO UPDATE SET ${commaList(changes)} WHERE ${replace}`
    : sql``;
  const inPlace = sql`${insert(backedUp, admit)} ${upsert} ON CONFLICT DO NOTHING`;
  if (content.length === backedUp.length) return [inPlace];
  const same = allOf(...key.map(identifier).map((column) => sql`own.${column} = b.${column}`));
  const isMissing = sql`NOT EXISTS (SELECT 1 FROM ${name} own WHERE ${same})`;
  return [inPlace, sql`${insert(content, allOf(admit, isMissing))} ON CONFLICT DO NOTHING`];
}
