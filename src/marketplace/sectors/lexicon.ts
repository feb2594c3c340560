import { isAscii } from "../text.ts";
import { overrides, type SectorDefinition } from "./definition.ts";
import { SKIPPED_IN_PHRASE } from "./english.ts";
import { expandPhrases } from "./phrases.ts";
import type { ListName } from "./sector.ts";
import type { Span, Word } from "./words.ts";

interface Source {
  sector: SectorDefinition;
  list: ListName;
}

export interface Match extends Span, Source {
  phrase: string;
}

interface Entry {
  phrase: string;
  source: Source;
}

const MAX_PREFIXES = 20_000;
const MAX_SKIPPED_WORDS = 2;
const VERB_LISTS: readonly ListName[] = ["needs", "exclusions", "related"];
const DECIDING_LISTS: readonly ListName[] = ["terms", "hints", "chains", "categories", "name_terms"];

/**
 * The phrases of some lists of every sector, for finding them in a text. Only phrases that begin like one of the
 * text's words are ever taken out of the lists, so a first request costs one scan and not an index of everything.
 */
export class Lexicon {
  readonly #sources: (Source & { end: number })[] = [];
  readonly #text: string;
  readonly #prefixLength: number;
  readonly #indexedPrefixes = new Set<string>();
  readonly #byFirstWord = new Map<string, Entry[]>();

  /** A scan takes out the phrases that share `prefixLength` letters with a word. Fewer letters suit many texts. */
  constructor(sectors: readonly SectorDefinition[], lists: readonly ListName[], prefixLength = 2) {
    this.#prefixLength = prefixLength;
    let text = "";
    for (const sector of sectors) {
      for (const list of lists) {
        text += `,${sector.lists[list]}`;
        this.#sources.push({ sector, list, end: text.length });
      }
    }
    this.#text = `${text},`;
  }

