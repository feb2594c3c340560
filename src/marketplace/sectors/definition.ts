// A sector as matching uses it: what is built in, joined with what the database stores.
import type { BuiltInSector } from "./built-in/shared.ts";
import { expandPhrases, toPhraseList } from "./phrases.ts";
import { LIST_NAMES, type ListName, type Sector } from "./sector.ts";

export interface SectorDefinition {
  id: string;
  label: string;
  /** Phrase lists, as phrases.ts describes them. */
  lists: Record<ListName, string>;
  /** A function, as only an import needs them. */
  codes(): readonly string[];
  /** A phrase list of what the database stores, which wins where another sector has the same phrase built in. */
  overrides: string;
}

/** A row of the `sectors` table, but for its tags. */
export interface StoredSector<List = string[]> {
  id: string;
  label: string;
  vocabulary: Partial<Record<ListName, List>>;
  codes: string[];
  removed: Partial<Record<ListName | "codes", string[]>>;
}

export function mapLists<Value>(valueFor: (list: ListName) => Value): Record<ListName, Value> {
  const lists: Partial<Record<ListName, Value>> = {};
  for (const list of LIST_NAMES) lists[list] = valueFor(list);
  return lists as Record<ListName, Value>;
}

export function builtInCodes(builtIn: BuiltInSector | undefined): string[] {
  return builtIn?.codes?.split(/\s+/) ?? [];
}

function keptPhrases(list: string, removed: readonly string[] = []): string {
  if (removed.length === 0) return list;
  const gone = new Set(removed);
  return expandPhrases(list)
    .filter((phrase) => !gone.has(phrase))
    .join(",");
}

/** The label is always a term and a category, and stands in for name terms where there are none. */
function withLabel(label: string, phrasesIn: (list: ListName) => string): Record<ListName, string> {
  return mapLists((list) => {
    const phrases = phrasesIn(list);
    const takesLabel = list === "terms" || list === "categories" || (list === "name_terms" && phrases === "");
    return takesLabel ? `${label},${phrases}` : phrases;
  });
}

/** A text is the list's JSON, or bare lower-case phrases joined by commas. */
function storedList(list: string[] | string = ""): string {
  if (typeof list !== "string") return toPhraseList(list);
  if (list.startsWith("[")) return toPhraseList(JSON.parse(list));
  return /^ | $| [ ,]|, |\band /.test(list) ? toPhraseList(list.split(",")) : list;
}

export function defineSector(
  { id, label }: Pick<Sector, "id" | "label">,
  builtIn: BuiltInSector | undefined,
  stored: StoredSector<string[] | string> | undefined,
): SectorDefinition {
  const own = mapLists((list) => storedList(stored?.vocabulary[list]));
  const labelPhrase = toPhraseList([label.toLowerCase()]);
  const lists = withLabel(labelPhrase, (list) => {
    const kept = keptPhrases(builtIn?.[list] ?? "", stored?.removed[list]);
    return own[list] && kept ? `${own[list]},${kept}` : own[list] || kept;
  });
  return {
    id,
    label,
    lists,
    codes: () => [
      ...builtInCodes(builtIn).filter((code) => !stored?.removed.codes?.includes(code)),
      ...(stored?.codes ?? []),
    ],
    overrides: stored ? [labelPhrase, own.terms, own.categories, own.name_terms, ...stored.codes].join(",") : "",
  };
}

/** The same, from a sector as the admin API gives it. */
export function definitionOf({ id, label, vocabulary, related, codes, overrides }: Sector): SectorDefinition {
  const lists = withLabel(toPhraseList([label]), (list) =>
    toPhraseList(list === "related" ? related : vocabulary[list]),
  );
  return { id, label, lists, codes: () => codes, overrides: overrides.join(",") };
}

export function overrides(sector: SectorDefinition, phrase: string): boolean {
  return sector.overrides !== "" && `,${sector.overrides},`.includes(`,${phrase},`);
}
