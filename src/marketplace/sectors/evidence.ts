import {
  CHATTER_WORDS,
  CONTINUING_WORDS,
  DETERMINERS,
  FILLER_WORDS,
  FUNCTION_WORDS,
  INCIDENTAL_WORDS,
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
const SUBJECT_WITH_COMPLAINT = 15;
const HINT = 10;
/** Further matches break a tie, but never lift evidence to the next kind. */
const MAX_SUPPORT = 4;
/** Enough to put a term for the setting ("a leaking tap at my restaurant") below a subject with its need. */
const SETTING_PENALTY = 15;
/** As needs, these say only that something is amiss, and only of the subject just before them. */
const COMPLAINT = /^(?:keeps?|wont|cant|doesnt|isnt|arent|hasnt|not|feels?)$/;
/** How many words may describe the subject after a need such as "want a". */
const MAX_ADJECTIVES = 3;
/** How many words the sector does not know may stand beside a hint in a phrase that is plainly a search. */
const STRANGE_WORDS_IN_SEARCH = 2;
/** How many more may stand in a remark that follows the hint: "a hatchback for my learner nephew". */
const STRANGE_WORDS_IN_REMARK = 3;
const NEGATED = /\b(?:not|no|dont (?:need|want)|instead of|rather than)(?: an?| the)?$/;
const ASKS_ABOUT_WORDS = /\bhow (?:do|would|can|to) (?:i |you |u )?say|what does .* mean|^what is an? \w+$/;
/** Small talk and general knowledge, in which only a term shows that a business is wanted. */
const MAKES_CONVERSATION =
  /\b(?:do you (?:like|love|eat|prefer|own|drive)|your favou?rite|are you an?|tell me about|who (?:was|made)|^why do)\b/;
const OPENS_REMARK = /^(?:that|who|which|where|with|or|near|after|before|because|by|at|from|during|my|our)$/;
const OPENS_DETAIL = /^(?:for|with|without|that|who|which|by|before|after|during|while|because|so)$/;
const POSSESSIVE = /^(?:my|our|his|her|their)$/;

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
  if (ASKS_ABOUT_WORDS.test(textOf(words))) return true;
  const term = matches.find((match) => match.list === "terms");
  if (!term && MAKES_CONVERSATION.test(textOf(words))) return true;
  const exclusions = matches.filter((match) => match.list === "exclusions");
  if (exclusions.some((exclusion) => !term || !isAside(words, term, exclusion.start))) return true;
  return words.some(
    (word, position) =>
      word.nouns.some((noun) => CHATTER_WORDS.has(noun) || OTHER_BUSINESS_WORDS.has(noun)) &&
      !matches.some((match) => covers(match, position)) &&
      !matches.some((match) => match.list !== "needs" && isAside(words, match, position)),
  );
}

/** Whether a word is in a remark that follows the request: "a physio who takes my insurance", "lunch after school". */
function isAside(words: readonly Word[], request: Match, position: number): boolean {
  const between = words.slice(request.end, position).map((word) => word.text);
  // "Put lunch on my calendar" is about the calendar.
  return between.some((text) => OPENS_REMARK.test(text)) && !between.includes("to") && !between.includes("on");
}

function strengthOf(reading: Reading): number {
  const { words, matches } = reading;
  const needs = inLists(matches, "subjects", "hints", "chains")
    .filter((subject) => !modifiesNextWord(reading, subject))
    .flatMap((subject) => inLists(matches, "needs").filter((need) => isSaidOf(words, need, subject)));
  const hasNeed = needs.some((need) => !isComplaint(words, need));
  const support = Math.min(countDistinct(matches), MAX_SUPPORT);
  const terms = inLists(matches, "terms");
  if (terms.length > 0) {
    const isSetting = !hasNeed && terms.every((term) => isSettingOnly(words, term));
    return TERM + support - (isSetting ? SETTING_PENALTY : 0);
  }
  if (hasNeed) return SUBJECT_WITH_NEED + support;
  if (needs.length > 0) return SUBJECT_WITH_COMPLAINT + support;
  return hintsSuffice(reading) ? HINT + support : 0;
}

