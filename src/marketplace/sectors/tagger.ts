import { AMBIGUOUS_TAG_WORDS, BUILT_IN_TAGS } from "./built-in/tags.ts";
import { FILLER_WORDS, FUNCTION_WORDS, SEEKING_WORDS } from "./english.ts";
import { expandPhrases, toPhraseList } from "./phrases.ts";
import { covers, isAmong, type Span, startsUpper, toWords, type Word } from "./words.ts";

/** An operator's tags: each name with its other phrases. Null takes a built-in tag away. */
export type TagChanges = Readonly<Record<string, readonly string[] | null>>;

export interface Taggable {
  sector_id: string;
  category?: string;
  name?: string;
  description?: string;
}

interface Entry {
  tag: string;
  parts: string[];
  isName: boolean;
  onlyInRequests: boolean;
}

interface Mention extends Span, Entry {}

/** Raise it when a change to the rules below gives stored listings other tags. */
const RULES_REVISION = 1;
const MAX_TAGS = 6;
const STREET_OR_LANDMARK =
  /^(?:st|street|rd|road|ave|avenue|blvd|boulevard|dr|drive|lane|ln|line|trail|way|cres|crescent|court|hwy|highway|pkwy|parkway|creek|river|lake|hill|hills|valley|grove|park|springs|bay|beach|point|ridge|heights|county|ocean|summer|square|plaza)$/;
const AFTER_STREET_IN_TRADE = /^(?:food|foods|eats|thru|through|in)$/;
const ENDS_NAME = /^(?:inc|ltd|limited|llc|corp|co|sales|of|dealer|dealership|downtown|north|south|east|west)$/;
const TRADE_NOUNS =
  /^(?:restaurant|bistro|cuisine|food|cafe|bakery|kitchen|deli|shop|salon|studio|mirror|repair|replacement|truck|dealer|dealership|specialist|part)s?$/;
/** In these the first word names no cuisine or trade. */
const FALSE_FRIENDS =
  /^(?:french (?:fries|fry|toast|press|vanilla)|turkish (?:coffee|delight)|greek (?:salad|yogurt)|italian sausage|(?:car|auto) pool|coffee table)\b/;
const DENIALS = /^(?:no|not|non|without|except|excluding|formerly)$/;
const TITLES = /^(?:mr|mrs|ms|dr|by|[a-z])$/;
const KIND_OF_BUSINESS =
  /^(?:restaurant|food|cuisine|place|joint|dealer|dealership|shop|store|contractor|service|company|clinic|salon|studio|lawyer)s?$/;

/** Finds a sector's closed set of tags in listings and queries. Reads only the tags of the sectors it is asked about. */
export class Tagger {
  readonly #changes: ReadonlyMap<string, TagChanges>;
  readonly #indexes = new Map<string, Map<string, Entry[]>>();
  #fingerprint: string | undefined;

  constructor(changes: ReadonlyMap<string, TagChanges> = new Map()) {
    this.#changes = changes;
  }

  /** Differs whenever stored listings could get other tags. */
  get fingerprint(): string {
    this.#fingerprint ??= this.#hash();
    return this.#fingerprint;
  }

  #hash(): string {
    const changes = [...this.#changes].filter(([, tags]) => Object.keys(tags).length > 0).sort();
    const text = JSON.stringify([RULES_REVISION, BUILT_IN_TAGS, [...AMBIGUOUS_TAG_WORDS], changes]);
    let hash = 0x811c9dc5;
    for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
    return (hash >>> 0).toString(16).padStart(8, "0");
  }

