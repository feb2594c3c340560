import type { Sector, Vocabulary } from "./sector.ts";
import { normalizePhrases, SEPARATOR, type Span, type Word } from "./words.ts";

export type ListName = keyof Vocabulary;

interface Source {
  sector: Sector;
  list: ListName;
}

export interface Match extends Span, Source {}

interface Entry {
  phrase: string;
  source: Source;
}

/** The phrases of some lists of every sector, for finding them in a text. Indexed an initial at a time, on demand. */
export class Lexicon {
  readonly #lists: { source: Source; text: string }[];
  readonly #indexedInitials = new Set<string>();
  readonly #byFirstWord = new Map<string, Entry[]>();

  constructor(sectors: readonly Sector[], lists: readonly ListName[]) {
    this.#lists = sectors.flatMap((sector) =>
      lists.map((list) => ({ source: { sector, list }, text: SEPARATOR + phrasesOf(sector, list) + SEPARATOR })),
    );
  }

  #startingWith(word: string): readonly Entry[] {
    const initial = word.charAt(0);
    if (initial !== "" && !this.#indexedInitials.has(initial)) this.#index(initial);
    return this.#byFirstWord.get(word) ?? [];
  }

  #index(initial: string): void {
    this.#indexedInitials.add(initial);
    const opening = SEPARATOR + initial;
    for (const { source, text } of this.#lists) {
      for (let at = text.indexOf(opening); at >= 0; at = text.indexOf(opening, at + 1)) {
        const phrase = text.slice(at + 1, text.indexOf(SEPARATOR, at + 1));
        const space = phrase.indexOf(" ");
        const first = space < 0 ? phrase : phrase.slice(0, space);
        const entries = this.#byFirstWord.get(first);
        if (entries) entries.push({ phrase, source });
        else this.#byFirstWord.set(first, [{ phrase, source }]);
      }
    }
  }

  /** The words of all phrases, or of those in `lists`, each between spaces. */
  spacedWords(lists?: readonly ListName[]): string {
    return this.#lists
      .map(({ source, text }) => (!lists || lists.includes(source.list) ? text : ""))
      .join("")
      .replaceAll(SEPARATOR, " ");
  }

  /** Every phrase that occurs, overlapping or not, in the order of the text. */
  findAll(words: readonly Word[]): Match[] {
    const matches: Match[] = [];
    for (const [start, word] of words.entries()) {
      for (const form of word.forms) {
        for (const { phrase, source } of this.#startingWith(form)) {
          const parts = phrase.split(" ");
          // A lone noun must not be reached through a verb: "vetting" is not a vet.
          const takesVerbs = parts.length > 1 || source.list === "needs" || source.list === "exclusions";
          const occurs = takesVerbs
            ? parts.every((part, offset) => words[start + offset]?.forms.includes(part))
            : word.nouns.includes(phrase);
          if (occurs) matches.push({ ...source, start, end: start + parts.length });
        }
      }
    }
    return matches;
  }

  /** Without the phrases that lie inside a longer one: there is no dog in "hot dog". */
  findLongest(words: readonly Word[]): Match[] {
    const matches = this.findAll(words);
    return matches.filter((inner) => !matches.some((outer) => swallows(outer, inner)));
  }
}

function swallows(outer: Match, inner: Match): boolean {
  if (outer.start > inner.start || outer.end < inner.end) return false;
  if (outer.end - outer.start === inner.end - inner.start) return false;
  // One sector's "not me" must not hide the words from a sector that does want them.
  if (outer.list === "exclusions") return outer.sector === inner.sector;
  // "Hip replacement" is a need, and still mentions a hip. But a "flea bath" is no longer a case of fleas.
  if (outer.list === "needs" && inner.list !== "exclusions") return inner.list === "needs";
  return inner.list !== "exclusions" || outer.sector === inner.sector;
}

/** A list in normal form. The label stands in where a sector has said nothing else, and is always a term. */
export function phrasesOf(sector: Sector, list: ListName): string {
  const written = sector.vocabulary[list];
  const withLabel = list === "terms" || list === "categories" || (list === "name_terms" && written.length === 0);
  return normalizePhrases(withLabel ? [sector.label, ...written] : written);
}
