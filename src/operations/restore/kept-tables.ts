// The tables that a restore does not fill: those that it skips, and those newer than the backup.
import { allOf, type Sql, sql } from "../../platform/sql.ts";
import type { RestorePlan } from "../backup/format.ts";
import { commaList, identifier, type Table, WORK_PREFIX } from "../backup/schema.ts";
import { stagedColumn } from "./progress.ts";

interface Protection {
  /** Run before the replaced tables are emptied, and after they are filled. */
  before: Sql[];
  after: Sql[];
}

/** `tables` has parents first. A skipped table keeps every row. A newer one loses those whose parent is gone. */
export function protectKeptTables(plan: RestorePlan, tables: readonly Table[], replaced: readonly Table[]): Protection {
  const kept = tables.filter((table) => plan.tables.every(({ name }) => name !== table.name));
  const named = (parent: string): Table | undefined => tables.find(({ name }) => name.toLowerCase() === parent);

  // Deferring foreign keys does not stop ON DELETE CASCADE or SET NULL, so the rows within their reach are set aside.
  const emptied = new Set(replaced);
  for (const parent of emptied) {
    for (const table of kept)
      if (table.foreignKeys.some((key) => key.acts && named(key.parent) === parent)) emptied.add(table);
  }
  const exposed = kept.filter((table) => emptied.has(table));
  const aside = (index: number): Sql => identifier(`${WORK_PREFIX}_aside_${index}`);
  const columnsOf = ({ columns }: Table): Sql => commaList(columns.map(identifier));
  const before = [
    ...exposed.flatMap((table, index) => [
      sql`CREATE TABLE ${aside(index)} (${commaList(table.columns.map((_, position) => stagedColumn(position)))})`,
      sql`INSERT INTO ${aside(index)} SELECT ${columnsOf(table)} FROM ${identifier(table.name)}`,
    ]),
    ...exposed.toReversed().map(({ name }) => sql`DELETE FROM ${identifier(name)}`),
  ];
  const putBack = exposed.map(
    (table, index) => sql`INSERT INTO ${identifier(table.name)} (${columnsOf(table)}) SELECT * FROM ${aside(index)}`,
  );

  const newer = kept.filter(({ name }) => plan.skipped && !plan.skipped.includes(name));
  const dropOrphans = newer.flatMap((table) =>
    table.foreignKeys.flatMap(({ parent: parentName, columns }) => {
      const parent = named(parentName);
      if (!parent) return [];
      const own = (column: string): Sql => sql`${identifier(table.name)}.${identifier(column)}`;
      const refers = allOf(...columns.map(({ from }) => sql`${own(from)} IS NOT NULL`));
      const matches = allOf(
        ...columns.map(
          ({ from, to }, index) => sql`_parent.${identifier(to ?? parent.primaryKey[index] ?? "")} = ${own(from)}`,
        ),
      );
      return sql`DELETE FROM ${identifier(table.name)}
        WHERE ${refers} AND NOT EXISTS (SELECT 1 FROM ${identifier(parent.name)} _parent WHERE ${matches})`;
    }),
  );
  return { before, after: [...putBack, ...dropOrphans] };
}
