import { isAscii, squash } from "../text.ts";
import { Classifier, type Listing } from "./classifier.ts";
import { definitionOf, type SectorDefinition } from "./definition.ts";
import { IntentReader, type Resolution } from "./intent.ts";
import { expandPhrases } from "./phrases.ts";
import type { KnownPlaces } from "./places.ts";
import type { ListName, Sector } from "./sector.ts";
import { nounForms } from "./words.ts";

export interface Resolver {
  /** Pass the same `places` again to reuse its index. */
  resolve(intent: string, places: KnownPlaces): Resolution;
  /** The sector id for an imported business, or null when that is in any doubt. */
  classify(listing: Listing): string | null;
  /** Whether one folded word describes a trade, or that one sector's trade, as opposed to naming a business. */
  isTradeWord(word: string, sectorId?: string): boolean;
}

/** Hints add most of a language's everyday words, so outside its own sector only what titles a trade counts. */
const ANY_TRADE_LISTS: ListName[] = ["categories", "name_terms"];
const OWN_TRADE_LISTS: ListName[] = ["terms", "hints", ...ANY_TRADE_LISTS];
/** Their longer phrases are scraps of speech ("my golden", "jack russell"), whose words could name any business. */
const SINGLE_WORD_TRADE_LISTS: ListName[] = ["subjects", "needs"];

function wordsIn(sector: SectorDefinition, lists: readonly ListName[]): string[] {
  return lists.flatMap((list) => sector.lists[list].match(/[^\s,/]+/g) ?? []);
}

function tradeWordsOf(sector: SectorDefinition): string[] {
  const phrases = SINGLE_WORD_TRADE_LISTS.flatMap((list) => expandPhrases(sector.lists[list]));
  return [...wordsIn(sector, OWN_TRADE_LISTS), ...phrases.filter((phrase) => !phrase.includes(" "))];
}

/** For sectors as the admin API gives them. */
export function createResolver(sectors: readonly Sector[]): Resolver {
  return resolverFor(sectors.map(definitionOf));
}

/** Each index is built on first use, as a request has little CPU time and rarely needs more than one. */
export function resolverFor(sectors: readonly SectorDefinition[]): Resolver {
  let reader: IntentReader | undefined;
  let classifier: Classifier | undefined;
  let byName: Map<string, SectorDefinition> | undefined;
  const tradeWords = new Map<string | undefined, Set<string>>();

  return {
    resolve(intent, places) {
      reader ??= new IntentReader(sectors);
      byName ??= namesOf(sectors);
      const named = sectors.find(({ id }) => id === intent.trim()) ?? byName.get(squash(intent));
      return named ? { sector: named, guesses: [named], request: [] } : reader.read(intent, places);
    },

    classify(listing) {
      classifier ??= new Classifier(sectors);
      return classifier.classify(listing)?.id ?? null;
    },

    isTradeWord(word, sectorId) {
      const words =
        tradeWords.get(sectorId) ??
        new Set(
          sectorId === undefined
            ? sectors.flatMap((sector) => (sector.overrides ? tradeWordsOf(sector) : wordsIn(sector, ANY_TRADE_LISTS)))
            : sectors.filter(({ id }) => id === sectorId).flatMap(tradeWordsOf),
        );
      tradeWords.set(sectorId, words);
      return nounForms(word.replaceAll("'", "")).some((form) => words.has(form));
    },
  };
}

/** Of two sectors with one label the first, which is the stored one, has it. */
function namesOf(sectors: readonly SectorDefinition[]): Map<string, SectorDefinition> {
  const byName = new Map<string, SectorDefinition>();
  for (const sector of sectors.toReversed()) {
    for (const name of [sector.id, sector.label]) {
      const key = isAscii(name) ? name.toLowerCase().replace(/[^a-z0-9]/g, "") : squash(name);
      if (key !== "") byName.set(key, sector);
    }
  }
  return byName;
}
