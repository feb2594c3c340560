import {
  CHATTER_WORDS,
  DETERMINERS,
  FILLER_WORDS,
  FUNCTION_WORDS,
  LANDMARK_WORDS,
  OTHER_BUSINESS_WORDS,
  PREPOSITIONS,
  SEEKING_WORDS,
} from "./english.ts";
import type { ListName, Match } from "./lexicon.ts";
import type { Reading } from "./places.ts";
import type { Sector } from "./sector.ts";
import { covers, isAmong, type Word } from "./words.ts";

export interface Evidence {
  sector: Sector;
  /** Above zero when the phrase means this sector; of several such, the strongest is meant. */
  strength: number;
  /** How many of the sector's phrases occur, which orders the guesses when none is clear. */
  mentions: number;
}

const TERM = 30;
const SUBJECT_WITH_NEED = 20;
const HINT = 10;
/** Enough to put a term for the setting ("a leaking tap at my restaurant") below a subject with its need. */
const SETTING_PENALTY = 15;
/** How many words the sector does not know may stand beside a hint in a phrase that is plainly a search. */
const STRANGE_WORDS_IN_SEARCH = 2;
const NEGATED = /\b(?:not|no|dont (?:need|want)|instead of|rather than)(?: an?| the)?$/;
const ASKS_FOR_KNOWLEDGE = /\b(?:how (?:do|would|can|to) (?:i |you |u )?say|what does .* mean|who (?:is|was) [^ta])/;

/** Weighs what a phrase, with its place taken out, says for one sector. */
export function weigh(sector: Sector, { words, matches }: Reading): Evidence {
  const all = matches.filter((match) => match.sector === sector);
  const mentions = all.filter((match) => match.list !== "exclusions").length;
  if (mentions === 0) return { sector, strength: 0, mentions };
  const request = withoutLandmark(words, matches);
  const own = all.filter((match) => match.start < request.length && !isNegated(words, match));
  const reading = { words: request, matches: own };
  return { sector, strength: isRuledOut(reading) ? 0 : strengthOf(reading), mentions };
}

/** "A cafe near the animal hospital" asks for a cafe. */
function withoutLandmark(words: readonly Word[], matches: readonly Match[]): readonly Word[] {
  const firstMention = matches.find((match) => match.list !== "needs")?.start ?? 0;
  const landmark = words.findIndex((word, position) => {
    const takesTo = (word.text === "next" || word.text === "close") && words[position + 1]?.text === "to";
    const introduces = takesTo || LANDMARK_WORDS.has(word.text);
    return position > firstMention && introduces && DETERMINERS.has(words[position + (takesTo ? 2 : 1)]?.text ?? "");
  });
  return landmark < 0 ? words : words.slice(0, landmark + 1);
}

function textOf(words: readonly Word[]): string {
  return words.map((word) => word.text).join(" ");
}

function isNegated(words: readonly Word[], match: Match): boolean {
  if (match.list !== "terms" && match.list !== "exclusions") return false;
  return (
    !words[match.start - 1]?.endsClause && NEGATED.test(textOf(words.slice(Math.max(0, match.start - 3), match.start)))
  );
}

function isRuledOut({ words, matches }: Reading): boolean {
  if (matches.some((match) => match.list === "exclusions") || ASKS_FOR_KNOWLEDGE.test(textOf(words))) return true;
  const firstMention = matches[0]?.start ?? 0;
  return words.some((word, position) => {
    if (matches.some((match) => covers(match, position))) return false;
    if (word.nouns.some((noun) => CHATTER_WORDS.has(noun))) return !isAside(words, firstMention, position);
    return word.nouns.some((noun) => OTHER_BUSINESS_WORDS.has(noun)) && !isAside(words, firstMention, position);
  });
}

/** Whether a word is in a remark that follows the request: "a physio who takes my insurance", "lunch after school". */
function isAside(words: readonly Word[], firstMention: number, position: number): boolean {
  const opensRemark = /^(?:that|who|which|with|after|before|because|by|at|from|during|my|our|small|big|no)$/;
  const between = words.slice(firstMention + 1, position);
  return between.some((word) => opensRemark.test(word.text)) && !between.some((word) => /^(?:to|on)$/.test(word.text));
}

function strengthOf(reading: Reading): number {
  const { words, matches } = reading;
  const from = (...lists: ListName[]): Match[] => matches.filter((match) => lists.includes(match.list));
  const isHead = (match: Match): boolean => !modifiesNextWord(reading, match);
  const [terms, needs, hints] = [from("terms"), from("needs"), from("hints", "chains")];
  const subjects = from("subjects", "hints", "chains").filter(isHead);
  const hasNeed = subjects.some((subject) => needs.some((need) => need.start !== subject.start));
  const strange = words.filter((word, position) => !isPlain(word) && !matches.some((match) => covers(match, position)));
  const support = Math.min(new Set(matches.map((match) => match.start)).size, 4);

  if (terms.length > 0) {
    const isSetting = !hasNeed && terms.every((term) => isSettingOnly(words, term));
    return TERM + support - (isSetting ? SETTING_PENALTY : 0);
  }
  if (hasNeed) return SUBJECT_WITH_NEED + support;
  if (hints.length === 0) return 0;
  const isSearch = words.some((word) => isAmong(word, SEEKING_WORDS)) && hints.some(isHead);
  const allowed = (isSearch ? STRANGE_WORDS_IN_SEARCH : 0) + new Set(hints.map((hint) => hint.start)).size - 1;
  return strange.length <= allowed ? HINT + support : 0;
}

function isSettingOnly(words: readonly Word[], term: Match): boolean {
  const [preposition = "", determiner = ""] = [words[term.start - 2]?.text, words[term.start - 1]?.text];
  return PREPOSITIONS.has(preposition) && /^(?:my|our|the)$/.test(determiner);
}

function isPlain(word: Word): boolean {
  return /^\d/.test(word.text) || [FUNCTION_WORDS, SEEKING_WORDS, FILLER_WORDS].some((set) => isAmong(word, set));
}

/** "Car charger" and "pizza oven" are about the word that the sector does not know. */
function modifiesNextWord({ words, matches }: Reading, match: Match): boolean {
  const [last, next] = [words[match.end - 1], words[match.end]];
  if (!last || !next || last.endsClause || isPlain(next) || /(?:ly|ed|ing)$/.test(next.text)) return false;
  // What belongs to the subject is still about it: "my dog's snout".
  if (/['’]s$/.test(last.written)) return false;
  return !matches.some((other) => covers(other, match.end));
}
