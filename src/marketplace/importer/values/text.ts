import { stripVTControlCharacters } from "node:util";
import { decodeHTMLStrict } from "entities/decode";

/** A number only where the format says so (JSON, xlsx), and then it is never ambiguous. */
export type Cell = string | number;

const PLAIN = /^[!-%'-;=-~]+(?: [!-%'-;=-~]+)*$/;
/** What people and spreadsheets put in a cell that has no value. */
const PLACEHOLDER = /^(?:[-–—?.]+|n\/a|n\.a\.|null|<null>|\\n|#n\/a|#(?:div\/0|value|ref|num|null)!|#name\?)$/i;
/** These are also names and attribute values, so they count as nothing only where they cannot be meant. */
const NOTHING =
  /^(?:na|nan|none|nil|unknown|undefined|n\/d|s\/o|k\.a\.|not (?:available|applicable|found|listed|provided|used)|tbd|tba)$/i;

export const isBlank = (cell: Cell | undefined): boolean => typeof cell !== "number" && !cell?.trim();

/** The text as it looks on screen: no markup, control codes or spare spaces. Line breaks stay. */
export function tidy(cell: Cell | undefined): string {
  if (typeof cell !== "string") return cell === undefined ? "" : String(cell);
  if (PLAIN.test(cell)) return cell;
  if (isBlank(cell)) return "";
  return stripVTControlCharacters(cell)
    .replace(/\r\n?|<br ?\/?>|<\/(?:p|div|li)>/gi, "\n")
    .replace(/<\/?(?:b|i|u|em|strong|span|p|div|ul|ol|li|a|font)(?: \w+=[^<>]{0,500})?>/gi, "")
    .replace(/&#?\w+;/g, (entity) => decodeHTMLStrict(entity))
    .replace(/[^\P{Cc}\n\t]|[\u00ad\u200b\ufeff]/gu, "")
    .replace(/[^\S\n]+/g, " ")
    .replace(/ ?\n ?/g, "\n")
    .normalize("NFC")
    .trim();
}

export const oneLine = (cell: Cell | undefined): string => tidy(cell).replace(/\n+/g, " ");

/** The cell on one line, or "" where it holds only a stand-in such as N/A. */
export function valueIn(cell: Cell | undefined): string {
  const text = oneLine(cell);
  return PLACEHOLDER.test(text) ? "" : text;
}

export const meansNothing = (text: string): boolean => text === "" || NOTHING.test(text);
