// Which stored listing a row updates when no identity says so: the file is read better than last time, or respelled.
import { areBranches, type BusinessRow } from "../import-rows.ts";
import { cityKey } from "../listings/terms.ts";
import { fold, squash } from "../text.ts";
import { sameBusiness } from "../twins.ts";
import type { DealRecord } from "./records.ts";

/** Words that the importer puts in an address, and that are in no cell. */
const ADDRESS_LABELS = new Set(["unit", "bldg"]);

/**
 * Gives each row the free candidate that fits it best, the surest pairs first. `fit` is 0 for no match. The ids that
 * are given out are added to `taken`.
 */
export function assign<Row, Stored extends { id: string }>(
  rows: readonly Row[],
  candidatesOf: (row: Row) => readonly Stored[],
  fit: (row: Row, stored: Stored) => number,
  taken: Set<string>,
): Map<Row, Stored> {
  const pairs = rows.flatMap((row) =>
    candidatesOf(row)
      .filter(({ id }) => !taken.has(id))
      .map((stored) => ({ row, stored, score: fit(row, stored) })),
  );
  const assigned = new Map<Row, Stored>();
  for (const { row, stored } of pairs.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score)) {
    if (assigned.has(row) || taken.has(stored.id)) continue;
    assigned.set(row, stored);
    taken.add(stored.id);
  }
  return assigned;
}

/** Of the columns that both records have, the share with equal values. */
function agreement(one: Record<string, unknown>, other: Record<string, unknown>): number | undefined {
  const shared = Object.keys(one).filter((name) => Object.hasOwn(other, name));
  return shared.length > 0 ? shared.filter((name) => one[name] === other[name]).length / shared.length : undefined;
}

const wordsOf = (text = ""): string[] =>
  (fold(text).match(/[\p{L}\p{N}]+/gu) ?? []).filter((word) => !ADDRESS_LABELS.has(word));

const cellWords = new WeakMap<BusinessRow, Set<string>>();

/** Whether the text's words all occur in the record, whichever fields its cells were given to. */
function holds(record: BusinessRow, text: string | undefined): boolean {
  const { name, other_names, category, address, city, area, description } = record;
  const cells = [name, ...other_names, category, address, city, area, description, ...Object.values(record.private)];
  const words = cellWords.get(record) ?? new Set(wordsOf(cells.join(" ")));
  cellWords.set(record, words);
  return wordsOf(text).every((word) => words.has(word));
}

/** One line of a file read in two ways: whatever became a field in one is somewhere in the other. */
function isSameLine(row: BusinessRow, stored: BusinessRow): boolean {
  const swapped = (field: "name" | "address"): boolean => holds(stored, row[field]) && holds(row, stored[field]);
  // The stored city may have come from --city.
  const isSameCity = cityKey(row.city) === cityKey(stored.city) || holds(stored, row.city);
  return (agreement(row.private, stored.private) ?? 1) >= 0.5 && isSameCity && swapped("name") && swapped("address");
}

export function businessFit(row: BusinessRow, stored: BusinessRow): number {
  if ((row.id && stored.id && row.id !== stored.id) || areBranches(row, stored)) return 0;
  const phones = [row, stored].map(({ phone = "" }) => phone.replace(/\D/g, "").slice(-7));
  const isOtherPhone = !phones.includes("") && phones[0] !== phones[1];
  const likeness = (agreement(row.private, stored.private) ?? 0) + Number(squash(row.name) === squash(stored.name));
  // A twin with no address would erase the stored one.
  if (sameBusiness(row, stored) && (row.address || !stored.address)) return 6 + likeness;
  if (isOtherPhone) return 0;
  if (isSameLine(row, stored)) return 3 + likeness;
  // The file has gained an address column.
  const isUnplaced = !stored.address && stored.latitude === undefined;
  return isUnplaced && squash(row.name) === squash(stored.name) && cityKey(row.city) === cityKey(stored.city)
    ? likeness
    : 0;
}

/** For a deal and a stored one of the same business and title. */
export function dealFit(row: DealRecord, stored: DealRecord): number {
  const cells = (deal: DealRecord): Record<string, unknown> => ({
    ...deal.private,
    ...deal.attributes,
    "\0description": deal.description,
  });
  const likeness = agreement(cells(row), cells(stored)) ?? 0;
  const isSamePrice = row.price_cents === stored.price_cents;
  if (!row.id) return 1 + 2 * likeness + Number(isSamePrice) / 2;
  // Before a column was taken for the id, it was a private one.
  if (Object.values(stored.private).some((value) => squash(value) === squash(row.id ?? ""))) return 10 + likeness;
  return isSamePrice && likeness === 1 ? 1 : 0;
}
