import { BUILT_IN_LABELS } from "./built-in/labels.ts";
import type { SectorDefinition as Sector } from "./definition.ts";
import {
  CONTINUING_WORDS,
  EVERYDAY_WORDS,
  FILLER_WORDS,
  FUNCTION_WORDS,
  INCIDENTAL_WORDS,
  OTHER_BUSINESS_WORDS,
  SEEKING_WORDS,
} from "./english.ts";
import { clearWinner, type Evidence, weighAll } from "./evidence.ts";
import { Lexicon } from "./lexicon.ts";
import { findPlace, type KnownPlaces, type Place } from "./places.ts";
import type { ListName } from "./sector.ts";
import { closestSpelling } from "./spelling.ts";
import { inflect, isAmong, toWords, tradeRoot, type Word } from "./words.ts";

export interface Resolution {
  /** Null unless one sector is clearly meant. */
  sector: Sector | null;
  /** The sectors that the request's words touch on, best first. */
  guesses: Sector[];
  location?: string;
  /** The city alone, when `location` is an area and a city. */
  city?: string;
  /** The words that were weighed: without the place, and with typos corrected. */
  request: readonly Word[];
}

const LISTS: ListName[] = ["terms", "hints", "chains", "subjects", "needs", "related", "exclusions"];
const CORRECTED_TO: ListName[] = ["terms", "hints", "subjects"];
/** Bounds the work for a long text, which is unlikely to hang on one misspelt word anyway. */
const MAX_CORRECTED_WORDS = 3;
const NEARBY = toWords("nearby");
const WORD_PREFIX_LENGTH = 8;
const MAX_WORDS_OF_SEARCH = 5;
const NEVER_CORRECTED = [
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
  readonly #operatorSectors: readonly Sector[];
  readonly #lexicon: Lexicon;

  constructor(sectors: readonly Sector[]) {
    this.#operatorSectors = sectors.filter(({ id }) => !Object.hasOwn(BUILT_IN_LABELS, id));
    this.#lexicon = new Lexicon(sectors, LISTS, WORD_PREFIX_LENGTH);
  }

  read(intent: string, places: KnownPlaces): Resolution {
    const words = toWords(intent);
    // "Nearby" may stand in for the place later, and asking for it now saves a second scan.
    const matches = this.#lexicon.findAll([...words, ...NEARBY]).filter(({ end }) => end <= words.length);
    const place = findPlace({ words, matches }, places);
    let request = withoutPlace(words, place);
    let evidence = this.#weighAll(request);
    if (!clearWinner(evidence) && !evidence[0]?.isNamed) {
      const corrected = this.#correctSpelling(request);
      if (corrected.some((word, position) => word !== request[position])) {
        const reread = this.#weighAll(corrected);
        // In a long text some rare word is always one letter away from a known one.
        if (words.length <= MAX_WORDS_OF_SEARCH || reread[0]?.isNamed) [request, evidence] = [corrected, reread];
      }
    }
    const sector = this.#byLabel(request) ?? clearWinner(evidence);
    const guesses = evidence.map((entry) => entry.sector);
    return { sector, guesses, request, ...(place && { location: place.name, city: place.city }) };
  }

  #weighAll(words: readonly Word[]): Evidence[] {
    return weighAll({ words, matches: this.#lexicon.findLongest(words) }, this.#operatorSectors);
  }

  #correctSpelling(words: readonly Word[]): Word[] {
    let tries = MAX_CORRECTED_WORDS;
    return words.map((word) => {
      if (tries === 0 || word.text.length < 4 || NEVER_CORRECTED.some((set) => isAmong(word, set))) return word;
      if (word.forms.some((form) => this.#lexicon.hasWord(form))) return word;
      tries--;
      const candidates = this.#lexicon.wordsWithInitial(word.text.charAt(0), CORRECTED_TO);
      const text = closestSpelling(word.text, candidates) ?? closestSpelling(word.text.replace(/s$/, ""), candidates);
      return text === undefined ? word : { ...word, ...inflect(text) };
    });
  }

  /** An operator's sector may have little vocabulary, so relatives of its label count: "photographer" for Wedding Photography. */
  #byLabel(words: readonly Word[]): Sector | null {
    if (this.#operatorSectors.length === 0) return null;
    const asked = tellingRoots(words);
    const matches = this.#lexicon.findLongest(words);
    const isNeed = matches.some((match) => match.list === "needs");
    const fitting = this.#operatorSectors.filter((sector) => {
      if (matches.some((match) => match.sector === sector && match.list === "exclusions")) return false;
      const roots = tellingRoots(toWords(sector.label));
      const namesTrade = asked.includes(roots.at(-1) ?? "") && asked.every((root) => roots.includes(root));
      // Half a label is too little when the word has other uses: "repair" for Bicycle Repair.
      return namesTrade && (roots.length === new Set(asked).size || !isNeed);
    });
    return fitting.length === 1 ? (fitting[0] ?? null) : null;
  }
}

function tellingRoots(words: readonly Word[]): string[] {
  return words
    .filter((word) => ![FUNCTION_WORDS, SEEKING_WORDS, FILLER_WORDS].some((set) => isAmong(word, set)))
    .map((word) => tradeRoot(word.text));
}

/** A place's own words must not count ("Salmon Arm"), but naming one shows a search, just as "nearby" does. */
function withoutPlace(words: Word[], place: Place | undefined): Word[] {
  if (!place) return words;
  // A province or state after the city: "Calgary, AB".
  const end = place.end + (/^[A-Z]{2}$/.test(words[place.end]?.written ?? "") ? 1 : 0);
  return [...words.slice(0, place.start), ...NEARBY, ...words.slice(end)];
}
