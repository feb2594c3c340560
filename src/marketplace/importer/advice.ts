// What to tell the operator about a file of businesses that is missing a field, naming the column that may hold it.
import type { Resolver } from "../sectors/resolver.ts";
import { rankByValues, shareFiled } from "./columns/categories.ts";
import { STREET_ADDRESS } from "./columns/exposure.ts";
import { type Layout, unusedColumns, wordsOf } from "./columns/layout.ts";
import type { Field } from "./columns/names.ts";
import type { TableProfile } from "./columns/profile.ts";
import { forShell } from "./describe-report.ts";
import { ImportError } from "./errors.ts";
import { cityIn } from "./listings/address.ts";
import type { ImportOptions } from "./options.ts";

const LIKELY_TITLE = /type|categ|class|kind|trade|activ|sector|desc|keywords|tags/;

const mapFlag = ({ columns }: Layout, field: Field, column: number): string =>
  `--map ${forShell(`${field}=${columns[column]}`)}`;

export function checkBusinessLayout(
  layout: Layout,
  { profiles }: TableProfile,
  options: ImportOptions,
  warn: (message: string) => void,
): void {
  const has = (field: Field): boolean => Boolean(layout.fields.get(field)?.length);
  const samplesOf = (column: number): string[] => profiles[column]?.samples ?? [];
  if (!has("city") && !options.city && !layout.fields.get("address")?.flatMap(samplesOf).some(cityIn)) {
    throw new ImportError("The file has no city column. Pass --city NAME, or --map city=COLUMN.");
  }
  if (!has("category") && !has("naics") && layout.osmKeys.length === 0 && !options.sector) {
    warn("No category column was found, so names alone gave the sectors. See --map category=COLUMN and --sector.");
  }
  if (!(["address", "street", "id", "latitude", "position"] as const).some(has)) {
    const likely = unusedColumns(layout).find((column) => samplesOf(column).some((text) => STREET_ADDRESS.test(text)));
    const remedy = likely === undefined ? "See --map." : `Try ${mapFlag(layout, "address", likely)}.`;
    warn(`No address column was found, so businesses that share a name and a city count as one. ${remedy}`);
  }
}

/** For a file in which most rows found no sector. `filed` is the share that did. */
export function sectorAdvice(layout: Layout, profile: TableProfile, resolver: Resolver, filed: number): string {
  const [finest, ...coarser] = layout.fields.get("category") ?? [];
  const others = [
    ...rankByValues(layout, profile, resolver),
    ...coarser.map((column) => ({ column, share: shareFiled(column, profile, resolver) })),
  ];
  const [better] = others.filter(({ share }) => share > 2 * filed).sort((a, b) => b.share - a.share);
  const isWorded = (column: number): boolean =>
    profile.profiles[column]?.samples.some((text) => /\p{L}{4}/u.test(text)) ?? false;
  const byTitle = unusedColumns(layout).find(
    (column) => LIKELY_TITLE.test(wordsOf(layout.columns[column] ?? "")) && isWorded(column),
  );
  const likely = better?.column ?? (finest === undefined || filed === 0 ? byTitle : undefined);
  const read = finest === undefined ? "" : ` by "${layout.columns[finest]}"`;
  const flag =
    likely === undefined
      ? "If another column holds the trade, pass --map category=COLUMN"
      : `If "${layout.columns[likely]}" holds the trade, pass ${mapFlag(layout, "category", likely)}`;
  return `Most rows are in no sector${read}. ${flag}. If they are all of one trade, pass --sector.`;
}
