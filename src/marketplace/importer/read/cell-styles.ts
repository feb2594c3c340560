import { format, isDateFormat, isValidFormat } from "numfmt";
import { serialToIso } from "../values/dates.ts";
import type { Cell } from "../values/text.ts";
import type { XmlArchive } from "./xml-archive.ts";

const DAYS_FROM_1900_TO_1904 = 1462;

/** What a numeric cell means, which only its style says: 46000 may be a day, and 2134 the postal code 02134. */
export type NumberStyle = (value: number) => Cell;

/** The formats that a workbook uses by number without spelling them out. Only the kind of each matters here. */
function builtInFormat(id: number): string {
  if (id === 9 || id === 10) return "0%";
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) return "hh:mm";
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "yyyy-mm-dd" : "General";
}

function styleOf(pattern: string, countsFrom1904: boolean): NumberStyle {
  if (!isValidFormat(pattern)) return plain;
  const codes = pattern.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "");
  if (isDateFormat(pattern)) {
    if (!/[dy]|mmm/i.test(codes)) return (value) => format("hh:mm", value);
    return (value) => serialToIso(value + (countsFrom1904 ? DAYS_FROM_1900_TO_1904 : 0)) ?? value;
  }
  if (codes.includes("%")) return (value) => `${plain(value * 100)}%`;
  // Padded codes and phone numbers.
  if (/^0{2,}$|[0#]\\?-[0#]{3}/.test(pattern)) return (value) => format(pattern, value);
  return plain;
}

/** Spreadsheets show 15 digits, and store 19.99 as 19.989999999999998. */
const plain = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(15)));

export async function readStyles(archive: XmlArchive, part: string, countsFrom1904: boolean): Promise<NumberStyle[]> {
  const patterns = new Map<number, string>();
  const styles: NumberStyle[] = [];
  let inCellStyles = false;
  await archive.read(part, {
    open(name, attributes) {
      const id = Number(attributes.numFmtId ?? 0);
      if (name === "numFmt") patterns.set(id, attributes.formatCode ?? "General");
      if (name === "cellXfs") inCellStyles = true;
      if (name === "xf" && inCellStyles) styles.push(styleOf(patterns.get(id) ?? builtInFormat(id), countsFrom1904));
    },
    close(name) {
      if (name === "cellXfs") inCellStyles = false;
    },
  });
  return styles;
}
