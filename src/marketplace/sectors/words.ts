import { fold, isAscii } from "../text.ts";
import { IRREGULAR_VERBS } from "./english.ts";

export interface Word {
  /** As typed. */
  written: string;
  /** The spaces and punctuation typed after it. */
  gap: string;
  /** Folded, without apostrophes. */
  text: string;
  /** The word in the singular and the plural. */
  nouns: string[];
  /** `nouns`, and the verbs that the word could be a form of. */
  forms: string[];
  /** Whether a comma or the like, or the end of the text, follows. */
  endsClause: boolean;
}

/** A run of words: `start` is its first and `end` is one past its last. */
export interface Span {
  start: number;
  end: number;
}

function wordAndGap(text: string): RegExp {
  return isAscii(text)
    ? /([A-Za-z\d][A-Za-z\d'`]*)([^A-Za-z\d]*)/g
    : /([\p{L}\p{N}][\p{L}\p{M}\p{N}\p{Cf}'\u2018\u2019\u02bc`]*)([^\p{L}\p{N}]*)/gu;
}

/** Leaves out "and", so that "heating & cooling" and "heating and cooling" are the same words. */
export function toWords(text: string): Word[] {
  const words: Word[] = [];
  for (const [, written = "", gap = ""] of text.matchAll(wordAndGap(text))) {
    const plain = fold(written).replaceAll("'", "");
    if (plain !== "and") words.push({ written, gap, endsClause: /[,;:.!?()]/.test(gap), ...inflect(plain) });
    else endClause(words);
  }
  endClause(words);
  return words;
}

function endClause(words: Word[]): void {
  const last = words.at(-1);
  if (last) last.endsClause = true;
}

export function inflect(text: string): Pick<Word, "text" | "nouns" | "forms"> {
  const nouns = nounForms(text);
  return { text, nouns, forms: [...nouns, ...verbBases(text)] };
}

/**
 * Inflections are guessed from the typed word rather than stemmed out of the vocabulary. A stemmer would merge
 * "flooring" with "floor" and "grooming" with "groom", and those differences decide the sector. A wrong guess
 * ("glas") is harmless, as it matches nothing.
 */
export function nounForms(word: string): string[] {
  if (word.length < 3) return [word];
  if (word.endsWith("men")) return [word, `${word.slice(0, -2)}an`];
  if (word.endsWith("ies")) return [word, `${word.slice(0, -3)}y`, word.slice(0, -1)];
  if (/(ch|sh|ss|x|o)es$/.test(word)) return [word, word.slice(0, -2), word.slice(0, -1)];
  if (/(ch|sh|ss|x)$/.test(word)) return [word, `${word}es`];
  if (word.endsWith("s")) return [word, word.slice(0, -1)];
  return [word, /[^aeiou]y$/.test(word) ? `${word.slice(0, -1)}ies` : `${word}s`];
}

function verbBases(word: string): string[] {
  const irregular = IRREGULAR_VERBS.get(word);
  if (irregular) return [irregular];
  const root = /^(.{2,})(?:ing|ed)$/.exec(word)?.[1];
  if (root === undefined) return [];
  if (root.length === 2) return [`${root}e`];
  if (root.endsWith("i")) return [`${root.slice(0, -1)}y`];
  return root.at(-1) === root.at(-2) ? [root, root.slice(0, -1)] : [root, `${root}e`];
}

/** What the names for a trade and for those who practise it share: "photograph" in photographer and photography. */
export function tradeRoot(word: string): string {
  return word.replace(/(?<=.{4})(?:istry|ists?|ians?|ers?|ors?|ery|eries|ing|al|ies|y|s)$/, "");
}

export function isAmong(word: Word | undefined, set: ReadonlySet<string>): boolean {
  return word?.forms.some((form) => set.has(form)) ?? false;
}

export function startsUpper({ written }: Word): boolean {
  return (isAscii(written) ? /^[A-Z]/ : /^\p{Lu}/u).test(written);
}

export function startsLower({ written }: Word): boolean {
  return (isAscii(written) ? /^[a-z]/ : /^\p{Ll}/u).test(written);
}

export function covers(span: Span, position: number): boolean {
  return span.start <= position && position < span.end;
}
