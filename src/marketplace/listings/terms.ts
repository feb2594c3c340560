// The terms by which a listing is found. Indexing and searching both go through here, so they cannot disagree.
import { STOP_WORDS } from "../privacy/common-words.ts";
import { fold, isAscii, squash } from "../text.ts";

export type Kind = "deals" | "profiles";
export type AttributeValue = string | number | boolean;
export type Attributes = Record<string, AttributeValue>;

/** Every listing has it, so that a search with no filter walks the same index as any other. */
export const EVERY_LISTING = "*";
export const ATTRIBUTE_PREFIX = "a:";
/** Counted and never searched for: how many listings each edition has. */
export const EDITION_PREFIX = "v:";
export const PRICE_DIGITS = 16;
const MAX_WORD_LENGTH = 40;
/** Canada's provinces and the United States. Stored terms depend on them, so they cannot change. */
const REGION_CODES = new Set(
  `AB BC MB NB NL NS NT NU ON PE QC SK YT
  AK AL AR AZ CA CO CT DC DE FL GA HI IA ID IL IN KS KY LA MA MD ME MI MN MO MS
  MT NC ND NE NH NJ NM NV NY OH OK OR PA RI SC SD TN TX UT VA VT WA WI WV WY`.split(/\s+/),
);

export function partitionOf(kind: Kind, sectorId: string): string {
  return `${kind}:${sectorId}`;
}

export function isRegionCode(text: string): boolean {
  return REGION_CODES.has(text.toUpperCase());
}

/** "Calgary, Alberta" and "Calgary AB" are Calgary. */
export function cityName(city: string): string {
  const name = city.split(",")[0]?.trim() ?? "";
  return isRegionCode(/\s(\w\w)$/.exec(name)?.[1] ?? "") ? name.slice(0, -2).trim() : name;
}

export function cityKey(city: string): string {
  return squash(cityName(city));
}

export function cityTerm(city: string): string {
  return `c:${cityKey(city)}`;
}

/** As people say it, without a planner's codes: "Cooksville NHD (East)" and "DT Cooksville" are both Cooksville. */
function areaName(area: string): string {
  const name = area
    .replace(/\(.*?\)|(?<!\S)\p{Lu}{2,4}(?!\S)/gu, " ")
    .replace(/\s+/g, " ")
    .trim();
  return /\p{Ll}/u.test(name) ? name : area;
}

/** Several areas of a city can share one. */
export function areaKey(area: string): string {
  return squash(areaName(area));
}

/** With its city, as many cities have a Downtown. */
export function areaTerm(city: string, area: string): string {
  return `n:${cityKey(city)}/${squash(area)}`;
}

export function isAreaTerm(term: string): boolean {
  return term.startsWith("n:");
}

export function tagTerm(tag: string): string {
  return `t:${squash(tag)}`;
}

export function editionTerm(edition: string): string {
  return EDITION_PREFIX + edition;
}

/**
 * A facet's listings are indexed again in order of position and of price, under terms with the prefixes below. Each
 * costs rows for every listing, so only the widest filters are facets: all listings, a city and a tag.
 */
export function isFacet(term: string): boolean {
  return /^(?:\*$|[ct]:)/.test(term);
}

/** Orders one cell's deals by price, for a search within a radius. */
export function cellFacet(quadkey: string): string {
  return `g:${quadkey}`;
}

/** A quadkey follows, and then `areaSuffix`. */
export function positionPrefix(facet: string): string {
  return `d:${facet}|`;
}

/** Parts a cell's entries by area, so that a search in one area skips the others' at no cost in rows. */
export function areaSuffix(area = ""): string {
  return `|${area}`;
}

/** `priceDigits` follow. */
export function pricePrefix(facet: string): string {
  return `p:${facet}|`;
}

export function priceDigits(cents: number): string {
  return String(cents).padStart(PRICE_DIGITS, "0");
}

/** `LocalArea`, `Local area` and `local_area` are one attribute. */
export function attributeName(given: string): string {
  if (/^[a-z\d]+(?:_[a-z\d]+)*$/.test(given)) return given;
  const spaced = given.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return (fold(spaced).match(/[\p{L}\p{M}\p{N}]+/gu) ?? ["unnamed"]).join("_");
}

/** A text that is plainly a number becomes one. "007" and a number too long to hold exactly stay text. */
export function attributeValue(given: AttributeValue): AttributeValue {
  if (typeof given !== "string") return given;
  const text = given.trim();
  return /^-?(0|[1-9]\d{0,11})(\.\d{1,6})?$/.test(text) ? Number(text) : text;
}

export function attributeTerm(name: string, value: AttributeValue): string {
  return `${ATTRIBUTE_PREFIX}${name}=${fold(String(attributeValue(value)))}`;
}

/** Letters and digits part, so "F150" is "F-150". Scripts without spaces are taken a character at a time. */
export function wordTerms(text: string): string[] {
  if (text === "") return [];
  const folded = fold(text).replaceAll("'", "");
  const words = folded.match(isAscii(folded) ? /\d+|[a-z]+/g : /\p{sc=Han}|\p{N}+|[[\p{L}\p{M}]--\p{sc=Han}]+/gv) ?? [];
  return [
    ...new Set(
      words.filter((word) => !STOP_WORDS.has(word)).map((word) => `w:${stem(word).slice(0, MAX_WORD_LENGTH)}`),
    ),
  ];
}

/** Gives a singular and its plural one form, which need not be a word. Stored terms depend on it, so it cannot change. */
function stem(word: string): string {
  if (word.length <= 3) return word;
  return word
    .replace(/(?<!s)s$/, "")
    .replace(/(?<=...)(ie|y)$/, "i")
    .replace(/(?<=...)e$/, "");
}
