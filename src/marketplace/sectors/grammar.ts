// How the words of a request bear on the vocabulary found in it: what is asked for, and what is only mentioned.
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
import { covers, isAmong, startsLower, startsUpper, type Word } from "./words.ts";

/** As needs, these say only that something is amiss, and only of the subject just before them. */
const COMPLAINT = /^(?:keeps?|wont|cant|doesnt|isnt|arent|hasnt|not|feels?)$/;
/** How many words may describe the subject after a need such as "want a". */
const MAX_ADJECTIVES = 3;
/** How many words the sector does not know may stand beside a hint in a phrase that is plainly a search. */
const STRANGE_WORDS_IN_SEARCH = 2;
/** How many more may stand in a remark that follows the hint: "a hatchback for my learner nephew". */
const STRANGE_WORDS_IN_REMARK = 3;
const SUBORDINATES = /^(?:for|to|at|with|after|before|near|from|in|about|who|that|against|by)$/;
const NEGATED = /\b(?:not|no|dont (?:need|want)|instead of|rather than)(?: an?| the)?$/;
const ASKS_ABOUT_WORDS =
  /^how (?:does|do) .* work$|\bto do list|^text (?:my|him|her|them)\b|\b(?:find|locate) my i?phone|\bcredit score$|\bhow (?:do|would|can|to) (?:i |you |u )?say|what does .* mean|^what is an? \w+$/;
/** Small talk and general knowledge, in which only a term shows that a business is wanted. */
const MAKES_CONVERSATION =
  /\b(?:do you (?:like|love|eat|prefer|own|drive)|your favou?rite|are you an?|tell me about|who (?:was|made)|^why do|^i (?:love|like|hate) \w+$)\b/;
/** A whole text that only gives a verdict on something past. A complaint ("I had a bad haircut") may be a request. */
const REVIEW =
  /^(?:(?:i|we) (?:just )?(?:had|got|saw|found|bought) (?:an?|the|some) (?:really |very )?(?:great|good|nice|lovely|amazing|wonderful|fantastic|excellent|delicious|best)(?: \w+){1,2}(?: yesterday| today| last \w+| this \w+)?|(?:the|that|my|our)(?: \w+){1,2} (?:was|were) (?:really |very |so )?(?:great|good|nice|lovely|amazing|wonderful|fantastic|excellent|delicious|fun|fine|boring))$/;
const OPENS_REMARK = /^(?:that|who|which|where|with|or|near|after|before|because|by|at|from|during|my|our)$/;
const OPENS_DETAIL = /^(?:for|with|without|that|who|which|by|before|after|during|while|because|so)$/;
const SIMILE = /\b(?:sounds?|looks?|feels|pulls|drives|is|are) like(?: an?)?(?: \w+)?$/;
/** "Something to wear to a funeral", "I cannot hear in restaurants". */
const VENUE = /\b(?:wear|bring) (?:to|for|at) an?$|\b(?:cant|cannot) \w+(?: \w+)? (?:in|at)$/;
const POSSESSIVE = /^(?:my|our|his|her|their)$/;

/** "A cafe near the animal hospital" asks for a cafe. */
export function withoutLandmark(words: readonly Word[], matches: readonly Match[]): readonly Word[] {
  const firstMention = matches.find((match) => match.list !== "needs" && match.list !== "related")?.start ?? 0;
  const landmark = words.findIndex((word, position) => {
    const takesTo = (word.text === "next" || word.text === "close") && words[position + 1]?.text === "to";
    const introduces = takesTo || LANDMARK_WORDS.has(word.text);
    return position > firstMention && introduces && DETERMINERS.has(words[position + (takesTo ? 2 : 1)]?.text ?? "");
  });
  return landmark < 0 ? words : words.slice(0, landmark + 1);
}

export function textOf(words: readonly Word[]): string {
  return words.map((word) => word.text).join(" ");
}

export function isNegated(words: readonly Word[], match: Match): boolean {
  if (match.list !== "terms" && match.list !== "exclusions") return false;
  return (
    !words[match.start - 1]?.endsClause && NEGATED.test(textOf(words.slice(Math.max(0, match.start - 3), match.start)))
  );
}

