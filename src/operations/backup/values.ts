// D1 hands every number over as a double, which rounds large integers and blurs 1 with 1.0, so values are tagged in SQL.
import { Sql, sql } from "../../platform/sql.ts";
import type { StoredValue } from "./format.ts";

/** A blob arrives as its bytes. */
export type TaggedValue = string | number | number[] | null;

export function tagged(column: Sql): Sql {
  return sql`CASE typeof(${column}) WHEN 'text' THEN 't' || ${column} WHEN 'integer' THEN 'i' || ${column}
    WHEN 'real' THEN iif(abs(${column}) = 9e999, 'r' || sign(${column}), ${column}) ELSE ${column} END`;
}

/** D1 replaces each byte that is not valid UTF-8 with this, so such text has to be read again as bytes. */
export function mayBeDamaged(value: TaggedValue): boolean {
  return typeof value === "string" && value.includes("\uFFFD");
}

export function textAsBytes(column: Sql): Sql {
  return sql`iif(typeof(${column}) = 'text', CAST(${column} AS BLOB), NULL)`;
}

export function toStored(value: TaggedValue, textBytes?: TaggedValue): StoredValue {
  if (value === null) return null;
  if (typeof value === "number") return { real: String(value) };
  if (Array.isArray(value)) return { blob: Uint8Array.from(value).toBase64() };
  const content = value.slice(1);
  if (value.startsWith("i")) return Number.isSafeInteger(Number(content)) ? Number(content) : { integer: content };
  if (value.startsWith("r")) return { real: String(Number(content) * Number.POSITIVE_INFINITY) };
  if (!mayBeDamaged(value) || !Array.isArray(textBytes)) return content;
  const text = Uint8Array.from(textBytes).toBase64();
  return text === new TextEncoder().encode(content).toBase64() ? content : { text };
}

/** Like `Sql`, which has no way to bind bytes. */
export interface Expression {
  text: string;
  values: readonly unknown[];
}

/** The SQL for exactly this value, with one bound parameter at most. */
function expressionOf(value: StoredValue): Expression {
  if (value === null || typeof value === "string") return sql`${value}`;
  if (typeof value === "number") return sql`CAST(${String(value)} AS INTEGER)`;
  if ("integer" in value) return sql`CAST(${value.integer} AS INTEGER)`;
  if ("blob" in value) return { text: "?", values: [Uint8Array.fromBase64(value.blob)] };
  if ("text" in value) return { text: "CAST(? AS TEXT)", values: [Uint8Array.fromBase64(value.text)] };
  const real = Number(value.real);
  return Number.isFinite(real) ? sql`CAST(${real} AS REAL)` : new Sql(real > 0 ? "9e999" : "-9e999");
}

/** As in `(?, ?)`. */
export function tupleOf(values: readonly StoredValue[]): Expression {
  const parts = values.map(expressionOf);
  return { text: `(${parts.map(({ text }) => text).join(", ")})`, values: parts.flatMap((part) => part.values) };
}