  tagsOf({ sector_id, category = "", name = "", description = "" }: Taggable): string[] {
    const shownIn = (text: string, counts: (words: Word[], mention: Mention, all: Mention[]) => boolean): Mention[] => {
      const words = toWords(text);
      const mentions = this.#find(sector_id, words, false);
      return mentions.filter((mention) => isMeant(words, mention) && counts(words, mention, mentions));
    };
    const inName = shownIn(name, (words, mention, all) => !isAmbiguous(mention) || isTradeInName(words, mention, all));
    const surnames = new Set(toWords(name).flatMap((word) => word.nouns));
    const inDescription = shownIn(
      description,
      (words, mention) =>
        !isAmbiguous(mention) || !(surnames.has(mention.parts[0] ?? "") || followsGivenName(words, mention)),
    );
    const mentions = [...inName, ...shownIn(category, () => true), ...inDescription];
    return [...new Set(mentions.map(({ tag }) => tag))].slice(0, MAX_TAGS);
  }

  /** The tags that a search's words mean, and the words that are left. */
  readQuery(sectorId: string, query: string): { tags: string[]; rest: string } {
    const words = toWords(query);
    const mentions = narrowest(this.#find(sectorId, words, false)).filter((mention) => isMeant(words, mention));
    if (mentions.length === 0) return { tags: [], rest: query };
    const rest = words.filter(
      (word, position) =>
        !mentions.some((mention) => covers(mention, position)) &&
        !KIND_OF_BUSINESS.test(word.text) &&
        !/^(?:an?|the)$/.test(word.text),
    );
    return { tags: [...new Set(mentions.map(({ tag }) => tag))], rest: rest.map((word) => word.written).join(" ") };
  }

  /**
   * The tag to search for on behalf of a request: one that it names, or else one that its trouble points to. A search
   * needs all its tags and a card shows only a few, so there is just one, and none for a choice ("pizza or sushi").
   */
  queryFor(sectorId: string, words: readonly Word[]): string | undefined {
    const mentions = narrowest(this.#find(sectorId, words, true)).filter((mention) => isMeant(words, mention));
    const named = mentions.filter((mention) => !mention.onlyInRequests);
    const [first, ...others] = named.length > 0 ? named : mentions;
    if (!first) return undefined;
    const rivals = others.filter(({ tag }) => tag !== first.tag);
    if (rivals.some(({ start }) => words[start - 1]?.text === "or")) return undefined;
    // In "halal pizza" and "roof painting" the last word is the thing that is wanted.
    return (rivals.find(({ start }) => start === first.end && !words[start - 1]?.endsClause) ?? first).tag;
  }

  /** A sector's tags, each with the other phrases that show it. */
  describe(sectorId: string): Record<string, string[]> {
    return Object.fromEntries(this.#tags(sectorId).map(({ tag, shown }) => [tag, shown]));
  }

  #tags(sectorId: string): { tag: string; shown: string[]; asked: string[] }[] {
    const builtIn = new Map(Object.entries(BUILT_IN_TAGS[sectorId] ?? {}));
    const changes = new Map(Object.entries(this.#changes.get(sectorId) ?? {}));
    return [...new Set([...builtIn.keys(), ...changes.keys()])].flatMap((tag) => {
      const changed = changes.get(tag);
      if (changed === null) return [];
      const [shown = "", asked = ""] = (builtIn.get(tag) ?? "").split(";");
      return { tag, shown: expandPhrases(changed ? toPhraseList(changed) : shown), asked: expandPhrases(asked) };
    });
  }

  #index(sectorId: string): ReadonlyMap<string, Entry[]> {
    const known = this.#indexes.get(sectorId);
    if (known) return known;
    const index = new Map<string, Entry[]>();
    const add = (tag: string, phrase: string, isName: boolean, onlyInRequests: boolean): void => {
      const parts = phrase.split(" ");
      const first = parts[0] ?? "";
      index.set(first, [...(index.get(first) ?? []), { tag, parts, isName, onlyInRequests }]);
    };
    const tags = this.#tags(sectorId);
    const names = toPhraseList(tags.map(({ tag }) => tag)).split(",");
    for (const [position, { tag, shown, asked }] of tags.entries()) {
      add(tag, names[position] ?? tag, true, false);
      for (const phrase of shown) add(tag, phrase, false, false);
      for (const phrase of asked) add(tag, phrase, false, true);
    }
    // A caller can name any sector, so only those with tags are remembered.
    if (index.size > 0) this.#indexes.set(sectorId, index);
    return index;
  }

  /** Without phrases that lie inside a longer one: "West Indian" is not Indian. */
  #find(sectorId: string, words: readonly Word[], isRequest: boolean): Mention[] {
    const index = this.#index(sectorId);
    const mentions = words.flatMap((word, start) =>
      nounsOf(word)
        .flatMap((noun) => index.get(noun) ?? [])
        .filter((entry) => isRequest || !entry.onlyInRequests)
        .filter(({ parts }) => parts.every((part, offset) => nounsOf(words[start + offset]).includes(part)))
        .map((entry) => ({ ...entry, start, end: start + entry.parts.length })),
    );
    return mentions.filter(
      (inner) =>
        !mentions.some(
          (outer) => outer.start <= inner.start && outer.end >= inner.end && outer.parts.length > inner.parts.length,
        ),
    );
  }
}

/** Names run a few unmistakable words into others: "Pizzaville". */
function nounsOf(word: Word | undefined): readonly string[] {
  const stem = /^(?:pizza|sushi|shawarma|burrito)(?=..)/.exec(word?.text ?? "");
  return [...(word?.nouns ?? []), ...(stem ?? [])];
}

/** Of the tags that one phrase shows, the one that it asks for: "sushi" and not also "japanese". */
function narrowest(mentions: readonly Mention[]): Mention[] {
  return mentions.filter((mention) => {
    const rivals = mentions.filter((other) => other.start === mention.start);
    return mention === (rivals.find((other) => other.isName) ?? rivals[0]);
  });
}

function isAmbiguous({ parts }: Mention): boolean {
  return parts.length === 1 && AMBIGUOUS_TAG_WORDS.has(parts[0] ?? "");
}

/** Not a street ("Indian Road"), a denial ("no pizza") or part of another thing's name ("French fries"). */
function isMeant(words: readonly Word[], { start, end }: Mention): boolean {
  const [before, last, next] = [words[start - 1], words[end - 1], words[end]];
  if (before && !before.endsClause && DENIALS.test(before.text)) return false;
  if (!next || last?.endsClause) return true;
  if (FALSE_FRIENDS.test(`${last?.text} ${next.text}`)) return false;
  return !STREET_OR_LANDMARK.test(next.text) || AFTER_STREET_IN_TRADE.test(words[end + 1]?.text ?? "");
}

/** "Larkfield Ford" and "French Bistro", but not "Ford & Sons", "Ford's Autos" or "Tom Ford Motors". */
function isTradeInName(words: readonly Word[], mention: Mention, all: readonly Mention[]): boolean {
  const [before, word, next] = [words[mention.start - 1], words[mention.start], words[mention.end]];
  if (/['\u2019]s$/i.test(word?.written ?? "") || TITLES.test(before?.text ?? "")) return false;
  if (/&/.test(before?.gap ?? "") && !all.some((other) => other.end === mention.start)) return false;
  if (next && TRADE_NOUNS.test(next.text)) return true;
  if (all.some((other) => other.start === mention.end || other.end === mention.start)) return true;
  return (before !== undefined && !next) || (next !== undefined && ENDS_NAME.test(next.text));
}

/** "Run by Tom Ford", but not "Used Ford trucks". */
function followsGivenName(words: readonly Word[], { start }: Mention): boolean {
  const before = words[start - 1];
  if (!before || (before.endsClause && !TITLES.test(before.text))) return false;
  if (/^(?:mr|mrs|ms|dr)$/.test(before.text)) return true;
  const isOrdinary =
    /^(?:used|owned|genuine|authori[sz]ed|official)$/.test(before.text) ||
    [FUNCTION_WORDS, FILLER_WORDS, SEEKING_WORDS].some((set) => isAmong(before, set));
  return startsUpper(before) && !isOrdinary;
}
