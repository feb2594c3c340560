import { distance } from "fastest-levenshtein";

const SHORTEST_MENDED = 4;
const VOWEL_SLIP_FROM = 6;
const ANY_SLIP_FROM = 7;
const TWO_SLIPS_FROM = 9;

/** The candidate that `typed` is most likely a slip for. The first letter is trusted, as it is rarely wrong. */
export function closestSpelling(typed: string, candidates: Iterable<string>): string | undefined {
  if (typed.length < SHORTEST_MENDED) return undefined;
  let closest: string | undefined;
  let fewest = Number.POSITIVE_INFINITY;
  for (const candidate of candidates) {
    if (candidate[0] !== typed[0] || Math.abs(candidate.length - typed.length) > 2) continue;
    const slips = countSlips(typed, candidate);
    if (slips < fewest) [closest, fewest] = [candidate, slips];
  }
  return closest;
}

/** Infinite when the two are too far apart for their length. Short words one edit apart are mostly different words. */
function countSlips(typed: string, candidate: string): number {
  if (candidate.length <= SHORTEST_MENDED) return Number.POSITIVE_INFINITY;
  const edits = distance(typed, candidate);
  if (edits > 3) return Number.POSITIVE_INFINITY;
  if (isSwap(typed, candidate) || undouble(typed) === undouble(candidate)) return 0.5;
  if (edits === 1 && candidate.length >= ANY_SLIP_FROM) return 1;
  if (edits === 1 && candidate.length >= VOWEL_SLIP_FROM && sound(typed) === sound(candidate)) return 1;
  const isLong = candidate.length >= TWO_SLIPS_FROM;
  if (isLong && sound(typed) === sound(candidate)) return 1.5;
  if (isLong && edits === 2 && distance(sound(typed), sound(candidate)) <= 1 && typed.at(-1) === candidate.at(-1)) {
    return 2;
  }
  return Number.POSITIVE_INFINITY;
}

function isSwap(typed: string, candidate: string): boolean {
  const at = [...typed].findIndex((letter, index) => letter !== candidate[index]);
  return at >= 0 && typed.slice(0, at) + typed.charAt(at + 1) + typed.charAt(at) + typed.slice(at + 2) === candidate;
}

function undouble(word: string): string {
  return word.replace(/(.)\1/g, "$1");
}

/** The consonants as they sound, which is what people get right in a word they cannot spell. */
function sound(word: string): string {
  return undouble(
    word
      .replace(/[aeiouy]/g, "")
      .replaceAll("z", "s")
      .replaceAll("k", "c"),
  );
}
