export type SqlValue = string | number | null;

/** SQL text and the values bound to it. Nothing interpolated into `sql` can become SQL text, except another `Sql`. */
export class Sql {
  readonly text: string;
  readonly values: readonly SqlValue[];

  constructor(text: string, values: readonly SqlValue[] = []) {
    this.text = text;
    this.values = values;
  }

  on(db: D1Database): D1PreparedStatement {
    return db.prepare(this.text).bind(...this.values);
  }
}

/** Binds `undefined` as NULL and booleans as 0 or 1, since D1 has neither. */
export function sql(strings: TemplateStringsArray, ...parts: (Sql | SqlValue | boolean | undefined)[]): Sql {
  let text = strings[0] ?? "";
  const values: SqlValue[] = [];
  parts.forEach((part, index) => {
    if (part instanceof Sql) values.push(...part.values);
    else values.push(typeof part === "boolean" ? Number(part) : (part ?? null));
    text += (part instanceof Sql ? part.text : "?") + strings[index + 1];
  });
  return new Sql(text, values);
}

/** A table's or a column's name, as SQL text. */
export function quotedName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export const ALWAYS: Sql = sql`1`;

/** Joins conditions with AND, leaving out those that do not apply. */
export function allOf(...conditions: (Sql | false | "" | undefined)[]): Sql {
  let text = "";
  const values: SqlValue[] = [];
  for (const condition of conditions) {
    if (!(condition instanceof Sql)) continue;
    text += `${text && " AND "}(${condition.text})`;
    for (const value of condition.values) values.push(value);
  }
  return text === "" ? ALWAYS : new Sql(text, values);
}

/**
 * SQLite plans a statement again on every run if a bare value is its limit or is compared with an indexed column. This
 * hides the values from the planner, for a frequent query whose plan does not depend on them. Its text must have no "?"
 * but theirs.
 */
export function plannedOnce({ text, values }: Sql): Sql {
  return new Sql(text.replaceAll("?", "+?"), values);
}

/** For `x IN ${anyOf(values)}`. One bound value however long the list, as D1 takes only 100. */
export function anyOf(values: readonly SqlValue[]): Sql {
  return sql`(SELECT value FROM json_each(${JSON.stringify(values)}))`;
}

export async function selectRows<Row>(db: D1Database, query: Sql): Promise<Row[]> {
  return (await query.on(db).all<Row>()).results;
}

export async function selectRow<Row>(db: D1Database, query: Sql): Promise<Row | undefined> {
  return (await query.on(db).first<Row>()) ?? undefined;
}

/** Runs the statements in order, all or none, and returns the rows of the last. */
export async function transact<Row>(db: D1Database, statements: readonly Sql[]): Promise<Row[]> {
  if (statements.length === 0) return [];
  const results = await db.batch<Row>(statements.map((statement) => statement.on(db)));
  return results.at(-1)?.results ?? [];
}