function isComplaint(words: readonly Word[], need: Match): boolean {
  return COMPLAINT.test(textOf(words.slice(need.start, need.end)));
}

function isSaidOf(words: readonly Word[], need: Match, subject: Match): boolean {
  if (isComplaint(words, need)) return need.start === subject.end || need.start === subject.end + 1;
  if (!/^an?$/.test(words[need.end - 1]?.text ?? "")) return need.end <= subject.start || need.start >= subject.end;
  // "I want a mirror for my car" does not want a car.
  const between = words.slice(need.end, subject.start);
  return (
    need.end <= subject.start &&
    between.length <= MAX_ADJECTIVES &&
    !between.some((word) => PREPOSITIONS.has(word.text))
  );
}

function hintsSuffice(reading: Reading): boolean {
  const { words, matches } = reading;
  const subjects = inLists(matches, "subjects");
  const isAlsoSubject = (hint: Match): boolean => subjects.some((subject) => subject.start === hint.start);
  // "Where is my car" is about a thing the speaker already has.
  const hints = inLists(matches, "hints", "chains").filter(
    (hint) => !(isAlsoSubject(hint) && POSSESSIVE.test(words[hint.start - 1]?.text ?? "")),
  );
  if (hints.length === 0) return false;
  const strange = [...words.entries()]
    .filter(([position, word]) => !isPlain(word) && !matches.some((match) => covers(match, position)))
    .map(([position]) => position);
  let allowed = countDistinct(hints) - 1;
  const head = hints.find((hint) => !isAlsoSubject(hint) && !modifiesNextWord(reading, hint));
  if (head) {
    if (words.some((word) => isAmong(word, SEEKING_WORDS))) allowed += STRANGE_WORDS_IN_SEARCH;
    // Several words seldom meet by chance, and the word before a hint mostly says which kind: "monkfish curry".
    else if (head.end - head.start > 1 || strange.includes(head.start - 1)) allowed++;
    const remark = words.findIndex((word, position) => position >= head.end && OPENS_DETAIL.test(word.text));
    const inRemark = remark < 0 ? 0 : strange.filter((position) => position > remark).length;
    allowed += Math.min(inRemark, STRANGE_WORDS_IN_REMARK);
  }
  return strange.length <= allowed;
}

function inLists(matches: readonly Match[], ...lists: ListName[]): Match[] {
  return matches.filter((match) => lists.includes(match.list));
}

function countDistinct(matches: readonly Match[]): number {
  return new Set(matches.map((match) => match.start)).size;
}

function isSettingOnly(words: readonly Word[], term: Match): boolean {
  const [preposition = "", determiner = ""] = [words[term.start - 2]?.text, words[term.start - 1]?.text];
  return PREPOSITIONS.has(preposition) && /^(?:my|our|the)$/.test(determiner);
}

function isPlain(word: Word): boolean {
  return (
    /^\d/.test(word.text) ||
    [FUNCTION_WORDS, SEEKING_WORDS, FILLER_WORDS, INCIDENTAL_WORDS].some((set) => isAmong(word, set))
  );
}

/** "Car charger" and "pizza oven" are about the word that the sector does not know. */
function modifiesNextWord({ words, matches }: Reading, match: Match): boolean {
  const [last, next] = [words[match.end - 1], words[match.end]];
  if (!last || !next || last.endsClause || isPlain(next) || /(?:ly|ed|ing)$/.test(next.text)) return false;
  // What belongs to the subject is still about it: "my dog's snout", "the shower valve".
  if (/['’]s$/.test(last.written) || isAmong(next, CONTINUING_WORDS)) return false;
  // A name ("my dog Max", "a Jeep Gladiator") or a verb ("my knee clicks") is not a noun to be modified.
  const isOwned = words.slice(Math.max(0, match.start - 2), match.start).some((word) => POSSESSIVE.test(word.text));
  if (isOwned && next.text.endsWith("s")) return false;
  if (/^\p{Lu}/u.test(next.written) && words.some((word) => /^\p{Ll}/u.test(word.written))) return false;
  return !matches.some((other) => covers(other, match.end));
}
