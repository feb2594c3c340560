import { isAscii } from "../text.ts";
import {
  EVERYDAY_WORDS,
  FILLER_WORDS,
  FUNCTION_WORDS,
  NOT_PLACES,
  PLACE_PREPOSITIONS,
  SEEKING_WORDS,
  TAKES_IN,
} from "./english.ts";
import { LARGE_CITIES } from "./large-cities.ts";
import type { Match } from "./lexicon.ts";
import { toPhraseList } from "./phrases.ts";
import { closestSpelling } from "./spelling.ts";
import { covers, isAmong, type Span, type Word } from "./words.ts";

export interface Place extends Span {
  name: string;
  /** Set when `name` is an area and a city, which may not have that area. */
  city?: string;
}

/** A phrase, and the vocabulary found in it. */
export interface Reading {
  words: readonly Word[];
  matches: readonly Match[];
}

/** The display names of the places that have listings. */
export interface KnownPlaces {
  cities: readonly string[];
  areas: readonly string[];
}

type CityIndex = ReadonlyMap<string, string>;

const MAX_PLACE_WORDS = 5;
/** Misspellings are looked for among all cities, so only this many positions of a phrase are tried. */
const MAX_MISSPELT_POSITIONS = 3;
const ABBREVIATIONS: Record<string, string> = { saint: "st", sainte: "ste", fort: "ft", mount: "mt" };
const indexes = new WeakMap<KnownPlaces, CityIndex>();

function cityKey(phrase: string): string {
  return phrase.replace(/\b(?:sainte?|fort|mount)\b/g, (word) => ABBREVIATIONS[word] ?? word).replaceAll(" ", "");
}

function indexOf(known: KnownPlaces): CityIndex {
  let index = indexes.get(known);
  if (!index) {
    const names = [...known.areas, ...known.cities];
    const keys = cityKey(toPhraseList(names)).split(",");
    index = new Map(names.map((name, position) => [keys[position] ?? "", name]));
    indexes.set(known, index);
  }
  return index;
}

/** The place that a phrase names. One introduced by "in" or the like is preferred: "Montreal bagels in Halifax". */
export function findPlace({ words, matches }: Reading, known: KnownPlaces): Place | undefined {
  const reading = { words, matches: matches.filter((match) => match.list !== "related") };
  const index = indexOf(known);
  const listed = findListed(reading, index);
  const areaInCity = findAreaInCity(reading, listed, known);
  if (areaInCity) return areaInCity;
  const introduced = listed.find((place) => isIntroduced(reading.words, place.start));
  if (introduced) return introduced;
  const starts = [...reading.words.keys()].filter((start) => isIntroduced(reading.words, start));
  const unlisted = starts.flatMap((start) => readUnlisted(reading, start) ?? [])[0];
  if (unlisted) {
    // "in north Calgary" is Calgary, but "in New Westminster" is not Westminster.
    const within = listed.find((place) => place.end === unlisted.end && isDistrictOf(reading.words, unlisted, place));
    return within ?? findMisspelt(reading, index, [unlisted.start]) ?? unlisted;
  }
  const unknown = [...reading.words.keys()].filter((position) => isUnknown(reading, position));
  return (
    listed.findLast((place) => standsAsCity(reading, place)) ??
    findLargeCity(reading) ??
    findMisspelt(reading, index, unknown.slice(-MAX_MISSPELT_POSITIONS))
  );
}

/** "Kitsilano, Vancouver" and "downtown Calgary": several cities may have an area of one name. */
function findAreaInCity(reading: Reading, listed: readonly Place[], known: KnownPlaces): Place | undefined {
  for (const [position, area] of listed.entries()) {
    const city = listed[position + 1];
    if (!city || !known.areas.includes(area.name) || !known.cities.includes(city.name)) continue;
    const between = reading.words.slice(area.end, city.start).map((word) => word.text);
    const isPlace =
      isIntroduced(reading.words, area.start) ||
      isUnknown(reading, area.start) ||
      /^(?:down|up|mid)town$/.test(reading.words[area.start]?.text ?? "");
    if (isPlace && /^(?:in|area)?$/.test(between.join(" ")))
      return { start: area.start, end: city.end, name: `${area.name}, ${city.name}`, city: city.name };
  }
  return undefined;
}

function spansFrom(words: readonly Word[], start: number): (Span & { key: string })[] {
  const spans: (Span & { key: string })[] = [];
  let key = "";
  for (const [offset, { text }] of words.slice(start, start + MAX_PLACE_WORDS).entries()) {
    key += Object.hasOwn(ABBREVIATIONS, text) ? ABBREVIATIONS[text] : text;
    spans.unshift({ start, end: start + offset + 1, key });
  }
  return spans;
}

function findListed({ words }: Reading, index: CityIndex): Place[] {
  const places: Place[] = [];
  for (let start = 0; start < words.length; start++) {
    for (const { end, key } of spansFrom(words, start)) {
      const name = index.get(key);
      if (name === undefined || words.slice(start, end).every((word) => FUNCTION_WORDS.has(word.text))) continue;
      places.push({ start, end, name });
      start = end - 1;
      break;
    }
  }
  return places;
}

