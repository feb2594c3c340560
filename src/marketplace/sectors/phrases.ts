// A phrase list is one string, so that a request can scan it without first building an object for every phrase.
// Commas part the phrases, each of which is folded words with no punctuation and no "and". Slashes part alternatives
// for one word: "car/auto wash" is "car wash" and "auto wash".
import { fold } from "../text.ts";

const NEEDS_FOLDING = /[^a-z0-9 ]| {2}|^ | $/;
/** All but the separator and the ASCII that `fold` only lowers. */
const BEYOND_PLAIN = /[^\0 -_a-~]/;

/** Folds phrases as people write them, all in one pass. */
export function toPhraseList(phrases: readonly string[]): string {
  // Most stored lists are already in this form, and folding them would be most of a first request's work.
  if (!NEEDS_FOLDING.test(phrases.join("x"))) {
    const plain = phrases.join(",");
    if (!/\band | ,|, /.test(plain)) return plain;
  }
  const joined = phrases.map((phrase) => (phrase.includes("\0") ? phrase.replaceAll("\0", " ") : phrase)).join("\0");
  const folded = BEYOND_PLAIN.test(joined) ? fold(joined) : joined.toLowerCase();
  const spaced = folded.replace(BEYOND_PLAIN.test(folded) ? /[^\p{L}\p{M}\p{N}\0' ]/gu : /[^a-z0-9\0' ]/g, " ");
  return spaced
    .replace(/'|(?<=^|[ \0])and(?= )/g, "")
    .replace(/ {2,}/g, " ")
    .replace(/^ | $| (?=\0)|(?<=\0) /g, "")
    .replaceAll("\0", ",");
}

/** Every phrase of a list, with its alternatives written out. */
export function expandPhrases(list: string): string[] {
  return list.split(",").flatMap((written) => {
    const phrase = written.trim();
    if (!phrase.includes("/")) return phrase === "" ? [] : [phrase];
    return phrase
      .split(" ")
      .map((word) => word.split("/"))
      .reduce((starts, words) => starts.flatMap((start) => words.map((word) => `${start} ${word}`)));
  });
}
