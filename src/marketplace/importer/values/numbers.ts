// Parsers built on Intl need the locale and currency beforehand, and ignore misplaced group marks: 9,50 becomes 950.
// Here a misplaced mark is the evidence of which convention a column follows.
import type { DecimalMark } from "../options.ts";
import type { Readings } from "./convention.ts";
import { type Cell, valueIn } from "./text.ts";

export type NumberReadings = Readings<DecimalMark, number>;

const CODES = "usd|cad|eur|gbp|aud|nzd|chf|jpy|cny|inr|mxn|brl|sek|nok|dkk|pln|czk|zar";
const CURRENCY = new RegExp(
  `(?:\\b(?:us|ca|cdn|c|au|a|nz|r))?(?!¢)\\p{Sc}(?: ?(?:ca|us)\\b)?|(?<![a-z])(?:${CODES}|cdn|dollars?|euros?|kr\\.?|zł|kč)(?![a-z])`,
  "giu",
);
/** Thousands come in threes, or in the Indian twos and a three. */
const FORMS: Record<DecimalMark, RegExp> = {
  point: /^(\d*|[1-9]\d{0,2}(?:[, ']\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(e[-+]?\d+)?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,(\d*))?(e[-+]?\d+)?$/,
};
const NO_PRICE =
  /^(?:(?:please )?(?:call|ask|contact|inquire|enquire)\b\D*|(?:price )?(?:on|upon) (?:request|application)|poa|not priced|no price|(?:prix )?sur demande|(?:preis )?auf anfrage|(?:a )?consultar|varies|negotiable)$/i;

/** A longer cell is no price, and would make these patterns slow. */
const MAX_PRICE_LENGTH = 100;
const AROUND_AN_AMOUNT =
  /^(?:only|just|now):? | ?(?:each|ea\.?|obo|firm|only|\*+|\(?(?:\+|plus|(?:in|ex)cl\.?) ?(?:tax(?:es)?|[ghp]st|vat)\)?)?!*$/g;
const AMOUNT = "(?:[a-z]{0,3}\\p{Sc} ?)?\\d[\\d,. ]*k? ?\\p{Sc}?";
/** Says what something costs, but not as one amount that could be compared with another deal's. */
const TERMS = new RegExp(
  `^(?:${[
    `(?:from|start(?:s|ing) (?:at|from)|as low as|up to|save) ${AMOUNT}.*`,
    `${AMOUNT}(?:(?:/ ?|per |an? )\\p{L}.*|\\+|and up|(?:bi-?)?(?:hour|week|month|year)ly)`,
    `${AMOUNT}(?:[-–] ?|to )${AMOUNT}`,
    `${AMOUNT}%? ?off\\b.*`,
  ].join("|")})$`,
  "iu",
);

const both = (value: number): NumberReadings => ({ point: value, comma: value });

/** Reads a number as people type it. `unit` may follow it. Anything else has no readings. */
export function readNumber(cell: Cell | undefined, unit?: RegExp): NumberReadings {
  if (typeof cell === "number") return Number.isFinite(cell) ? both(cell) : {};
  let text = valueIn(cell).normalize("NFKC").toLowerCase().replaceAll("’", "'").replace(/[−–]/g, "-");
  if (unit) text = text.replace(unit, "");
  text = text
    .replace(CURRENCY, "")
    .trim()
    .replace(/[.,]-{1,2}$/, "");
  const negative = /^-(.*)$|^\((.*)\)$|^(.*)-$/.exec(text);
  const digits = (negative ? negative.slice(1).join("") : text.replace(/^\+/, "")).trim();
  const readings: NumberReadings = {};
  for (const mark of ["point", "comma"] as const) {
    const [, whole = "", fraction = "", exponent = ""] = FORMS[mark].exec(digits) ?? [];
    const value = Number(`${whole.replace(/\D/g, "")}.${fraction}${exponent}`);
    if (Number.isFinite(value)) readings[mark] = negative ? 0 - value : value;
  }
  return readings;
}

/** Whether a price cell says that there is no price, as "Call for price" does. */
export const saysNoPrice = (text: string): boolean => NO_PRICE.test(text);

/** Whether a price cell holds terms, such as "$299/month", "From $99" or "20% off". */
export const statesTerms = (text: string): boolean => text.length <= MAX_PRICE_LENGTH && TERMS.test(text);

export function readPrice(cell: Cell | undefined): NumberReadings {
  const text = valueIn(cell);
  if (text.length > MAX_PRICE_LENGTH) return {};
  if (/^(free|no charge|gratis|gratuit)[.!]?$/i.test(text)) return both(0);
  const [, cents] = /^(\d\d?) ?¢$/.exec(text) ?? [];
  if (cents) return both(Number(cents) / 100);
  const thousands = /(?<=\d) ?k$/i;
  if (!thousands.test(text)) return readNumber(cell, AROUND_AN_AMOUNT);
  return Object.fromEntries(Object.entries(readNumber(text, thousands)).map(([mark, value]) => [mark, value * 1000]));
}

/** The unit that a column's name ends in, as in "Odometer (km)". Dropping it from the cells loses nothing. */
export function unitPattern(column: string): RegExp | undefined {
  const unit = /[ _([]([a-z]{1,7}|%)[)\]]?$/.exec(column.normalize("NFKC").toLowerCase())?.[1];
  return unit ? new RegExp(` ?${unit}$`) : undefined;
}
