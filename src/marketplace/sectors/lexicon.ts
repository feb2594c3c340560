import type { Sector, Vocabulary } from "./sector.ts";
import { normalizePhrases, type Span, type Word } from "./words.ts";

export type ListName = keyof Vocabulary;

interface Source {
  sector: Sector;
  list: ListName;
}

export interface Match extends Span, Source {}

/** The phrases of some lists of every sector, for finding them in a text. */
export class Lexicon {
  readonly #byFirstWord = new Map<string, { phrase: string; source: Source }[]>();

  constructor(sectors: readonly Sector[], lists: readonly ListName[]) {
    for (const sector of sectors) {
      for (const list of lists) this.#add(phrasesOf(sector, list), { sector, list });
    }
  }

  #add(phrases: string[], source: Source): void {
    for (const phrase of phrases) {
      const space = phrase.indexOf(" ");
      const first = space < 0 ? phrase : phrase.slice(0, space);
      const entries = this.#byFirstWord.get(first);
      if (entries) entries.push({ phrase, source });
      else this.#byFirstWord.set(first, [{ phrase, source }]);
    }
  }

  /** Every phrase that occurs, overlapping or not, in the order of the text. */
  findAll(words: readonly Word[]): Match[] {
    const matches: Match[] = [];
    for (const [start, word] of words.entries()) {
      for (const form of word.forms) {
        for (const { phrase, source } of this.#byFirstWord.get(form) ?? []) {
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
  // "Hip replacement" is a need, and still mentions a hip.
  if (outer.list === "needs" && inner.list !== "exclusions" && inner.list !== "needs") return false;
  if (outer.list === "needs") return outer.sector === inner.sector;
  return inner.list !== "exclusions" || outer.sector === inner.sector;
}

/** A list in normal form. The label stands in where a sector has said nothing else, and is always a term. */
export function phrasesOf(sector: Sector, list: ListName): string[] {
  const written = sector.vocabulary[list];
  const withLabel = list === "terms" || list === "categories" || (list === "name_terms" && written.length === 0);
  return normalizePhrases(withLabel ? [sector.label, ...written] : written);
}

/** The distinct words of some lists. */
export function wordsOf(sectors: readonly Sector[], lists: readonly ListName[]): Set<string> {
  const phrases = sectors.flatMap((sector) => lists.map((list) => phrasesOf(sector, list).join(" ")));
  return new Set(phrases.join(" ").match(/[^ ]+/g));
}