function findLargeCity(reading: Reading): Place | undefined {
  const { words } = reading;
  return [...words.keys()]
    .flatMap((start) => spansFrom(words, start))
    .filter(({ key }) => LARGE_CITIES.has(key))
    .map(({ start, end }) => ({ start, end, name: asWritten(words.slice(start, end)) }))
    .find((place) => standsAsCity(reading, place));
}

function asWritten(words: readonly Word[]): string {
  return words.map((word) => word.written + (word === words.at(-1) ? "" : word.gap)).join("");
}

function findMisspelt({ words }: Reading, index: CityIndex, starts: number[]): Place | undefined {
  for (const start of starts) {
    const isSure = isIntroduced(words, start);
    const initial = words[start]?.text[0];
    const candidates = [...index.keys()].filter((key) => key[0] === initial);
    for (const { end, key } of spansFrom(words, start)) {
      const last = words[end - 1];
      if (!last || FUNCTION_WORDS.has(last.text)) continue;
      if (LARGE_CITIES.has(key)) return undefined;
      // With no "in" before it, only a long word at the edge of a clause is worth reading as a city.
      if (!isSure && (key.length < 6 || !(start === 0 || last.endsClause))) continue;
      const closest = closestSpelling(key, candidates);
      const name = closest === undefined ? undefined : index.get(closest);
      if (name !== undefined) return { start, end, name };
    }
  }
  return undefined;
}

function isIntroduced(words: readonly Word[], start: number): boolean {
  const [earlier = "", previous = ""] = [words[start - 2]?.text, words[start - 1]?.text];
  if (previous === "to") return earlier === "close" || earlier === "next";
  return PLACE_PREPOSITIONS.has(previous) && !TAKES_IN.has(earlier);
}

function isDistrictOf(words: readonly Word[], whole: Span, city: Span): boolean {
  const district = /^(?:(?:north|south)?(?:east|west)?(?:ern)?|[ns][ew]|central|greater|metro)$/;
  return words.slice(whole.start, city.start).every((word) => district.test(word.text));
}

function isCommon(word: Word): boolean {
  return [FUNCTION_WORDS, SEEKING_WORDS, FILLER_WORDS, EVERYDAY_WORDS, NOT_PLACES].some((set) => isAmong(word, set));
}

function isUnknown({ words, matches }: Reading, position: number): boolean {
  const word = words[position];
  return word !== undefined && !isCommon(word) && !matches.some((match) => covers(match, position));
}

function isCapitalised(word: Word | undefined): boolean {
  const written = word?.written ?? "";
  return (isAscii(written) ? /^[A-Z].*[a-z]/ : /^\p{Lu}.*\p{Ll}/u).test(written);
}

/** Whether a listed city with no "in" before it is meant as one: not in "nice restaurant" or "dog bath". */
function standsAsCity(reading: Reading, place: Span): boolean {
  const { words, matches } = reading;
  const overlapping = matches.filter((match) => match.start < place.end && place.start < match.end);
  if (overlapping.some((match) => match.start < place.start || match.end > place.end)) return false;
  if (words[place.end]?.text === "style") return false;
  if (place.end - place.start > 1 || isUnknown(reading, place.start)) return true;
  // An ordinary word is a city only as a capitalised afterthought to a complete request: "plumber, Bath".
  const namesTrade = matches.some((match) => match.list === "terms" && match.end <= place.start);
  return namesTrade && place.end === words.length && isCapitalised(words[place.start]);
}

/** A place with no listings, which only its position and its capitals give away. */
function readUnlisted(reading: Reading, start: number): Place | undefined {
  const { words, matches } = reading;
  const first = words[start];
  if (!first || words[start - 1]?.text === "at" || FUNCTION_WORDS.has(first.text)) return undefined;
  const hasCapital = isCapitalised(first);
  const followsTrade =
    isAmong(words[start - 2], FILLER_WORDS) ||
    matches.some((match) => match.end === start - 1 && match.list !== "subjects" && match.list !== "needs");
  if (!hasCapital && !followsTrade) return undefined;

  const run: Word[] = [];
  for (const word of words.slice(start, start + MAX_PLACE_WORDS)) {
    const opensName = run.length === 0 && /^(?:new|north|south|east|west)$/.test(word.text);
    const belongs = hasCapital ? isCapitalised(word) : opensName || isUnknown(reading, start + run.length);
    if (!belongs || FUNCTION_WORDS.has(word.text) || /\d/.test(word.text)) break;
    run.push(word);
    if (word.endsClause && !/^(?:st|ste|ft|mt)$/.test(word.text)) break;
  }
  const end = start + run.length;
  if (run.every((word) => isAmong(word, NOT_PLACES) || isAmong(word, FILLER_WORDS))) return undefined;
  if (run.length === 1 && matches.some((match) => covers(match, start))) return undefined;
  if (!hasCapital && !run.at(-1)?.endsClause && !isAmong(words[end], FUNCTION_WORDS)) {
    if (!isAmong(words[end], FILLER_WORDS) && !isAmong(words[end], SEEKING_WORDS)) return undefined;
  }
  return { start, end, name: asWritten(run) };
}
