// Which columns say what a business is, and which of them is the finest.
import type { Resolver } from "../../sectors/resolver.ts";
import { meansNothing } from "../values/text.ts";
import { type Layout, unusedColumns, wordsOf } from "./layout.ts";
import { isLastResort, recognise } from "./names.ts";
import type { TableProfile } from "./profile.ts";

const OSM_KEYS = ["shop", "craft", "amenity", "healthcare", "office", "leisure", "tourism"];
export const OSM_VALUE = /^[a-z][a-z_]{2,}(?:; ?[a-z_]+)*$/;
const CATEGORY_WORD = /\b(?:sub)?(?:type|categor\w+|class\w*|kind|group|sector|trade|activit\w+|industry|use)\b/;
/** These count even when no value has a sector, since a finer column decides against a coarser one too. */
const PLAIN_TITLE = /^(?:(?:sub ?)?(?:group|kind|trade)|(?:business|company) trade|amenity)$/;
/** Short, with a word in it, and no link or JSON. */
const TITLE = /^(?=.*\p{L}{3})(?!.*(?::\/\/|[{@])).{3,120}$/u;
const ENOUGH_ROWS = 50;
/** The least share of a column's values that must name a sector: with a word like "class" in its title, and without. */
const MIN_SHARE = { titled: 0.1, untitled: 0.3 };

/** `shop`, `tags.shop` and `tags/shop` are all the key "shop". */
export const osmKeyOf = (column: string): string => column.replace(/^tags?[./_:]/, "").toLowerCase();

export function findOsmKeys({ columns, fields }: Layout, { profiles }: TableProfile): Layout["osmKeys"] {
  const isTag = (column: number): boolean => {
    const samples = profiles[column]?.samples.filter((text) => !meansNothing(text)) ?? [];
    const tags = samples.filter((text) => OSM_VALUE.test(text));
    return tags.length > samples.length / 2 && !fields.get("name")?.includes(column);
  };
  return OSM_KEYS.flatMap((key) => {
    const column = columns.findIndex((name, at) => osmKeyOf(name) === key && isTag(at));
    return column < 0 ? [] : [{ key, column }];
  });
}

/** The share of a column's values that name a sector. */
export function shareFiled(column: number, { sample }: TableProfile, resolver: Resolver): number {
  const values = sample.map((cells) => cells[column] ?? "").filter((text) => text !== "");
  const filed = values.filter((category) => TITLE.test(category) && resolver.classify({ category }));
  // Against at least half the rows, so that a stray note is not taken for a category.
  return filed.length / Math.max(1, values.length, sample.length / 2);
}

/** The columns that are no field yet and whose values name sectors, the likeliest first. */
export function rankByValues(
  layout: Layout,
  profile: TableProfile,
  resolver: Resolver,
): { column: number; share: number }[] {
  return (
    unusedColumns(layout)
      // What a map was searched for is not what it found.
      .filter((column) => !/search|query|keyword/i.test(layout.columns[column] ?? ""))
      .map((column) => ({ column, share: shareFiled(column, profile, resolver) }))
      .filter(({ share }) => share > 0)
      .sort((a, b) => b.share - a.share)
  );
}

/** The columns known by name and those known by their values, finest first. */
export function findCategories(layout: Layout, profile: TableProfile, resolver: Resolver): number[] {
  const named = layout.fields.get("category") ?? [];
  if (layout.osmKeys.length > 0) return named;
  const titleOf = (column: number): string => wordsOf(layout.columns[column] ?? "");
  // "Type" may be a legal form, and "Class" a grade. It takes many rows with no trade among them to show that.
  const namesNoTrade = (column: number): boolean =>
    (profile.profiles[column]?.filled ?? 0) >= ENOUGH_ROWS &&
    !/\bsub/.test(titleOf(column)) &&
    shareFiled(column, profile, resolver) === 0;
  const doubtful = new Set(named.filter(namesNoTrade));

  const found = rankByValues(layout, profile, resolver).filter(({ column, share }, place) => {
    const name = layout.columns[column] ?? "";
    if (
      recognise("businesses", name) ||
      isLastResort(name) ||
      /\b(?:legal|trade|first|last) name/.test(titleOf(column))
    )
      return false;
    if (CATEGORY_WORD.test(titleOf(column))) return share >= MIN_SHARE.titled;
    return doubtful.size === named.length && place === 0 && share >= MIN_SHARE.untitled;
  });
  const plain = unusedColumns(layout).filter((column) => PLAIN_TITLE.test(titleOf(column)) && !namesNoTrade(column));
  const rank = (column: number): number => (titleOf(column) === "sector id" ? -1 : Number(doubtful.has(column)));
  return [...new Set([...named, ...found.map(({ column }) => column), ...plain])].sort(
    (a, b) => rank(a) - rank(b) || compareFineness(profile.sample, a, b),
  );
}

/**
 * Of the rows that fill both, the finer column tells more apart. Titles are no guide, as one register's
 * "Classification" divides its "Category" and another's groups it. They only break a tie.
 */
function compareFineness(sample: string[][], a: number, b: number): number {
  const shared = sample.filter((cells) => !meansNothing(cells[a] ?? "") && !meansNothing(cells[b] ?? ""));
  const distinct = (column: number): number => new Set(shared.map((cells) => cells[column]?.toLowerCase())).size;
  return distinct(b) - distinct(a);
}
