// The Range header, by RFC 9110 section 14. R2's own parser cannot tell an unsatisfiable range from a malformed one.

/** Larger than any file, and still exact as a number. */
const BEYOND_ANY_FILE = 2 ** 50;

export interface Span {
  offset: number;
  length: number;
}

/** A span may run past the end of the file, whose size is not known yet. */
export type AskedRange = Span | { suffix: number };

/** Empty for a header that is to be ignored: absent, malformed, or in another unit. */
export function parseRanges(header: string | null): AskedRange[] {
  const listed = /^bytes=(.*)$/i.exec(header ?? "")?.[1]?.split(",") ?? [];
  const ranges = listed
    .map((text) => text.trim())
    .filter(Boolean)
    .map(parseRange);
  return ranges.every((range) => range !== undefined) ? ranges : [];
}

function parseRange(text: string): AskedRange | undefined {
  const [, first, last] = /^(\d*)-(\d*)$/.exec(text) ?? [];
  const position = (digits: string): number => Math.min(Number(digits), BEYOND_ANY_FILE);
  if (!first) return last ? { suffix: position(last) } : undefined;
  const offset = position(first);
  const end = last ? position(last) : BEYOND_ANY_FILE;
  return end < offset ? undefined : { offset, length: end - offset + 1 };
}

/** What to send of a file of this size. Where several ranges apply it is all of it, as the RFC allows. */
export function chooseSpan(ranges: readonly AskedRange[], size: number): Span | "whole" | "unsatisfiable" {
  const [range, ...others] = ranges.filter((asked) => ("suffix" in asked ? asked.suffix > 0 : asked.offset < size));
  if (!range) return ranges.length === 0 ? "whole" : "unsatisfiable";
  // Content-Range has no way to name none of an empty file.
  if (others.length > 0 || size === 0) return "whole";
  if ("suffix" in range) return { offset: Math.max(0, size - range.suffix), length: Math.min(range.suffix, size) };
  return { offset: range.offset, length: Math.min(range.length, size - range.offset) };
}
