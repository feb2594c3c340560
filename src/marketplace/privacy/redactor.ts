// Takes a business's identity out of text before it is stored for the public. Where in doubt it hides.
import { squash } from "../text.ts";
import { STREET_TYPES } from "./common-words.ts";
import { findContacts, ownNumberPatterns, type Span } from "./contact-patterns.ts";
import {
  type Identifiers,
  type Identity,
  identifiersOf,
  isUnspacedScript,
  type TradeTest,
  WORD,
} from "./identifiers.ts";

export const HIDDEN = "[hidden]";

/** An identifier this long is hidden inside a longer word too, as in "#visitnorthgate". */
const MIN_EMBEDDED_LENGTH = 7;

interface Word {
  squashed: string;
  span: Span;
}

export class Redactor {
  readonly #identifiers: Identifiers;
  readonly #ownNumbers: RegExp[];

  constructor(identity: Identity, isTradeWord: TradeTest) {
    this.#identifiers = identifiersOf(identity, isTradeWord);
    this.#ownNumbers = ownNumberPatterns(identity.phone ?? "");
  }

  /** For text written about this business. */
  prose(text: string): string {
    return this.#redact(text, [...this.#identifiers.whole, ...this.#identifiers.partial]);
  }

  /** For a label that many businesses share, where a gap would itself hint at the name. Only whole identifiers count. */
  label(text: string): string {
    return this.#redact(text, [...this.#identifiers.whole]);
  }

  #redact(original: string, identifiers: readonly string[]): string {
    // Full-width digits and invisible characters would slip past the patterns.
    const text = original.normalize("NFKC").replace(/\p{Cf}/gu, "");
    const words = [...text.matchAll(WORD)].map(
      (match): Word => ({ squashed: squash(match[0]), span: [match.index, match.index + match[0].length] }),
    );
    const named = findIdentifiers(words, identifiers).map(([first, last]) => this.#widen(text, words, first, last));
    const spans = [...findContacts(text, this.#ownNumbers), ...named];
    return spans.length === 0 ? original : mask(text, spans);
  }

  #widen(text: string, words: readonly Word[], first: number, last: number): Span {
    const joins = (left: Word | undefined, right: Word | undefined): boolean =>
      left !== undefined && right !== undefined && /^[\s&'’#-]{0,3}$/.test(text.slice(left.span[1], right.span[0]));
    const adjoins = (word: Word | undefined): boolean =>
      word !== undefined && this.#identifiers.adjoining.has(word.squashed);
    const ends = (word: Word | undefined): boolean =>
      adjoins(word) || word?.squashed === "s" || STREET_TYPES.has(word?.squashed ?? "");
    let start = first;
    let end = last;
    while (adjoins(words[start - 1]) && joins(words[start - 1], words[start])) start -= 1;
    while (ends(words[end + 1]) && joins(words[end], words[end + 1])) end += 1;
    return [words[start]?.span[0] ?? 0, words[end]?.span[1] ?? text.length];
  }
}

/** Runs of words that spell an identifier, however it is spaced or punctuated, as the indexes of their first and last words. */
function findIdentifiers(words: readonly Word[], identifiers: readonly string[]): [number, number][] {
  const embeddable = identifiers.filter(
    (identifier) => identifier.length >= MIN_EMBEDDED_LENGTH || isUnspacedScript(identifier),
  );
  const found: [number, number][] = [];
  for (const [first, { squashed }] of words.entries()) {
    if (squashed === "and") continue;
    if (
      embeddable.some((identifier) => squashed.includes(identifier) || squashed.replace("and", "").includes(identifier))
    )
      found.push([first, first]);
    let spelled = "";
    let candidates = identifiers;
    for (let last = first; last < words.length && candidates.length > 0; last += 1) {
      const word = words[last]?.squashed ?? "";
      if (word === "and") continue;
      spelled += word;
      if (
        candidates.some(
          (identifier) =>
            spelled === identifier ||
            spelled === `${identifier}s` ||
            (spelled.length > 3 && `${spelled}s` === identifier),
        )
      )
        found.push([first, last]);
      candidates = candidates.filter(
        (identifier) => identifier.length > spelled.length && identifier.startsWith(spelled),
      );
    }
  }
  return found;
}

/** Neighbouring spans become one mark, so that the marks do not count the name's words. */
function mask(text: string, spans: Span[]): string {
  let result = "";
  let position = 0;
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0])) {
    const between = text.slice(position, start);
    if (result === "" || !/^(?:[\s&'’-]|and)*$/i.test(between)) result += between + HIDDEN;
    position = Math.max(position, end);
  }
  return result + text.slice(position);
}
