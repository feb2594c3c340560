import { type Layout, wordsOf } from "../columns/layout.ts";
import type { Row } from "../read/table.ts";
import { readDate } from "../values/dates.ts";
import { valueIn } from "../values/text.ts";

const YEAR =
  /\b(?:year|yr|fy|annee|millesime|ano|anio|anno|jahr|jaar)\b|^(?:folder|licen[cs]e|fiscal|calendar|survey)(?:year|yr)$/;
/** These years belong to the business, not to the row. */
const OTHER_YEAR = /estab|\best\b|found|built|open|start|since|first|birth|creat|incorp|round|\bnum/;
/** Most telling first. */
const DATES = [
  /modified|updated|lastedit|miseajour|datemaj/,
  /issue/,
  /expir|validuntil/,
  /(?:survey|inspection|check|verified|record|snapshot|report)(?:date|on|at)|^asof|^date$|lastseen/,
];

/** 2024, 24, FY2024 or 2024-25. */
function readYear(text: string): number {
  if (/^\d\d(?:\.0)?$/.test(text)) return 2000 + Number(text);
  return Number(/(?<!\d)(?:19|20)\d\d(?!\d)/.exec(text.replace(/^(\d)[, .](\d{3})\b/, "$1$2"))?.[0] ?? 0);
}

/** Ranks rows by the year and the dates that say how recent they are. Higher is more recent. */
export function recencyReader(layout: Layout): (row: Row) => { year: number; dates: number[] } {
  const titles = layout.columns.map(wordsOf);
  const keys = titles.map((title) => title.replaceAll(" ", ""));
  const yearColumn = titles.findIndex((title) => YEAR.test(title) && !OTHER_YEAR.test(title));
  const dateColumns = DATES.map((pattern) => keys.findIndex((key) => pattern.test(key))).filter((at) => at >= 0);
  return ({ cells }) => {
    const dates = dateColumns.map((column) => {
      // A guess at 03/04/2027 only chooses between two rows of one listing, so it is not worth a refusal.
      const { dmy, mdy } = readDate(cells[column]);
      return Date.parse(mdy ?? dmy ?? "") || 0;
    });
    const dated = dates.find((date) => date > 0);
    return { year: readYear(valueIn(cells[yearColumn])) || (dated ? new Date(dated).getUTCFullYear() : 0), dates };
  };
}
