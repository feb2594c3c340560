import { closedFlag } from "../../closed.ts";
import { fold, squash } from "../../text.ts";
import { osmKeyOf } from "../columns/categories.ts";
import type { Layout } from "../columns/layout.ts";
import { readDate } from "../values/dates.ts";
import { type Cell, valueIn } from "../values/text.ts";

const CLOSED_STATUS = new RegExp(
  `^(?:${[
    "(?:(?:permanently|temporarily|business|licen[cs]e) )?(?:closed|expired|cancell?ed|revoked)(?!.*\\b(?:opens|now)\\b)",
    "inactive|not active|dissolved|ceased|defunct|void(?:ed)?|terminated|surrendered|withdrawn|lapsed|struck off",
    "(?:gone )?out of business|.*\\bno longer",
    "fermee?|cessee?|radiee?|inactif|(?:de )?baja|cerrad[oa]|inactiv[oa]|baixada|inativ[oa]|chius[oa]|cessat[oa]",
    "(?:dauerhaft )?geschlossen|erloschen|gesloten",
  ].join("|")})\\b`,
);
const CLOSED_IN_NAME = /[([] ?(?:now |permanently )?closed ?[)\]]| - (?:permanently )?closed$/i;
/** Not a licence's expiry, which a renewal may have followed. */
const CLOSING_DATE =
  /^(?:(?:business|location|dba)(?:end|close)date|(?:closed|closing|closure|outofbusiness)(?:date|on)|date(?:closed|ofclosure|defermeture))$/;

type Test = (text: string) => boolean;

function isPast(text: string): boolean {
  const readings = Object.values(readDate(text));
  return readings.length > 0 && readings.every((date) => Date.parse(date) < Date.now());
}

/** Tells from any of a row's columns that the business is closed. */
export function closureReader({ columns, fields, mapped, osmKeys }: Layout): (cells: Cell[]) => boolean {
  const testsOf = (name: string, column: number): (Test | undefined)[] => [
    fields.get("status")?.includes(column) ? (text) => CLOSED_STATUS.test(fold(text).replaceAll("_", " ")) : undefined,
    fields.get("name")?.includes(column) ? (text) => CLOSED_IN_NAME.test(text) : undefined,
    CLOSING_DATE.test(squash(name)) ? isPast : undefined,
    osmKeyOf(name) === "opening_hours" ? (text) => /^(?:closed|off)$/.test(text) : undefined,
    mapped.has("status") && /status/i.test(name) ? undefined : closedFlag(name),
  ];
  const tests = columns.flatMap((name, column) =>
    testsOf(name, column).flatMap((test) => (test ? { column, test } : [])),
  );
  // OpenStreetMap keeps a former shop as `disused:shop`, also beside the tag of whatever has moved in.
  const former = columns.flatMap((name, column) =>
    /^(?:disused|abandoned|was):/.test(osmKeyOf(name)) ? [column] : [],
  );
  return (cells) =>
    tests.some(({ column, test }) => test(valueIn(cells[column]))) ||
    (former.some((column) => valueIn(cells[column])) && !osmKeys.some(({ column }) => valueIn(cells[column])));
}
