import { squash } from "../text.ts";
import { Classifier, type Listing } from "./classifier.ts";
import { IntentReader, type Resolution } from "./intent.ts";
import { type ListName, phrasesOf } from "./lexicon.ts";
import { type Sector, sectorSchema } from "./sector.ts";
import { nounForms, SEPARATOR } from "./words.ts";

export interface Resolver {
  /** `cities` are the display names of cities with listings. Pass the same array again to reuse its index. */
  resolve(intent: string, cities: readonly string[]): Resolution;
  /** The sector id for an imported business, or null when that is in any doubt. */
  classify(listing: Listing): string | null;
  /** Whether one folded word describes a trade, or that one sector's trade, as opposed to naming a business. */
  isTradeWord(word: string, sectorId?: string): boolean;
}

const TRADE_LISTS: ListName[] = ["terms", "hints", "categories", "name_terms"];
/** Their longer phrases are scraps of speech ("my golden", "jack russell"), whose words could name any business. */
const SINGLE_WORD_TRADE_LISTS: ListName[] = ["subjects", "needs"];

function tradeWordsOf(sector: Sector): string[] {
  const phrasesIn = (lists: ListName[]): string[] => lists.flatMap((list) => phrasesOf(sector, list).split(SEPARATOR));
  return [
    ...phrasesIn(TRADE_LISTS).flatMap((phrase) => phrase.split(" ")),
    ...phrasesIn(SINGLE_WORD_TRADE_LISTS).filter((phrase) => !phrase.includes(" ")),
  ].filter((word) => word !== "");
}

/** Each index is built on first use, as a request has little CPU time and rarely needs more than one. */
export function createResolver(sectors: Sector[]): Resolver {
  let reader: IntentReader | undefined;
  let classifier: Classifier | undefined;
  let tradeWords: { id: string; words: Set<string> }[] | undefined;

  return {
    resolve(intent, cities) {
      const key = squash(intent);
      const named =
        sectors.find(({ id }) => id === intent.trim()) ??
        sectors.find(({ id, label }) => key !== "" && (squash(id) === key || squash(label) === key));
      if (named) return { sector: named, ranked: [named, ...sectors.filter((sector) => sector !== named)] };
      reader ??= new IntentReader(sectors);
      return reader.read(intent, cities);
    },

    classify(listing) {
      classifier ??= new Classifier(sectors);
      return classifier.classify(listing)?.id ?? null;
    },

    isTradeWord(word, sectorId) {
      tradeWords ??= sectors.map((sector) => ({ id: sector.id, words: new Set(tradeWordsOf(sector)) }));
      const forms = nounForms(word.replaceAll("'", ""));
      return tradeWords.some(({ id, words }) => id === (sectorId ?? id) && forms.some((form) => words.has(form)));
    },
  };
}

// Compiling this code and its Unicode patterns costs several times more than running it. A Worker's start-up has a
// CPU allowance of its own, so it is spent there rather than out of the first request's 10 ms.
function warmUp(): void {
  const vocabulary = { terms: ["trade name"], hints: ["thing"], subjects: ["subject"], needs: ["need"] };
  const resolver = createResolver([sectorSchema.parse({ id: "/warm", label: "Warm-Up", vocabulary })]);
  for (const intent of [
    "A trade name in Québec",
    "my subject's needed in Town",
    "a thnig in twon",
    "thing, subject x",
  ]) {
    resolver.resolve(intent, ["Québec", "Town"]);
  }
  resolver.isTradeWord("things");
}
warmUp();
