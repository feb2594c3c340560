import {
  CONTINUING_WORDS,
  EVERYDAY_WORDS,
  FILLER_WORDS,
  FUNCTION_WORDS,
  INCIDENTAL_WORDS,
  OTHER_BUSINESS_WORDS,
  SEEKING_WORDS,
} from "./english.ts";
import { type Evidence, weigh } from "./evidence.ts";
import { Lexicon, type ListName } from "./lexicon.ts";
import { findPlace, type Place } from "./places.ts";
import type { Sector } from "./sector.ts";
import { closestSpelling } from "./spelling.ts";
import { inflect, isAmong, toWords, tradeRoot, type Word } from "./words.ts";

export interface Resolution {
  /** Null unless one sector is clearly meant. */
  sector: Sector | null;
  /** Every sector, best guess first. */
  ranked: Sector[];
  location?: string;
}

const LISTS: ListName[] = ["terms", "hints", "chains", "subjects", "needs", "exclusions"];
/** Bounds the work for a long text, which is unlikely to hang on one misspelt word anyway. */
const MAX_MENDED_WORDS = 6;
const NEVER_MENDED = [
  FUNCTION_WORDS,
  SEEKING_WORDS,
  FILLER_WORDS,
  INCIDENTAL_WORDS,
  CONTINUING_WORDS,
  EVERYDAY_WORDS,
  OTHER_BUSINESS_WORDS,
];

/** Reads a free-text request for a business. */
export class IntentReader {
  readonly #sectors: readonly Sector[];
  readonly #lexicon: Lexicon;
  #spellings: { known: string; wanted: string } | undefined;

  constructor(sectors: readonly Sector[]) {
    this.#sectors = sectors;
    this.#lexicon = new Lexicon(sectors, LISTS);
  }

  read(intent: string, cities: readonly string[]): Resolution {
    const words = toWords(intent);
    const place = findPlace({ words, matches: this.#lexicon.findAll(words) }, cities);
    const request = withoutPlace(words, place);
    let evidence = this.#weighAll(request);
    if (!evidence[0]?.strength) {
      const corrected = this.#correctSpelling(request);
      if (corrected.some((word, position) => word !== request[position])) evidence = this.#weighAll(corrected);
    }
    const [best, second] = evidence;
    const isClear = best !== undefined && best.strength > (second?.strength ?? 0);
    const sector = isClear ? best.sector : best?.strength ? null : this.#byLabel(request);
    const others = evidence.map((entry) => entry.sector).filter((other) => other !== sector);
    return { sector, ranked: sector ? [sector, ...others] : others, ...(place && { location: place.name }) };
  }

  #weighAll(words: readonly Word[]): Evidence[] {
    const reading = { words, matches: this.#lexicon.findLongest(words) };
    return this.#sectors
      .map((sector) => weigh(sector, reading))
      .sort((a, b) => b.strength - a.strength || b.mentions - a.mentions);
  }

  #correctSpelling(words: readonly Word[]): Word[] {
    this.#spellings ??= {
      known: this.#lexicon.spacedWords(),
      wanted: this.#lexicon.spacedWords(["terms", "hints", "subjects", "needs"]),
    };
    const { known, wanted } = this.#spellings;
    let tries = MAX_MENDED_WORDS;
    return words.map((word) => {
      if (tries === 0 || NEVER_MENDED.some((set) => isAmong(word, set))) return word;
      if (word.forms.some((form) => known.includes(` ${form} `))) return word;
      tries--;
      const candidates = wordsWithInitial(wanted, word.text.charAt(0));
      const text = closestSpelling(word.text, candidates) ?? closestSpelling(word.text.replace(/s$/, ""), candidates);
      return text === undefined ? word : { ...word, ...inflect(text) };
    });
  }

  /** For small vocabularies, relatives of a label's words count: "photographer" for Wedding Photography. */
  #byLabel(words: readonly Word[]): Sector | null {
    const asked = tellingRoots(words);
    const matches = this.#lexicon.findLongest(words);
    const isSpokenFor = (...lists: ListName[]): boolean => matches.some((match) => lists.includes(match.list));
    if (asked.length === 0 || isSpokenFor("terms", "hints", "subjects")) return null;
    const fitting = this.#sectors.filter((sector) => {
      if (matches.some((match) => match.sector === sector && match.list === "exclusions")) return false;
      const roots = tellingRoots(toWords(sector.label));
      const namesTrade = asked.includes(roots.at(-1) ?? "") && asked.every((root) => roots.includes(root));
      // Half a label is too little when the word has other uses: "repair" for Auto Repair.
      return namesTrade && (roots.length === new Set(asked).size || !isSpokenFor("needs"));
    });
    return fitting.length === 1 ? (fitting[0] ?? null) : null;
  }
}

function wordsWithInitial(spaced: string, initial: string): Set<string> {
  const found = new Set<string>();
  if (initial === "") return found;
  for (let at = spaced.indexOf(` ${initial}`); at >= 0; at = spaced.indexOf(` ${initial}`, at + 1)) {
    found.add(spaced.slice(at + 1, spaced.indexOf(" ", at + 1)));
  }
  return found;
}

function tellingRoots(words: readonly Word[]): string[] {
  return words
    .filter((word) => ![FUNCTION_WORDS, SEEKING_WORDS, FILLER_WORDS].some((set) => isAmong(word, set)))
    .map((word) => tradeRoot(word.text));
}

/** A place's own words must not count ("Salmon Arm"), but naming one shows a search, just as "nearby" does. */
function withoutPlace(words: Word[], place: Place | undefined): Word[] {
  if (!place) return words;
  const nearby = toWords("nearby");
  // A province or state after the city: "Calgary, AB".
  const end = place.end + (/^[A-Z]{2}$/.test(words[place.end]?.written ?? "") ? 1 : 0);
  return [...words.slice(0, place.start), ...nearby, ...words.slice(end)];
}
