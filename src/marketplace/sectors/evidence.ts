import type { SectorDefinition } from "./definition.ts";
import { FUNCTION_WORDS } from "./english.ts";
import {
  hintsSuffice,
  inLists,
  isGeneral,
  isNegated,
  isOwned,
  isPlain,
  isRuledOut,
  isSecondary,
  isSettingOnly,
  isSimile,
  modifiesNextWord,
  needsOfSubjects,
  textOf,
  withoutLandmark,
} from "./grammar.ts";
import type { Match } from "./lexicon.ts";
import type { Reading } from "./places.ts";
import type { ListName } from "./sector.ts";
import { covers } from "./words.ts";

export interface Evidence {
  sector: SectorDefinition;
  score: number;
  /** Whether the request names the trade itself. */
  isNamed: boolean;
  /** Whether a rule ties its words together, as a need is tied to its subject. */
  isByRule: boolean;
  /** Whether the score is enough to answer with, if no other sector comes close. */
  suffices: boolean;
}

/** What one word is worth when no other sector has it. */
const WORD_WEIGHTS: Partial<Record<ListName, number>> = {
  terms: 2,
  hints: 3,
  chains: 3,
  related: 2,
  subjects: 1.6,
  needs: 0.8,
};
// What a word's worth is multiplied by, according to where it stands.
const IN_SIMILE = 0.3;
const IN_SEVERAL_LISTS = 1.2;
const IN_RELATED_PHRASE = 0.8;
const IF_OWNED = 1.1;
const AS_MODIFIER = 0.7;
const AS_FUNCTION_WORD = 0.3;
const SHARING_EXPONENT = 0.4;
// What is added when the words are more than scattered.
const TERM = 100;
/** A trade beside the one that is asked for: "a taxi to the dentist", "hotel restaurant". */
const SECONDARY_TERM = 50;
const SUBJECT_WITH_NEED = 1.6;
const SUBJECT_WITH_GENERAL_NEED = 1;
const HINT_ALONE = 1;
const OPERATOR_PREFERENCE = 1.5;
/** What scattered words must add up to, where no rule ties them together. */
const LEAST_SCORE = 1.9;
const PER_UNKNOWN_WORD = 0.3;
const IF_IMPERSONAL = 0.6;
const IF_QUESTION = 4;
/** The winner's least lead, as a share of its score. */
const CLEAR_LEAD = 0.25;
/** The same, when a rule ties the winner's words together and none ties the runner-up's. */
const CLEAR_LEAD_BY_RULE = 0.15;
/** The same, when no rule ties the winner's words together. */
const CLEAR_LEAD_IF_SCATTERED = 0.35;
const CLEAR_LEAD_OF_TERM = 0.6;
const PERSONAL =
  /\b(?:i|im|ive|id|my|me|we|weve|our|us|needs?|wants?|got|keeps?|wont|cant|help|some\w+|theres|where)\b/;
/** Asks for a fact or gives a device an order. */
const QUESTION =
  /^(?:(?:please|can you|could you|i (?:want|need|would like) (?:you )?to|id like to) )*(?:whats?(?! to | can (?:i|we) do| should (?:i|we) do)|who(?! can| does| do | will| sells| fixes)|whos|when|why|which|how|hows|is (?:it|the|my)|are you|do (?:you|i)|did|does|tell me|let me know|know|explain|define|set|play|turn|add|remove|put|cancel|convert|calculate|write|text|read|change|switch|check|show me|give me|list|update|reset|flip|roll|i (?:love|like|had|enjoy)|thanks?)\b/;

