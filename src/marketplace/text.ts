/** Letters that Unicode does not decompose into a base letter and an accent. */
const PLAIN_LETTERS: Record<string, string> = { ß: "ss", æ: "ae", œ: "oe", ø: "o", đ: "d", ł: "l", ı: "i" };

/**
 * Compiling a pattern with a Unicode class takes about a millisecond, out of a first request's ten. So what a tool
 * call runs has a plain pattern for these texts.
 */
export function isAscii(text: string): boolean {
  return /^[ -~]*$/.test(text);
}

/** The form in which texts are compared: lower case, with no accents, invisible characters or spare spaces. */
export function fold(text: string): string {
  const unaccented = text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f]/g, "");
  return (/[^\0-~]/.test(unaccented) ? unaccented.replace(/\p{Cf}/gu, "") : unaccented)
    .replace(/[\u00df-\u0153]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .replace(/[\u2018\u2019\u02bc`]/g, "'")
    .replace(/\s+/g, " ")
    .trim();
}

/** `fold` without spaces or punctuation, so that "St. John's" and "st johns" compare equal. */
export function squash(text: string): string {
  const folded = fold(text);
  return folded.replace(isAscii(folded) ? /[^a-z\d]/g : /[^\p{L}\p{M}\p{N}]/gu, "");
}
