import type { SectorDefinition as Sector } from "./definition.ts";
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
import type { Match } from "./lexicon.ts";
import type { Reading } from "./places.ts";
import type { ListName } from "./sector.ts";
import { covers, isAmong, type Word } from "./words.ts";

export interface Evidence {
  sector: Sector;
  /** Above zero when the phrase means this sector; of several such, the strongest is meant. */
  strength: number;
  /** How much of the phrase the sector's vocabulary accounts for, which orders the guesses when none is clear. */
  support: number;
}

const TERM = 40;
const SUBJECT_WITH_NEED = 20;
const SUBJECT_WITH_COMPLAINT = 16;
const HINT = 17;
/** A hint among words that the sector does not know, in what is still someone's own trouble or wish. */
const LOOSE_HINT = 14;
/** A trade that is only spoken of: "a leaking tap at my restaurant", "my doctor says that I need glasses". */
const TERM_AS_SETTING = 12;
/** A trade beside the one that is asked for: "a taxi to the dentist", "hotel restaurant". */
const SECONDARY_TERM = 28;
const MAX_SUPPORT = 14;
const OPERATOR_PREFERENCE = 5;
const CLEAR_LEAD = 0.6;
/** As needs, these say only that something is amiss, and only of the subject just before them. */
const COMPLAINT = /^(?:keeps?|wont|cant|doesnt|isnt|arent|hasnt|not|feels?)$/;
/** How many words may describe the subject after a need such as "want a". */
const MAX_ADJECTIVES = 3;
/** How many words the sector does not know may stand beside a hint in a phrase that is plainly a search. */
const STRANGE_WORDS_IN_SEARCH = 2;
/** How many more may stand in a remark that follows the hint: "a hatchback for my learner nephew". */
const STRANGE_WORDS_IN_REMARK = 3;
/** How many more may stand in a request that speaks of the speaker. */
const STRANGE_WORDS_IN_STORY = 6;
const IS_PERSONAL = /\b(?:i|im|ive|id|my|me|we|weve|our|us|need|want|got|keeps?|wont|cant|help|someone|theres)\b/;
const SUBORDINATES = /^(?:for|to|at|with|after|before|near|from|in|about|who|that|against|by)$/;
const NEGATED = /\b(?:not|no|dont (?:need|want)|instead of|rather than)(?: an?| the)?$/;
const ASKS_ABOUT_WORDS = /\bhow (?:do|would|can|to) (?:i |you |u )?say|what does .* mean|^what is an? \w+$/;
/** Small talk and general knowledge, in which only a term shows that a business is wanted. */
const MAKES_CONVERSATION =
  /\b(?:do you (?:like|love|eat|prefer|own|drive)|your favou?rite|are you an?|tell me about|who (?:was|made)|^why do)\b/;
const OPENS_REMARK = /^(?:that|who|which|where|with|or|near|after|before|because|by|at|from|during|my|our)$/;
const OPENS_DETAIL = /^(?:for|with|without|that|who|which|by|before|after|during|while|because|so)$/;
const POSSESSIVE = /^(?:my|our|his|her|their)$/;

/** Weighs what a phrase, with its place taken out, says for each sector that it touches on. Best first. */
export function weighAll({ words, matches }: Reading, preferred: readonly Sector[]): Evidence[] {
  const request = withoutLandmark(words, matches);
  const inRequest = matches.filter((match) => match.start < request.length && !isNegated(words, match));
  const touched = new Set(
    matches.filter(({ list }) => list !== "exclusions" && list !== "needs").map(({ sector }) => sector),
  );
  return [...touched]
    .map((sector) => {
      const reading = { words: request, matches: inRequest.filter((match) => match.sector === sector) };
      const strength = isRuledOut(reading) ? 0 : strengthOf(reading, inRequest);
      const support = supportOf(reading, inRequest);
      const preference = preferred.includes(sector) ? OPERATOR_PREFERENCE : 0;
      return { sector, strength: strength && strength + support + preference, support };
    })
    .sort((a, b) => b.strength - a.strength || b.support - a.support);
}

export function clearWinner([best, second]: readonly Evidence[]): Sector | null {
  return best && best.strength - (second?.strength ?? 0) >= CLEAR_LEAD ? best.sector : null;
}