  #index(words: readonly Word[]): void {
    if (this.#indexedPrefixes.size > MAX_PREFIXES) {
      this.#indexedPrefixes.clear();
      this.#byFirstWord.clear();
    }
    const missing = new Set(words.flatMap((word) => word.forms.map((form) => form.slice(0, this.#prefixLength))));
    for (const prefix of missing) {
      if (this.#indexedPrefixes.has(prefix) || !isWord(prefix)) missing.delete(prefix);
      else this.#indexedPrefixes.add(prefix);
    }
    if (missing.size === 0) return;
    // Plain alternatives, which the engine merges by their first letters.
    const openings = [...missing].flatMap((prefix) =>
      prefix.length < this.#prefixLength ? [`${prefix} `, `${prefix},`, `${prefix}/`] : prefix,
    );
    const text = this.#text;
    const pattern = new RegExp(`[,/]\\s*(?:${openings.join("|")})`, "g");
    let sourceAt = 0;
    for (let found = pattern.exec(text); found; found = pattern.exec(text)) {
      const start = text.lastIndexOf(",", found.index);
      pattern.lastIndex = text.indexOf(",", found.index + 1);
      while ((this.#sources[sourceAt]?.end ?? Number.POSITIVE_INFINITY) <= start) sourceAt++;
      const source = this.#sources[sourceAt];
      for (const phrase of expandPhrases(text.slice(start + 1, pattern.lastIndex))) {
        const first = phrase.split(" ", 1)[0] ?? "";
        if (!source || !missing.has(first.slice(0, this.#prefixLength))) continue;
        const entries = this.#byFirstWord.get(first);
        if (entries) entries.push({ phrase, source });
        else this.#byFirstWord.set(first, [{ phrase, source }]);
      }
    }
  }

  /** Whether any phrase has the word. */
  hasWord(word: string): boolean {
    for (let at = this.#text.indexOf(word); at >= 0 && word !== ""; at = this.#text.indexOf(word, at + 1)) {
      if (/[\s,/]{2}/.test(this.#text.charAt(at - 1) + this.#text.charAt(at + word.length))) return true;
    }
    return false;
  }

  /** The words of some lists that begin with a letter. */
  wordsWithInitial(initial: string, lists: readonly ListName[]): Set<string> {
    const words = new Set<string>();
    if (!(isAscii(initial) ? /^[a-z]$/i : /^\p{L}$/u).test(initial)) return words;
    let sourceAt = 0;
    for (const found of this.#text.matchAll(new RegExp(`[ ,/](${initial}[^\\s,/]+)`, "g"))) {
      while ((this.#sources[sourceAt]?.end ?? Number.POSITIVE_INFINITY) <= found.index) sourceAt++;
      const list = this.#sources[sourceAt]?.list;
      if (list && lists.includes(list)) words.add(found[1] ?? "");
    }
    return words;
  }

  /** Every phrase that occurs, overlapping or not, in the order of the text. */
  findAll(words: readonly Word[]): Match[] {
    this.#index(words);
    const matches: Match[] = [];
    for (const [start, word] of words.entries()) {
      for (const form of word.forms) {
        for (const { phrase, source } of this.#byFirstWord.get(form) ?? []) {
          const { sector } = source;
          // A lone noun is not reached through a verb, as "vetting" is no vet. "Coughing" still points to a cough.
          const isVerb = phrase === form && !word.nouns.includes(form) && !VERB_LISTS.includes(source.list);
          if (isVerb && source.list !== "hints") continue;
          const list = isVerb ? "related" : source.list;
          const end = phrase === form ? start + 1 : endOfPhrase(words, start, phrase.split(" "));
          if (end !== undefined) matches.push({ sector, list, phrase, start, end });
        }
      }
    }
    return matches;
  }

  /** Without the phrases that lie inside a longer one: there is no dog in "hot dog". */
  findLongest(words: readonly Word[]): Match[] {
    const matches = this.findAll(words);
    const hasSubject = (need: Match): boolean =>
      matches.some(({ sector, list }) => sector === need.sector && !VERB_LISTS.includes(list));
    const hiders = matches
      .filter((match) => match.end - match.start > 1 || DECIDING_LISTS.includes(match.list))
      .filter((match) => match.list !== "needs" || hasSubject(match));
    return matches.filter((inner) => !hiders.some((outer) => hides(outer, inner)));
  }
}

function isWord(text: string): boolean {
  return (isAscii(text) ? /^[a-z\d]+$/i : /^[\p{L}\p{M}\p{N}]+$/u).test(text);
}

function endOfPhrase(words: readonly Word[], start: number, parts: readonly string[]): number | undefined {
  let position = start;
  for (const part of parts) {
    for (let skipped = 0; !words[position]?.forms.includes(part); skipped++, position++) {
      const canSkip = SKIPPED_IN_PHRASE.has(words[position]?.text ?? "") && !words[position - 1]?.endsClause;
      if (!canSkip || skipped === MAX_SKIPPED_WORDS) return undefined;
    }
    position++;
  }
  return position;
}

function hides(outer: Match, inner: Match): boolean {
  if (outer.start > inner.start || outer.end < inner.end) return false;
  if (outer.end - outer.start === inner.end - inner.start) return isOverriding(outer, inner);
  // One sector's "not me" must not hide the words from a sector that does want them.
  if (outer.list === "exclusions") return outer.sector === inner.sector;
  if (outer.list === "related") return inner.list === "related" && outer.sector !== inner.sector;
  // "A trim" hints at a barber, and is still what a poodle needs.
  if (outer.list === "hints" && inner.list === "needs") return outer.sector === inner.sector;
  // "Hip replacement" is a need, and still mentions a hip. But a "flea bath" is no longer a case of fleas.
  if (outer.list === "needs" && inner.list !== "exclusions") return inner.list === "needs";
  return inner.list !== "exclusions" || outer.sector === inner.sector;
}

/** An operator who has put "chiropractor" under Physiotherapy means it. */
function isOverriding(outer: Match, inner: Match): boolean {
  return (
    outer.sector !== inner.sector &&
    DECIDING_LISTS.includes(outer.list) &&
    DECIDING_LISTS.includes(inner.list) &&
    overrides(outer.sector, outer.phrase) &&
    !overrides(inner.sector, inner.phrase)
  );
}
