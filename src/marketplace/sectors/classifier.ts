import { FILLER_WORDS, OTHER_BUSINESS_WORDS, VAGUE_CATEGORY_WORDS } from "./english.ts";
import { Lexicon, type ListName, type Match, phrasesOf } from "./lexicon.ts";
import type { Sector } from "./sector.ts";
import { covers, isAmong, SEPARATOR, toWords, type Word } from "./words.ts";

export interface Listing {
  category?: string;
  /** One text for each category column, finest first. */
  categories?: readonly string[];
  /** NAICS codes and OpenStreetMap `key=value` tags. */
  codes?: readonly string[];
  name?: string;
}

/** A category settles the sector, or leaves the name to choose among some sectors, which may be none. */
type Classification = { sector: Sector } | { open: readonly Sector[] };

/** Directories cut long titles at about 50 characters, even within a word. */
const SHORTEST_CUT_TITLE = 45;
const MAX_REMEMBERED_CATEGORIES = 20_000;
const CONNECTING_WORDS = new Set(["of", "or", "the", "for", "all", "only", "with"]);
/** A "Flooring Store" sells what the trade uses, so "store" is harmless only within a sector's own phrase. */
const HARMLESS_WORDS = new Set([...FILLER_WORDS, "commercial"].filter((word) => word !== "store"));

/** Files imported businesses. Stricter than reading a request: every word of a category must fit the sector. */
export class Classifier {
  readonly #sectors: readonly Sector[];
  readonly #categories: Lexicon;
  readonly #broadCategories: Lexicon;
  readonly #names: Lexicon;
  readonly #titles: { sector: Sector; titles: string[] }[];
  readonly #verdicts = new Map<string, Classification>();

  constructor(sectors: readonly Sector[]) {
    this.#sectors = sectors;
    this.#categories = new Lexicon(sectors, ["categories", "terms", "hints", "subjects", "needs", "exclusions"]);
    this.#broadCategories = new Lexicon(sectors, ["broad_categories"]);
    this.#names = new Lexicon(sectors, ["name_terms", "exclusions"]);
    this.#titles = sectors.map((sector) => ({ sector, titles: phrasesOf(sector, "categories").split(SEPARATOR) }));
  }

  classify({ categories = [], category = categories[0] ?? "", name = "" }: Listing): Sector | undefined {
    let verdict = this.#verdicts.get(category);
    if (!verdict) {
      if (this.#verdicts.size >= MAX_REMEMBERED_CATEGORIES) this.#verdicts.clear();
      verdict = this.#judge(category);
      this.#verdicts.set(category, verdict);
    }
    if ("sector" in verdict) return verdict.sector;
    return verdict.open.length > 0 ? this.#byName(name, verdict.open) : undefined;
  }

  /** Of several categories in a cell, the first that has a sector decides, as directories put the main one first. */
  #judge(cell: string): Classification {
    // "(except Veterinary)" names what the category is not, and may be cut before its bracket closes.
    const categories = cell.replace(/\((?:except|excluding|excl|not?)\b[^)]*\)?/gi, " ").split(/[;|\n]/);
    for (const category of categories) {
      const sector = this.#byCategory(category);
      if (sector) return { sector };
    }
    const stated = categories.map(toWords).map((words) => ({ words, matches: this.#broadCategories.findAll(words) }));
    const isBroadFor = (sector: Sector): boolean =>
      stated.every(({ words, matches }) => fitsWhole(words, ownMatches(matches, sector), VAGUE_CATEGORY_WORDS));
    return { open: this.#sectors.filter(isBroadFor) };
  }

  #byCategory(category: string): Sector | undefined {
    const whole = this.#byId(category) ?? this.#byCutTitle(category);
    const sector = whole ?? this.#byWords(category, ["categories", "terms"]);
    if (sector) return sector;
    // A comma also occurs within one title ("Plumbing, Heating and Air-Conditioning Equipment Wholesalers"), so
    // a piece counts only if it is a title in its own right.
    for (const piece of category.split(/[,/>]/)) {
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
    const start = toWords(category)
      .map((word) => word.text)
      .join(" ");
    if (start === "") return undefined;
    return only(this.#titles.filter(({ titles }) => titles.some((title) => title.startsWith(start))))?.sector;
  }

  #byWords(category: string, deciding: readonly ListName[]): Sector | undefined {
    const words = toWords(category);
    const matches = this.#categories.findLongest(words);
    const fitting = this.#sectors.filter((sector) => {
      const own = ownMatches(matches, sector);
      if (own.some((match) => match.list === "exclusions")) return false;
      return own.some((match) => deciding.includes(match.list)) && fitsWhole(words, own, HARMLESS_WORDS);
    });
    return only(fitting);
  }

  #byName(name: string, open: readonly Sector[]): Sector | undefined {
    const words = toWords(name);
    const matches = this.#names.findLongest(words);
    if (matches.length === 0 || words.some((_, position) => isOtherBusiness(words, matches, position)))
      return undefined;
    const named = open.filter((sector) => {
      const own = ownMatches(matches, sector);
      return own.length > 0 && own.every((match) => match.list === "name_terms");
    });
    return only(named);
  }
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