/** Each word that the sector accounts for counts, the more so the fewer other sectors do. */
function supportOf({ words, matches }: Reading, all: readonly Match[]): number {
  let support = 0;
  for (const [position, word] of words.entries()) {
    const here = (match: Match): boolean => match.list !== "exclusions" && covers(match, position);
    const own = matches.filter(here);
    if (own.length === 0 || FUNCTION_WORDS.has(word.text)) continue;
    const weight = Math.max(...own.map(weightOf));
    const sharers = new Set(
      all.filter((match) => here(match) && weightOf(match) >= weight).map(({ sector }) => sector),
    );
    support += weight * (1 + 1 / sharers.size);
  }
  return Math.min(support, MAX_SUPPORT);
}

function weightOf({ list }: Match): number {
  return list === "subjects" || list === "needs" ? 1 : 1.5;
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
  const isForeign = (position: number): boolean => !matches.some((match) => covers(match, position));
  return words.some((word, position) => {
    if (word.nouns.some((noun) => CHATTER_WORDS.has(noun))) {
      return isForeign(position) && !matches.some((match) => match.list !== "needs" && isAside(words, match, position));
    }
    return (
      word.nouns.some((noun) => OTHER_BUSINESS_WORDS.has(noun)) &&
      isForeign(position) &&
      matches.some((match) => match.list !== "needs" && isJoinedTo(words, match, position))
    );
  });
}

/** "Plumbing supplies", "dental hygiene school" and "salary of a vet" are about the other word. */
function isJoinedTo(words: readonly Word[], match: Match, position: number): boolean {
  if (position < match.start) {
    const between = textOf(words.slice(position + 1, match.start));
    return match.list === "terms" && /^(?:of|for|as|in|at)(?: an?)?$/.test(between);
  }
  const between = words.slice(match.end - 1, position);
  return between.length <= 2 && between.every((word) => !word.endsClause && !FUNCTION_WORDS.has(word.text));
}

/** Whether a word is in a remark that follows the request: "a physio who takes my insurance", "lunch after school". */
function isAside(words: readonly Word[], request: Match, position: number): boolean {
  const between = words.slice(request.end, position).map((word) => word.text);
  // "Put lunch on my calendar" is about the calendar.
  return between.some((text) => OPENS_REMARK.test(text)) && !between.includes("to") && !between.includes("on");
}

function strengthOf(reading: Reading, all: readonly Match[]): number {
  const { words, matches } = reading;
  const needs = inLists(matches, "subjects", "hints", "chains")
    .filter((subject) => !modifiesNextWord(reading, subject))
    .flatMap((subject) => inLists(matches, "needs").filter((need) => isSaidOf(words, need, subject)));
  const hasNeed = needs.some((need) => !isComplaint(words, need));
  const terms = inLists(matches, "terms");
  const asked = terms.filter((term) => !isSettingOnly(words, term));
  if (asked.length > 0) return asked.every((term) => isSecondary(words, term, all)) ? SECONDARY_TERM : TERM;
  if (hasNeed) return SUBJECT_WITH_NEED;
  if (hintsSuffice(reading, 0)) return HINT;
  if (needs.length > 0) return SUBJECT_WITH_COMPLAINT;
  if (IS_PERSONAL.test(textOf(words)) && hintsSuffice(reading, STRANGE_WORDS_IN_STORY)) return LOOSE_HINT;
  return terms.length > 0 ? TERM_AS_SETTING : 0;
}

function isSecondary(words: readonly Word[], term: Match, all: readonly Match[]): boolean {
  return inLists(all, "terms").some((other) => {
    if (other.sector === term.sector || isSettingOnly(words, other)) return false;
    if (other.start === term.end) return !words[term.end - 1]?.endsClause;
    return other.end < term.start && words.slice(other.end, term.start).some((word) => SUBORDINATES.test(word.text));
  });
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

function hintsSuffice(reading: Reading, leeway: number): boolean {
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
    allowed += leeway;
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
  if (/^(?:said|says|told|thinks|recommended|suggested|wants|sent|gave)$/.test(words[term.end]?.text ?? ""))
    return true;
  if (/^(?:im|am)$/.test(preposition) && /^an?$/.test(determiner)) return true;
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
