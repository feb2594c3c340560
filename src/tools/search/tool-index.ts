// An inverted index of one pack's tools, built at the first search and kept until the pack changes.
import { termsOfWord, wordsOf } from "./words.ts";

export interface Searchable {
  name: string;
  title?: string;
  description: string;
}

/** What a tool does is said first. Permissions and caveats follow, and would cost most of the indexing. */
const INDEXED_CHARACTERS = 400;
const NAME_WEIGHT = 2;
const TITLE_WEIGHT = 2;

export interface IndexedTool<T> {
  tool: T;
  /** The weighted number of its terms. */
  length: number;
  /** The terms of its title or, with none, of its description's first sentence. */
  title: readonly string[];
}

/** The tools that have a term, in order, and its weighted count in each. */
interface Posting<T> {
  term: string;
  holders: IndexedTool<T>[];
  counts: number[];
}

export interface ToolIndex<T> {
  tools: readonly IndexedTool<T>[];
  postings: ReadonlyMap<string, Posting<T>>;
}

const indexes = new WeakMap<readonly Searchable[], ToolIndex<Searchable>>();

export function indexOf<T extends Searchable>(tools: readonly T[]): ToolIndex<T> {
  const index = indexes.get(tools) ?? build(tools);
  indexes.set(tools, index);
  return index as ToolIndex<T>;
}

function build<T extends Searchable>(tools: readonly T[]): ToolIndex<T> {
  const postings = new Map<string, Posting<T>>();
  // A catalog repeats a few thousand words, so each is stemmed and looked up once.
  const known = new Map<string, Posting<T>[]>();

  function learn(word: string): Posting<T>[] {
    const found = termsOfWord(word).map((term) => {
      const posting = postings.get(term) ?? { term, holders: [], counts: [] };
      postings.set(term, posting);
      return posting;
    });
    known.set(word, found);
    return found;
  }

  function add(indexed: IndexedTool<T>, text: string, weight: number): string[] {
    const added: string[] = [];
    for (const word of wordsOf(text.slice(0, INDEXED_CHARACTERS))) {
      for (const { term, holders, counts } of known.get(word) ?? learn(word)) {
        const last = holders.length - 1;
        if (last >= 0 && holders[last] === indexed) {
          counts[last] = (counts[last] ?? 0) + weight;
        } else {
          holders.push(indexed);
          counts.push(weight);
        }
        added.push(term);
      }
    }
    indexed.length += added.length * weight;
    return added;
  }

  const indexedTools = tools.map((tool) => {
    const indexed: IndexedTool<T> = { tool, length: 0, title: [] };
    add(indexed, tool.name, NAME_WEIGHT);
    const title = add(indexed, tool.title ?? "", TITLE_WEIGHT);
    const description = tool.description.slice(0, INDEXED_CHARACTERS);
    const [sentence = ""] = description.split(/\.\s|\n/, 1);
    const opening = add(indexed, sentence, 1);
    add(indexed, description.slice(sentence.length), 1);
    indexed.title = title.length > 0 ? title : opening;
    return indexed;
  });
  return { tools: indexedTools, postings };
}