/** Weighs what a phrase, with its place taken out, says for each sector that it touches on. Best first. */
export function weighAll({ words, matches }: Reading, preferred: readonly SectorDefinition[]): Evidence[] {
  const request = withoutLandmark(words, matches);
  const all = matches.filter((match) => match.start < request.length && !isNegated(words, match));
  const touched = new Set(
    all.filter(({ list }) => list !== "exclusions" && list !== "needs").map(({ sector }) => sector),
  );
  const candidates = [...touched]
    .map((sector) => ({ sector, words: request, matches: all.filter((match) => match.sector === sector) }))
    .filter((reading) => !isRuledOut(reading));
  const sharers = request.map(
    (_, position) =>
      candidates.filter((reading) =>
        reading.matches.some(
          (match) => covers(match, position) && match.list !== "needs" && match.list !== "exclusions",
        ),
      ).length,
  );
  const leastScore = leastScoreFor({ words: request, matches: all });

  return candidates
    .map((reading) => {
      const { sector } = reading;
      const asked = inLists(reading.matches, "terms").filter((term) => !isSettingOnly(request, term));
      const isNamed = asked.length > 0;
      const named = asked.every((term) => isSecondary(request, term, all)) ? SECONDARY_TERM : TERM;
      const bonus = isNamed ? named : ruleBonus(reading);
      const unshared = wordScore(reading, []);
      const total = bonus + (isNamed ? unshared : wordScore(reading, sharers));
      const score = preferred.includes(sector) && bonus > 0 ? total * OPERATOR_PREFERENCE : total;
      return { sector, score, isNamed, isByRule: bonus > 0, suffices: bonus > 0 || unshared >= leastScore };
    })
    .sort((a, b) => b.score - a.score);
}

export function clearWinner([best, second]: readonly Evidence[]): SectorDefinition | null {
  if (!best?.suffices) return null;
  const lead = best.score - (second?.score ?? 0);
  const byRule = second?.isByRule ? CLEAR_LEAD : CLEAR_LEAD_BY_RULE;
  const share = best.isByRule ? byRule : CLEAR_LEAD_IF_SCATTERED;
  return lead >= (best.isNamed ? CLEAR_LEAD_OF_TERM : best.score * share) ? best.sector : null;
}

function ruleBonus(reading: Reading): number {
  const firm = { ...reading, matches: reading.matches.filter(({ list }) => list !== "related") };
  const needs = needsOfSubjects(reading);
  if (needs.some((need) => !isGeneral(reading.words, need))) return SUBJECT_WITH_NEED;
  if (needs.length > 0) return SUBJECT_WITH_GENERAL_NEED;
  return hintsSuffice(firm) ? HINT_ALONE : 0;
}

/** Each word that the sector accounts for counts, the more so the fewer other sectors do. */
function wordScore(reading: Reading, sharers: readonly number[]): number {
  const isSubject = ({ start }: Match): boolean =>
    reading.matches.some((other) => other.list === "subjects" && other.start === start);
  const weightOf = (match: Match): number => {
    const weight = WORD_WEIGHTS[match.list] ?? 0;
    if (isSimile(reading.words, match)) return weight * IN_SIMILE;
    if (match.list === "needs") return isGeneral(reading.words, match) ? 0 : weight;
    // "Car" hints at buying one, but "my car" is only what is spoken of.
    if (isOwned(reading.words, match)) return match.list === "hints" && isSubject(match) ? 0 : weight * IF_OWNED;
    if (match.end - match.start > 1) return match.list === "related" ? weight * IN_RELATED_PHRASE : weight;
    return modifiesNextWord(reading, match) ? weight * AS_MODIFIER : weight;
  };
  let score = 0;
  for (const [position, word] of reading.words.entries()) {
    const here = reading.matches.filter((match) => covers(match, position));
    const inSeveralLists = new Set(here.map(({ list }) => list)).size > 1 && sharers.length > 0;
    const weight = Math.max(0, ...here.map(weightOf)) * (inSeveralLists ? IN_SEVERAL_LISTS : 1);
    const share = FUNCTION_WORDS.has(word.text) ? AS_FUNCTION_WORD : 1;
    score += (weight * share) / Math.max(1, sharers[position] ?? 1) ** SHARING_EXPONENT;
  }
  return score;
}

/** A word or two of a trade turn up in any text, so more is asked of one that does not read as someone's need. */
function leastScoreFor({ words, matches }: Reading): number {
  const text = textOf(words);
  const unknown = words.filter((word, position) => !isPlain(word) && !matches.some((match) => covers(match, position)));
  const doubt = (PERSONAL.test(text) ? 0 : IF_IMPERSONAL) + (QUESTION.test(text) ? IF_QUESTION : 0);
  return LEAST_SCORE + unknown.filter(({ text }) => !text.endsWith("ly")).length * PER_UNKNOWN_WORD + doubt;
}
