import { type Layout, wordsOf } from "../columns/layout.ts";
import type { Row } from "../read/table.ts";
import { readDate } from "../values/dates.ts";
import { valueIn } from "../values/text.ts";

const YEAR = /^(?:folder|licen[cs]e|fiscal|calendar|survey)?year$/;
/** Most telling first. */
const DATES = [/modified|updated|lastedit/, /issue/, /expir|validuntil/];

/** Ranks rows by the year and the dates that say how recent they are. Higher is more recent. */
export function recencyReader(layout: Layout): (row: Row) => { year: number; dates: number[] } {
  const keys = layout.columns.map((name) => wordsOf(name).replaceAll(" ", ""));
  const yearColumn = keys.findIndex((key) => YEAR.test(key));
  const dateColumns = DATES.map((pattern) => keys.findIndex((key) => pattern.test(key))).filter((at) => at >= 0);
  return ({ cells }) => ({
    year: Number(valueIn(cells[yearColumn])) || 0,
    dates: dateColumns.map((column) => {
      // A guess at 03/04/2027 only chooses between two rows of one listing, so it is not worth a refusal.
      const { dmy, mdy } = readDate(cells[column]);
      return Date.parse(mdy ?? dmy ?? "") || 0;
    }),
  });
}
