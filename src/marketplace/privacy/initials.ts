// A business that calls itself by its initials: "MOR", "M.O.R." and "MO Roofing" for Marl Oake Roofing.
import { squash } from "../text.ts";
import { COMMON_WORDS, LEGAL_SUFFIXES, STOP_WORDS } from "./common-words.ts";
import type { Span } from "./contact-patterns.ts";
import { NAME_PARTS, type TradeTest, WORD } from "./identifiers.ts";

/** Capitals in a row, or single letters with marks between them. */
const LETTERS =
  /(?<![\p{L}\p{N}'\u2019])(?:\p{L}(?:(?:\. ?| ?& ?|[ /-])\p{L}(?![\p{L}\p{N}]))+\.?|\p{Lu}{2,8}(?:&\p{Lu}{1,4})?(?!\p{Lu}|\p{Ll}{2}|\p{N}))/gu;
const NEXT_WORD = /^\.?\s([\p{L}\p{M}]+)/u;

export class Initials {
  readonly #whole = new Set<string>();
  /** The first words' initials, and the word that follows them in the name. */
  readonly #leading = new Set<string>();
  readonly #isTradeWord: TradeTest;

  constructor(names: readonly string[], isTradeWord: TradeTest) {
    this.#isTradeWord = isTradeWord;
    for (const name of names.flatMap((whole) => [whole, whole.split(NAME_PARTS)[0] ?? ""])) {
      const all = (name.replace(/['\u2019]/g, "").match(WORD) ?? []).map(squash).filter((word) => /^\p{L}/u.test(word));
      const withoutSuffix = all.slice(0, all.findLastIndex((word) => !LEGAL_SUFFIXES.has(word)) + 1);
      for (const words of [all, withoutSuffix]) {
        this.#add(words);
        this.#add(words.filter((word) => word.length === 1 || !STOP_WORDS.has(word)));
      }
    }
  }

  #add(words: readonly string[]): void {
    for (let count = 2; count <= words.length; count += 1) {
      const letters = words.slice(0, count).reduce((joined, [first]) => joined + first, "");
      // A long name is cut short: "Marl Oake Roofing and Siding" is still MOR.
      if (count === words.length || count >= 3) this.#whole.add(letters);
      else this.#leading.add(`${letters} ${words[count]}`);
    }
  }

  find(text: string): Span[] {
    return [...text.matchAll(LETTERS)].flatMap(({ 0: written, index }): Span[] => {
      const letters = squash(written.replace(/(?<=\p{Lu}\.?) (?:a|I)$|^(?:a|I) (?=\p{Lu}\S)/u, ""));
      const end = index + written.length;
      const isWord = STOP_WORDS.has(letters) || COMMON_WORDS.has(letters) || this.#isTradeWord(letters);
      const isOurs =
        (this.#whole.has(letters) && !(isWord && /^\p{L}+$/u.test(written))) ||
        this.#leading.has(`${letters} ${squash(NEXT_WORD.exec(text.slice(end, end + 50))?.[1] ?? "")}`);
      return isOurs ? [[index, end]] : [];
    });
  }
}
