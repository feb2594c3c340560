// D1 binds every number as REAL, so 90210 would not equal '90210' and 7 / 2 would be 3.5. An integer is therefore cast.
import type * as z from "zod";
import { isJsonObject, LargeInteger, stringifyJson } from "../../platform/json.ts";
import type { SqlValue } from "../../platform/sql.ts";
import { ToolError } from "../../tools/errors.ts";
import { jsonSchemaOf, survivesAsNumber } from "../../tools/large-integers.ts";
import type { Statement } from "./statement.ts";

/** The plus takes away the cast's affinity, which would make '090210' match too and keep an index from being used. */
const asInteger = (parameter: string): string => `(+CAST(${parameter} AS INTEGER))`;
const AS_INTEGER = /\(\+CAST\((\?\d+) AS INTEGER\)\)/g;

/** The fields that take fractions. They stay REAL when whole, so that `:price / 2` means one thing for 7 and for 7.5. */
export function realFieldsOf(input: z.ZodObject): Set<string> {
  const fields = Object.entries(Object(jsonSchemaOf(input, "input").properties));
  return new Set(fields.flatMap(([name, field]) => (takesFractions(field) ? [name] : [])));
}

function takesFractions(field: unknown): boolean {
  if (!isJsonObject(field)) return false;
  if (Array.isArray(field.anyOf)) return field.anyOf.some(takesFractions);
  const options = "const" in field ? [field.const] : field.enum;
  return [field.type].flat().includes("number") && !(Array.isArray(options) && options.every(Number.isInteger));
}

/** A statement with one call's values. */
export class BoundStatement {
  readonly statement: Statement;
  readonly values: SqlValue[];
  readonly #integers = new Set<string>();

  constructor(statement: Statement, lookUp: (name: string) => unknown, realFields: ReadonlySet<string>) {
    this.statement = statement;
    this.values = statement.parameters.map((name, index) => {
      const { value, isInteger } = toSqlValue(name, lookUp(name), realFields.has(name));
      if (isInteger) this.#integers.add(`?${index + 1}`);
      return value;
    });
  }

  /** The text to run, of the statement or of a part of it. */
  render(tokens: readonly string[] = this.statement.tokens): string {
    return tokens.map((token) => (this.#integers.has(token) ? asInteger(token) : token)).join("");
  }

  /** A column with no alias is named by its text, which should not change with the values. */
  nameOf(column: string): string {
    return this.#integers.size > 0 && column.includes("+") ? column.replace(AS_INTEGER, "$1") : column;
  }
}

function toSqlValue(name: string, value: unknown, isReal: boolean): { value: SqlValue; isInteger?: boolean } {
  if (value === undefined || value === null) return { value: null };
  if (typeof value === "string") return { value };
  if (typeof value === "boolean") return { value: Number(value), isInteger: true };
  if (typeof value === "number") return { value, isInteger: !isReal && Number.isSafeInteger(value) };
  if (typeof value !== "bigint" && !(value instanceof LargeInteger)) {
    return { value: value instanceof Date ? value.toISOString() : stringifyJson(value) };
  }
  const digits = String(value);
  if (digits.length <= 20 && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits)) {
    return { value: digits, isInteger: true };
  }
  if (value instanceof LargeInteger && survivesAsNumber(value)) return { value: Number(digits) };
  throw new ToolError(`${name} is beyond the database's 64-bit integers, and would be rounded.`);
}
