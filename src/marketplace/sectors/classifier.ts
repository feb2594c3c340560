import { BUILT_IN_LABELS } from "./built-in/labels.ts";
import { CodeIndex } from "./codes.ts";
import { overrides, type SectorDefinition as Sector } from "./definition.ts";
import { FILLER_WORDS, OTHER_BUSINESS_WORDS, VAGUE_CATEGORY_WORDS } from "./english.ts";
import { Lexicon, type Match } from "./lexicon.ts";
import { expandPhrases } from "./phrases.ts";
import type { ListName } from "./sector.ts";
import { covers, isAmong, toWords, type Word } from "./words.ts";

export interface Listing {
  category?: string;
  /** One text for each category column, finest first. */
  categories?: readonly string[];
  /** NAICS codes and OpenStreetMap `key=value` tags. */
  codes?: readonly string[];
  name?: string;
}

/** What a category says. */
interface Classification {
  sector?: Sector;
  /** The sectors that it is a wider category of, among which the name may choose. */
  candidates: readonly Sector[];
  /** Whether it says nothing at all: "Other", "Class 1". */
  isVague: boolean;
  /** Whether it is, word for word, a phrase that the gateway stores for its sector. */
  isOverride: boolean;
}

/** Directories cut long titles at about 50 characters, even within a word. */
const SHORTEST_CUT_TITLE = 45;
const MAX_REMEMBERED_CATEGORIES = 20_000;
const CONNECTING_WORDS = new Set(["of", "or", "the", "for", "all", "only", "with"]);
/** A "Flooring Store" sells what the trade uses, so "store" is harmless only within a sector's own phrase. */
const HARMLESS_WORDS = new Set(
  [...FILLER_WORDS, "commercial", "svc", "svcs", "retail", "premises", "seat", "gourmet"].filter(
    (word) => word !== "store",
  ),
);
/** "Class 1 no liquor service" and "3ª - 2 Tenedores" grade the category above them. */
const GRADE = /^\s*(?:(?:class|type|grade|level|tier) (?:\d+|[a-z]|[ivx]+)\b|\d+[\u00aa\u00ba])/i;
const TRADE_ONLY_NAME =
  /\b(?:wholesalers?|manufactur(?:ing|ers?)|mfg|distribut(?:ion|ors?)|(?:head|corporate) office|headquarters|wholesale(?! club))\b/i;

/** Files imported businesses. Stricter than reading a request: every word of a category must fit the sector. */
export class Classifier {
  readonly #sectors: readonly Sector[];
  readonly #codes: CodeIndex;
  readonly #categories: Lexicon;
  readonly #broadCategories: Lexicon;
  readonly #names: Lexicon;
  readonly #titles: { sector: Sector; titles: string[] }[];
  readonly #classifications = new Map<string, Classification>();

  constructor(sectors: readonly Sector[]) {
    this.#sectors = sectors;
    this.#codes = new CodeIndex(sectors);
    this.#categories = new Lexicon(sectors, ["categories", "terms", "hints", "subjects", "needs", "exclusions"]);
    this.#broadCategories = new Lexicon(sectors, ["broad_categories"]);
    this.#names = new Lexicon(sectors, ["name_terms", "exclusions"]);
    this.#titles = sectors.map((sector) => ({ sector, titles: expandPhrases(sector.lists.categories) }));
  }

