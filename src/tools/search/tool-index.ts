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

/** By term, the tools that have it and its weighted count in each. */
export interface ToolIndex<T> {
  tools: readonly IndexedTool<T>[];
  postings: ReadonlyMap<string, ReadonlyMap<IndexedTool<T>, number>>;
}

const indexes = new WeakMap<readonly Searchable[], ToolIndex<Searchable>>();

export function indexOf<T extends Searchable>(tools: readonly T[]): ToolIndex<T> {
  const index = indexes.get(tools) ?? build(tools);
  indexes.set(tools, index);
  return index as ToolIndex<T>;
}

function build<T extends Searchable>(tools: readonly T[]): ToolIndex<T> {
  const postings = new Map<string, Map<IndexedTool<T>, number>>();
  // A catalog repeats a few thousand words, so each is stemmed once.
  const known = new Map<string, string[]>();

  function add(indexed: IndexedTool<T>, text: string, weight: number): string[] {
    const added: string[] = [];
    for (const word of wordsOf(text.slice(0, INDEXED_CHARACTERS))) {
      let terms = known.get(word);
      if (!terms) {
        terms = termsOfWord(word);
        known.set(word, terms);
      }
      for (const term of terms) {
        let counts = postings.get(term);
        if (!counts) {
          counts = new Map();
          postings.set(term, counts);
        }
        counts.set(indexed, (counts.get(indexed) ?? 0) + weight);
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
