// Takes a business's identity out of text before it is stored for the public. Where in doubt it hides.
import { squash } from "../text.ts";
import { STREET_TYPES } from "./common-words.ts";
import {
  findContacts,
  findStreetAddresses,
  ownNumberPatterns,
  type Span,
  stockNumberPatterns,
} from "./contact-patterns.ts";
import {
  type Identifiers,
  type Identity,
  identifiersOf,
  isUnspacedScript,
  type TradeTest,
  WORD,
} from "./identifiers.ts";
import { Initials } from "./initials.ts";
import { findProduct, type Product } from "./product.ts";

export const HIDDEN = "[hidden]";

/** An identifier this long is hidden inside a longer word too, as in "#visitnorthgate". */
const MIN_EMBEDDED_LENGTH = 7;

interface Word {
  squashed: string;
  span: Span;
}

/** A deal's own particulars. */
export interface Offer {
  product: Product;
  stockNumber?: string;
  /** Whether the text is its title. */
  isTitle?: boolean;
}

const isWithin = (spans: readonly Span[], [start, end]: Span): boolean =>
  spans.some(([from, to]) => from <= start && end <= to);

export class Redactor {
  readonly #identifiers: Identifiers;
  readonly #initials: Initials;
  readonly #ownNumbers: RegExp[];

  constructor(identity: Identity, isTradeWord: TradeTest) {
    this.#identifiers = identifiersOf(identity, isTradeWord);
    this.#initials = new Initials(identity.names, isTradeWord);
    this.#ownNumbers = ownNumberPatterns(identity.phone ?? "");
  }

  /** For text written about this business. */
  prose(text: string, offer?: Offer): string {
    return this.#redact(text, true, offer);
  }

  /** For a label that many businesses share, where a gap would itself hint at the name. Only whole identifiers count. */
  label(text: string, offer?: Offer): string {
    return this.#redact(text, false, offer);
  }

  #redact(original: string, isProse: boolean, offer: Offer | undefined): string {
    // Full-width digits and invisible characters would slip past the patterns.
    const text = original.normalize("NFKC").replace(/\p{Cf}/gu, "");
    const { models = [], designations = [] } = offer ? findProduct(text, offer.product, offer.isTitle) : {};
    const words = [...text.matchAll(WORD)].map(
      (match): Word => ({ squashed: squash(match[0]), span: [match.index, match.index + match[0].length] }),
    );
    const isModel = (word: Word | undefined): boolean => word !== undefined && isWithin(models, word.span);
    const { whole, partial } = this.#identifiers;
    // A whole name or address of several words is hidden even where a model should stand.
    const named = [
      ...findIdentifiers(words, [...whole]).filter(([first, last]) => first < last || !isModel(words[first])),
      ...findIdentifiers(words, isProse ? [...partial] : []).filter((run) => !run.every((at) => isModel(words[at]))),
    ];
    const spans = [
      ...findContacts(text, [...this.#ownNumbers, ...stockNumberPatterns(offer?.stockNumber ?? "")]),
      ...findStreetAddresses(text).filter(([start]) => !isWithin(designations, [start, start + 1])),
      ...(isProse ? this.#initials.find(text) : []).filter((span) => !isWithin(designations, span)),
      ...named.map(([first, last]) => this.#widen(text, words, first, last, isModel)),
    ];
    return spans.length === 0 ? original : mask(text, spans);
  }

  #widen(text: string, words: readonly Word[], first: number, last: number, isModel: (word: Word) => boolean): Span {
    const joins = (left: Word | undefined, right: Word | undefined): boolean =>
      left !== undefined &&
      right !== undefined &&
      /^[\s&'\u2019#-]{0,3}$/.test(text.slice(left.span[1], right.span[0]));
    const adjoins = (word: Word | undefined): boolean =>
      word !== undefined && this.#identifiers.adjoining.has(word.squashed) && !isModel(word);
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
    if (result === "" || !/^(?:[\s&'\u2019-]|and)*$/i.test(between)) result += between + HIDDEN;
    position = Math.max(position, end);
  }
  return result + text.slice(position);
}