  classify({ category = "", categories = [category], codes = [], name = "" }: Listing): Sector | undefined {
    const stated = this.#byFinestCategory(categories);
    const coded = this.#codes.lookUp(codes);
    // An operator's own sector may well be for factories, and a built-in code must not take its rows.
    if (stated.sector && !Object.hasOwn(BUILT_IN_LABELS, stated.sector.id)) return stated.sector;
    if (coded === "trade-only") return undefined;
    const sector = (stated.isOverride ? stated.sector : coded) ?? stated.sector;
    if (sector && !Object.hasOwn(BUILT_IN_LABELS, sector.id)) return sector;
    if (TRADE_ONLY_NAME.test(name)) return undefined;
    if (!sector) return this.#byName(name, stated.candidates);
    // "Beauty Salons" holds hairdressers too, whose names say so.
    const narrower = stated.isVague || stated.isOverride ? [] : stated.candidates.filter((other) => other !== sector);
    return (narrower.length > 0 ? this.#byName(name, [sector, ...narrower]) : undefined) ?? sector;
  }

  /** The finest category that says anything decides, unless it only names a kind of the next: "Italian", "Restaurant". */
  #byFinestCategory(categories: readonly string[]): Classification {
    const [finest = "", coarser] = categories.filter((category) => !this.#classify(category).isVague);
    const classification = this.#classify(finest);
    if (classification.sector || coarser === undefined) return classification;
    const combined = this.#classify(`${finest} ${coarser}`);
    return combined.sector && combined.sector === this.#classify(coarser).sector ? combined : classification;
  }

  #classify(cell: string): Classification {
    const known = this.#classifications.get(cell);
    if (known) return known;
    if (this.#classifications.size >= MAX_REMEMBERED_CATEGORIES) this.#classifications.clear();
    const classification = this.#read(cell);
    this.#classifications.set(cell, classification);
    return classification;
  }

  /** Of several categories in a cell, the first that has a sector decides, as directories put the main one first. */
  #read(cell: string): Classification {
    const categories = cell
      // "(except Veterinary)" names what the category is not, and may be cut before its bracket closes.
      .replace(/\((?:except|excluding|excl|not?)\b[^)]*\)?/gi, " ")
      // Registers split a long category by the alphabet: "A-M".
      .replace(/\b[A-Z]-[A-Z]$/, " ")
      .split(/[;|\n]/);
    const stated = categories.map(toWords).map((words) => ({ words, matches: this.#broadCategories.findAll(words) }));
    const isBroadFor = (sector: Sector): boolean =>
      stated.every(({ words, matches }) => fitsWhole(words, ownMatches(matches, sector), VAGUE_CATEGORY_WORDS));
    const candidates = this.#sectors.filter(isBroadFor);
    const isVague = GRADE.test(cell) || stated.every(({ words }) => fitsWhole(words, [], VAGUE_CATEGORY_WORDS));
    for (const category of categories) {
      const sector = this.#byCategory(category);
      if (sector) return { sector, candidates, isVague: false, isOverride: overrides(sector, textOf(category)) };
    }
    return { candidates, isVague, isOverride: false };
  }

  #byCategory(category: string): Sector | undefined {
    const whole = this.#byId(category) ?? this.#byCutTitle(category);
    const sector = whole ?? this.#byWords(category, ["categories", "terms"]);
    if (sector) return sector;
    // A comma also occurs within one title ("Plumbing, Heating and Air-Conditioning Equipment Wholesalers"), so
    // a piece counts only if it is a title in its own right.
    // "Bars, Restaurants" goes to the stored sector, where it went before there was one for bars.
    const isStored = (piece: string): boolean => (this.#byWords(piece, ["categories"])?.overrides ?? "") !== "";
    const pieces = category.split(/[,/>]/);
    for (const piece of [...pieces.filter(isStored), ...pieces]) {
      const ofPiece = this.#byWords(piece, ["categories"]);
      if (ofPiece) return isSupplierTitle(category, piece) ? undefined : ofPiece;
    }
    return category.split(",").flatMap((piece) => this.#byId(piece) ?? [])[0];
  }

  #byId(category: string): Sector | undefined {
    const id = category.trim().toLowerCase();
    return this.#sectors.find((sector) => sector.id === id);
  }

  #byCutTitle(category: string): Sector | undefined {
    if (category.trim().length < SHORTEST_CUT_TITLE) return undefined;
    const start = textOf(category);
    if (start === "") return undefined;
    return only(this.#titles.filter(({ titles }) => titles.some((title) => title.startsWith(start))))?.sector;
  }

  #byWords(category: string, deciding: readonly ListName[]): Sector | undefined {
    const words = toWords(category);
    const matches = this.#categories.findLongest(words);
    const named = new Set(matches.filter((match) => deciding.includes(match.list)).map((match) => match.sector));
    const fitting = [...named].filter((sector) => {
      const own = ownMatches(matches, sector);
      return !own.some((match) => match.list === "exclusions") && fitsWhole(words, own, HARMLESS_WORDS);
    });
    return only(fitting);
  }

  #byName(name: string, candidates: readonly Sector[]): Sector | undefined {
    if (candidates.length === 0) return undefined;
    const words = toWords(name);
    const matches = this.#names.findLongest(words);
    if (matches.length === 0 || words.some((_, position) => isOtherBusiness(words, matches, position)))
      return undefined;
    const named = candidates.filter((sector) => {
      const own = ownMatches(matches, sector);
      return own.length > 0 && own.every((match) => match.list === "name_terms");
    });
    return only(named);
  }
}

function textOf(category: string): string {
  return toWords(category)
    .map((word) => word.text)
    .join(" ");
}

function only<Item>(items: readonly Item[]): Item | undefined {
  return items.length === 1 ? items[0] : undefined;
}

function ownMatches(matches: readonly Match[], sector: Sector): Match[] {
  return matches.filter((match) => match.sector === sector);
}

function fitsWhole(words: readonly Word[], matches: readonly Match[], harmless: ReadonlySet<string>): boolean {
  return words.every(
    (word, position) =>
      /^\d+$/.test(word.text) ||
      CONNECTING_WORDS.has(word.text) ||
      word.nouns.some((noun) => harmless.has(noun)) ||
      matches.some((match) => covers(match, position)),
  );
}

function isOtherBusiness(words: readonly Word[], matches: readonly Match[], position: number): boolean {
  // A leading word is usually the street or district: "College Street Animal Hospital".
  const followsTrade = matches.some((match) => match.end <= position);
  const isBefore = /^(?:of|for)$/.test(words[position + 1]?.text ?? "");
  const isMatched = matches.some((match) => match.list === "name_terms" && covers(match, position));
  return !isMatched && (followsTrade || isBefore) && isAmong(words[position], OTHER_BUSINESS_WORDS);
}

/** "Restaurant, Hotel and Bar Equipment" and "Restaurant/Bar Supplies" list customers, not categories. */
function isSupplierTitle(category: string, piece: string): boolean {
  const isPlural = /s$/i.test(piece.trim());
  return !isPlural && toWords(category).some((word) => isAmong(word, OTHER_BUSINESS_WORDS));
}
