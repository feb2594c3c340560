import { squash } from "../text.ts";
import type { Row } from "./read/table.ts";
import { readNumber, unitPattern } from "./values/numbers.ts";
import { isBlank, valueIn } from "./values/text.ts";

const UNIT = /\p{Sc}|%|\b(?:usd|cad|eur|gbp|cents|km|mi|kg|lbs?)\b/gu;

/** Gives the reason when a row is not a listing at all, and so is no evidence about the other rows either. */
export function noiseDetector(columns: string[]): (row: Row) => string | undefined {
  const headers = columns.map(squash);
  const repeatsHeader = (cell: string | number, column: number): boolean =>
    isBlank(cell) || squash(String(cell)) === headers[column];
  const units = columns.map(unitPattern);
  const isUnit = (cell: string | number, column: number): boolean =>
    valueIn(cell)
      .toLowerCase()
      .replace(UNIT, "")
      .replace(units[column] ?? "", "")
      .replace(/[()[\]]/g, "") === "";
  return ({ cells, fault }) => {
    if (fault) return fault;
    const [first = "", ...rest] = cells.filter((cell) => !isBlank(cell));
    const lead = String(first).trim();
    if (rest.length === 0 && /^(#|\/\/) /.test(lead)) return "a comment";
    if (/^(grand |sub-?)?totals?:?$/i.test(lead) && rest.every((cell) => Object.keys(readNumber(cell)).length > 0)) {
      return "a row of totals";
    }
    if (cells.every(isUnit)) return "a row of units or dashes";
    return cells.every(repeatsHeader) ? "the header again" : undefined;
  };
}
