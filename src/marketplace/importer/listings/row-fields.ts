import type { BusinessRow, DealRow } from "../../import-rows.ts";
import type { Layout } from "../columns/layout.ts";
import type { Field } from "../columns/names.ts";
import type { TableProfile } from "../columns/profile.ts";
import type { Row } from "../read/table.ts";
import { pick } from "../values/convention.ts";
import { readNumber, unitPattern } from "../values/numbers.ts";
import { type Cell, isBlank, meansNothing, tidy, valueIn } from "../values/text.ts";

export interface Found {
  column: number;
  cell: Cell;
  text: string;
}

/** A row that cannot be imported. `example` is the value at fault. */
export interface Skip {
  reason: string;
  example?: string;
}

/** A row ready to send. Of those that are one business or one deal, the one with the highest rank is sent. */
export interface Listing<Sent = BusinessRow | DealRow> {
  /** Equal for rows that could be taken for each other, which are compared and sent together. */
  group: string;
  /** Equal for rows of a group that are certainly one. */
  identity: string;
  rank: number[];
  row: Sent;
  /** A business that is closed or a deal that is sold. If it outranks its duplicates, none of them is imported. */
  isClosed?: boolean;
}

const WITH_POINT = /^\d+\.0$/;
const WITH_POINT_OR_THOUSANDS = /^(?:\d+|[1-9]\d?[,. ']\d{3})(?:\.00?)?$/;
/** Fields whose digits a spreadsheet or a data frame takes for a quantity, and saves as 7050.0 or 7,050. */
const FORMATTED_AS_NUMBER: Partial<Record<Field, RegExp>> = {
  house: WITH_POINT_OR_THOUSANDS,
  unit: WITH_POINT_OR_THOUSANDS,
  building: WITH_POINT_OR_THOUSANDS,
  phone: /^(?:\d+\.0|[1-9]\d{0,2}(?:,\d{3}){2,}(?:\.00?)?)$/,
  id: WITH_POINT,
  stock: WITH_POINT,
  business: WITH_POINT,
};

/** One row, by field. It notes which cells were taken, so that all the others can be kept as private. */
export class RowFields {
  readonly #cells: Cell[];
  readonly #layout: Layout;
  readonly #taken = new Set<number>();

  constructor(row: Row, layout: Layout) {
    this.#cells = row.cells;
    this.#layout = layout;
  }

  /** The values in these columns, best first. "None" and "unknown" give way to a real value. */
  valuesIn(columns: number[] = []): Found[] {
    return columns
      .map((column) => ({ column, cell: this.#cells[column] ?? "", text: valueIn(this.#cells[column]) }))
      .filter(({ text }) => text !== "")
      .sort((a, b) => Number(meansNothing(a.text)) - Number(meansNothing(b.text)));
  }

  all(field: Field): Found[] {
    return this.#valuesOf(field).filter(({ text }) => !meansNothing(text));
  }

  #valuesOf(field: Field): Found[] {
    const values = this.valuesIn(this.#layout.fields.get(field));
    const formatted = FORMATTED_AS_NUMBER[field];
    return values.map((found) =>
      formatted?.test(found.text) ? { ...found, text: found.text.replace(/\.00?$|\D/g, "") } : found,
    );
  }

  take(found: Found | undefined): string | undefined {
    if (found) this.#taken.add(found.column);
    return found?.text;
  }

  text(field: Field): string | undefined {
    return this.take(this.all(field)[0]);
  }

  /** As `text`, where even "Nan" or "Unknown" may be meant. */
  name(field: Field): string | undefined {
    return this.take(this.#valuesOf(field)[0]);
  }

  paragraphs(field: Field): string | undefined {
    const [found] = this.all(field);
    return this.take(found) && tidy(found?.cell);
  }

  attributes(tableProfile: TableProfile): Record<string, string | number | boolean> {
    const entries = this.#layout.attributes.flatMap(({ name, column }): [string, string | number | boolean][] => {
      const [found] = this.valuesIn([column]);
      if (!found) return [];
      const value = tableProfile.numeric.has(column)
        ? pick(
            readNumber(found.cell, unitPattern(this.#layout.columns[column] ?? "")),
            tableProfile.numeric.get(column),
          )
        : /^(true|false)$/i.test(found.text)
          ? found.text.toLowerCase() === "true"
          : found.text;
      if (value === undefined && meansNothing(found.text)) return [];
      this.take(found);
      return [[name, value ?? found.text]];
    });
    return sortedRecord(entries);
  }

  /** Every cell not taken so far. */
  rest(): Record<string, string> {
    return sortedRecord(
      this.#layout.columns
        .map((name, column): [string, string] => [name, this.#taken.has(column) ? "" : tidy(this.#cells[column])])
        .filter(([, text]) => !isBlank(text)),
    );
  }
}

/** Sorted, so that moving a column or a flag does not count as a change. */
function sortedRecord<Value>(entries: [string, Value][]): Record<string, Value> {
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}