export function isRuledOut({ words, matches }: Reading): boolean {
  if (ASKS_ABOUT_WORDS.test(textOf(words)) || REVIEW.test(textOf(words))) return true;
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
      matches.some((match) => match.list !== "needs" && match.list !== "related" && isJoinedTo(words, match, position))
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

/** The needs that are said of one of the sector's subjects. */
export function needsOfSubjects(reading: Reading): Match[] {
  const { words, matches } = reading;
  return inLists(matches, "subjects", "hints", "chains")
    .filter((subject) => !modifiesNextWord(reading, subject))
    .flatMap((subject) => inLists(matches, "needs").filter((need) => isSaidOf(words, need, subject)));
}

export function isSecondary(words: readonly Word[], term: Match, all: readonly Match[]): boolean {
  return inLists(all, "terms").some((other) => {
    if (other.sector === term.sector || isSettingOnly(words, other)) return false;
    if (other.start === term.end) return !words[term.end - 1]?.endsClause;
    return other.end < term.start && words.slice(other.end, term.start).some((word) => SUBORDINATES.test(word.text));
  });
}

function isComplaint(words: readonly Word[], need: Match): boolean {
  return COMPLAINT.test(textOf(words.slice(need.start, need.end)));
}

/** "Keeps" and "need a" say that something is amiss or wanted, and not what. */
export function isGeneral(words: readonly Word[], need: Match): boolean {
  return isComplaint(words, need) || /^(?:need|want|get|find) (?:me )?an?$/.test(need.phrase);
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

export function hintsSuffice(reading: Reading): boolean {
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

export function inLists(matches: readonly Match[], ...lists: ListName[]): Match[] {
  return matches.filter((match) => lists.includes(match.list));
}

export function isOwned(words: readonly Word[], match: Match): boolean {
  return words.slice(Math.max(0, match.start - 2), match.start).some((word) => POSSESSIVE.test(word.text));
}

/** "My laptop sounds like a jet engine" has no engine in it. */
export function isSimile(words: readonly Word[], match: Match): boolean {
  return SIMILE.test(textOf(words.slice(0, match.start)));
}

function countDistinct(matches: readonly Match[]): number {
  return new Set(matches.map((match) => match.start)).size;
}

export function isSettingOnly(words: readonly Word[], term: Match): boolean {
  const [preposition = "", determiner = ""] = [words[term.start - 2]?.text, words[term.start - 1]?.text];
  if (/^(?:said|says|told|thinks|recommended|suggested|wants|sent|gave)$/.test(words[term.end]?.text ?? ""))
    return true;
  if (/^(?:im|am|is|was)$/.test(preposition) && /^an?$/.test(determiner)) return true;
  if (VENUE.test(textOf(words.slice(0, term.start)))) return true;
  return PREPOSITIONS.has(preposition) && /^(?:my|our|the)$/.test(determiner);
}

export function isPlain(word: Word): boolean {
  return (
    /^\d/.test(word.text) ||
    [FUNCTION_WORDS, SEEKING_WORDS, FILLER_WORDS, INCIDENTAL_WORDS].some((set) => isAmong(word, set))
  );
}

/** "Car charger" and "pizza oven" are about the word that the sector does not know. */
export function modifiesNextWord({ words, matches }: Reading, match: Match): boolean {
  const [last, next] = [words[match.end - 1], words[match.end]];
  if (!last || !next || last.endsClause || isPlain(next) || /(?:ly|ed|ing)$/.test(next.text)) return false;
  // What belongs to the subject is still about it: "my dog's snout", "the shower valve".
  if (/['\u2019]s$/.test(last.written) || isAmong(next, CONTINUING_WORDS)) return false;
  // A name ("my dog Max", "a Jeep Gladiator") or a verb ("my knee clicks") is not a noun to be modified.
  if (isOwned(words, match) && next.text.endsWith("s")) return false;
  if (startsUpper(next) && words.some(startsLower)) return false;
  return !matches.some((other) => covers(other, match.end));
}
