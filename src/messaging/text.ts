/** At most `length` UTF-16 units, ending in an ellipsis if it was cut, and never in half a character. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\uD800-\uDBFF]$/, "")}…`;
}

/** Without what could drive a terminal or reorder the text around it. Line breaks stay, as `\n`. */
export function plainLines(text: string): string {
  return text
    .replace(/\p{Cs}/gu, "\uFFFD")
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, "\n")
    .replace(/\p{Bidi_Control}/gu, "")
    .replace(/[^\P{Cc}\n]/gu, " ")
    .trim();
}

export function oneLine(text: string): string {
  return plainLines(text).replace(/\s+/g, " ");
}
