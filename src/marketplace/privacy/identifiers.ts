// What would give one business away, in the squashed form in which text is compared with it.
import { squash } from "../text.ts";
import {
  ADDRESS_FILLERS,
  COMMON_WORDS,
  DIRECTIONS,
  LEGAL_SUFFIXES,
  SHARED_HOSTS,
  SHARED_MAILBOXES,
  STOP_WORDS,
  STREET_TYPES,
  TITLES,
} from "./common-words.ts";

export interface Identity {
  names: readonly string[];
  sector_id: string;
  city: string;
  id?: string;
  address?: string;
  phone?: string;
  email?: string;
  website?: string;
}

export interface Identifiers {
  /** A whole name, street address, site or mailbox. */
  whole: Set<string>;
  /** A telling word of a name or street, or two of a name's words in their order. */
  partial: Set<string>;
  /** Words that are harmless alone, and hidden beside an identifier: the "Ford" of "Northgate Ford". */
  adjoining: Set<string>;
}

export type TradeTest = (word: string, sectorId?: string) => boolean;

export const WORD = /[\p{L}\p{M}\p{N}]+/gu;
export const NAME_PARTS = /[()[\]/|,:;]|\s[-\u2013\u2014]\s|\b(?:dba|o\/a|t\/a)\b/i;
const MIN_WORD_LENGTH = 3;
const MIN_HANDLE_LENGTH = 4;

export function isUnspacedScript(text: string): boolean {
  return /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Script=Thai}]/u.test(text);
}

/** Without "and", which text may write as "&" or leave out. */
function wordsOf(text: string): string[] {
  return (text.match(WORD) ?? []).map(squash).filter((word) => word !== "and");
}

export function identifiersOf(identity: Identity, isTradeWord: TradeTest): Identifiers {
  const identifiers: Identifiers = { whole: new Set(), partial: new Set(), adjoining: new Set() };
  const cityWords = wordsOf(identity.city);
  const describesTrade = (word: string): boolean =>
    STOP_WORDS.has(word) || LEGAL_SUFFIXES.has(word) || isTradeWord(word);
  const isTelling = (word: string): boolean =>
    (word.length >= MIN_WORD_LENGTH || isUnspacedScript(word)) &&
    !COMMON_WORDS.has(word) &&
    !cityWords.includes(word) &&
    !describesTrade(word);

  // A business is called by its first word, even if that is two initials, or another trade's word: "Jaguar Plumbing".
  const isShortName = (word: string): boolean =>
    /^\p{L}{2}/u.test(word) &&
    ![STOP_WORDS, LEGAL_SUFFIXES, COMMON_WORDS, TITLES].some((list) => list.has(word)) &&
    !cityWords.includes(word) &&
    !isTradeWord(word, identity.sector_id);

  for (const name of identity.names) {
    addName(identifiers, name, isTelling, describesTrade);
    const first = wordsOf(name).find((word) => word !== "the" && !TITLES.has(word));
    if (first && isShortName(first)) identifiers.partial.add(first);
  }
  const address = wordsOf(identity.address ?? "");
  for (const words of [address, address.map((word) => DIRECTIONS.get(word) ?? word)]) {
    addAddress(identifiers, words, isTelling);
  }
  const handles = [identity.website, identity.email]
    .flatMap((contact) => contact?.split(/[^\p{L}\p{N}_-]+/u) ?? [])
    .map(squash);
  for (const handle of handles) {
    if (
      handle.length >= MIN_HANDLE_LENGTH &&
      isTelling(handle) &&
      !SHARED_HOSTS.has(handle) &&
      !SHARED_MAILBOXES.has(handle)
    ) {
      identifiers.partial.add(handle);
    }
  }
  // An id of digits alone cannot be told from a year or a price.
  const id = squash(identity.id ?? "");
  if (id.length >= MIN_HANDLE_LENGTH && /\D/.test(id) && isTelling(id)) identifiers.whole.add(id);
  identifiers.whole.delete("");
  return identifiers;
}

type WordTest = (word: string) => boolean;

function addName(identifiers: Identifiers, name: string, isTelling: WordTest, describesTrade: WordTest): void {
  const words = wordsOf(name.replace(/['\u2019]/g, ""));
  // The number of "Pizza 73" is no store's: without it, every mention of pizza would be hidden.
  const needsNumber = (word: string): boolean => describesTrade(word) && !name.includes("#");
  identifiers.whole.add(words.join("")).add(coreOf(words, needsNumber).join(""));
  name.split(NAME_PARTS).forEach((part, index) => {
    const partWords = coreOf(wordsOf(part.replace(/['\u2019]/g, "")), needsNumber);
    // What follows a dash or stands in brackets is often only a branch or a place, so it counts for less.
    if (index === 0) identifiers.whole.add(partWords.join(""));
    for (const [position, word] of partWords.entries()) {
      if (isTelling(word)) identifiers.partial.add(word);
      const next = partWords[position + 1];
      const isPlainPhrase =
        next === undefined || [word, next].some((one) => STOP_WORDS.has(one)) || [word, next].every(describesTrade);
      if (!isPlainPhrase) identifiers.partial.add(word + next);
    }
  });
  // "Mabel's" is also written "Mabel".
  for (const word of wordsOf(name)) if (isTelling(word)) identifiers.partial.add(word);
  for (const word of [...words, ...wordsOf(name)])
    if (!STOP_WORDS.has(word) || word === "s") identifiers.adjoining.add(word);
}

/** The name as people say it: without a leading "The", a legal suffix or a store number. */
function coreOf(words: readonly string[], needsNumber: WordTest): readonly string[] {
  const start = words[0] === "the" ? 1 : 0;
  const end = words.findLastIndex((word) => !LEGAL_SUFFIXES.has(word) && !/^\d+$/.test(word)) + 1;
  const isNumbered = end === start + 1 && /^\d+$/.test(words[end] ?? "") && needsNumber(words[start] ?? "");
  return end > start ? words.slice(start, isNumbered ? end + 1 : end) : words;
}

function addAddress(identifiers: Identifiers, words: readonly string[], isTelling: WordTest): void {
  identifiers.whole.add(words.join(""));
  for (const [position, word] of words.entries()) {
    identifiers.adjoining.add(word);
    const next = words[position + 1];
    if (/^\d+$/.test(word)) {
      // A house number with its street, which may have a direction between them.
      const street = words.slice(position + 1).find((later) => !ADDRESS_FILLERS.has(later));
      if (next && street && !/^\d+$/.test(street))
        identifiers.whole.add(word + street).add(word + next + (next === street ? "" : street));
      else if (next && street && word.length > 2) identifiers.partial.add(word + next);
    } else if (!STREET_TYPES.has(word) && !ADDRESS_FILLERS.has(word)) {
      if (isTelling(word) && !/^\d/.test(word)) identifiers.partial.add(word);
      else if (next && STREET_TYPES.has(next))
        for (const type of STREET_TYPES) if (type[0] === next[0]) identifiers.partial.add(word + type);
    }
  }
}
