// BM25 over names, titles and descriptions. Each word of the query counts once for a tool, by the best of its stem,
// its synonyms and the terms that are spelt much like it.
import { distance } from "fastest-levenshtein";
import { impliedBy, isVague, synonymsOf } from "./synonyms.ts";
import { type IndexedTool, indexOf, type Searchable, type ToolIndex } from "./tool-index.ts";
import { termsOf } from "./words.ts";

// scripts/score-tool-search.ts shows what a change to these does.
const SATURATION = 2;
const LENGTH_PENALTY = 0.5;
const SYNONYM_WEIGHT = 0.6;
const PREFIX_WEIGHT = 0.5;
const INFIX_WEIGHT = 0.4;
const TYPO_WEIGHT = 0.5;
const IMPLIED_WEIGHT = 0.5;
const VAGUE_WEIGHT = 0.4;
/** For a title that says nothing but what was asked: "Create an issue" before "Create an issue comment". */
const TITLE_BONUS = 1;

const MIN_PART_LENGTH = 4;
const MAX_QUERY_TERMS = 64;

/** The tools that match, best first. Those that are not `visible` do not even affect the order. */
export function rankTools<T extends Searchable>(
  packs: readonly (readonly T[])[],
  query: string,
  visible: (tool: T) => boolean = () => true,
): T[] {
  const indexes = packs.map(indexOf);
  const shown = new Set(indexes.flatMap(({ tools }) => tools.filter(({ tool }) => visible(tool))));
  const meanLength = [...shown].reduce((sum, { length }) => sum + length, 0) / shown.size;
  const holdersOf = (term: string): [IndexedTool<T>, number][] =>
    indexes.flatMap(({ postings }) => {
      const { holders = [], counts = [] } = postings.get(term) ?? {};
      return holders
        .map((indexed, place): [IndexedTool<T>, number] => [indexed, counts[place] ?? 0])
        .filter(([indexed]) => shown.has(indexed));
    });

  const scores = new Map<IndexedTool<T>, number>();
  const asked = new Set<string>();
  const wanted = [...new Set(termsOf(query))]
    .slice(0, MAX_QUERY_TERMS)
    .map((term) => variantsOf(term, indexes, holdersOf(term).length > 0));
  for (const terms of impliedBy(query)) wanted.push(new Map(terms.map((term) => [term, IMPLIED_WEIGHT])));
  for (const variants of wanted) {
    const best = new Map<IndexedTool<T>, number>();
    for (const [term, weight] of variants) {
      asked.add(term);
      const holders = holdersOf(term);
      const rarity = Math.log(1 + (shown.size - holders.length + 0.5) / (holders.length + 0.5));
      for (const [indexed, count] of holders) {
        const damping = SATURATION * (1 - LENGTH_PENALTY + (LENGTH_PENALTY * indexed.length) / meanLength);
        best.set(indexed, Math.max(best.get(indexed) ?? 0, (weight * rarity * count) / (count + damping)));
      }
    }
    for (const [indexed, score] of best) scores.set(indexed, (scores.get(indexed) ?? 0) + score);
  }

  const ranked = [...scores]
    .map(([{ tool, title }, score]) => {
      const covered = title.filter((term) => asked.has(term)).length / (title.length || 1);
      return { tool, score: score * (1 + TITLE_BONUS * covered ** 2) };
    })
    .sort((one, other) => other.score - one.score)
    .map(({ tool }) => tool);
  const name = query.trim().toLowerCase();
  const named = [...shown].map(({ tool }) => tool).filter((tool) => tool.name.toLowerCase() === name);
  return [...new Set([...named, ...ranked])];
}

/** The terms that can stand for `term`, each with its weight. */
function variantsOf(term: string, indexes: readonly ToolIndex<unknown>[], isKnown: boolean): Map<string, number> {
  const variants = new Map<string, number>();
  if (term.length >= MIN_PART_LENGTH && !isVague(term)) {
    for (const { postings } of indexes) {
      for (const other of postings.keys()) {
        const weight = likeness(term, other, isKnown);
        if (weight > 0) variants.set(other, weight);
      }
    }
  }
  for (const synonym of synonymsOf(term)) variants.set(synonym, SYNONYM_WEIGHT);
  return variants.set(term, isVague(term) ? VAGUE_WEIGHT : 1);
}

/** Catches what a stemmer leaves apart ("finance", "financial"), words run together, and slips of the hand. */
function likeness(term: string, other: string, isKnown: boolean): number {
  if (other.length < MIN_PART_LENGTH) return 0;
  if (other.startsWith(term) || term.startsWith(other)) return PREFIX_WEIGHT;
  if (other.includes(term)) return INFIX_WEIGHT;
  if (term.length <= MIN_PART_LENGTH || term[0] !== other[0]) return 0;
  if (other.startsWith(term.slice(0, MIN_PART_LENGTH + 1))) return INFIX_WEIGHT;
  return !isKnown && distance(term, other) === 1 ? TYPO_WEIGHT : 0;
}
