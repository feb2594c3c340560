import { areBranches, type BusinessRow } from "../import-rows.ts";
import { sameBusiness } from "../twins.ts";
import type { Spooled } from "./spool.ts";

/** Rows are compared in pairs, so a group this large is told apart by identity alone. */
const MAX_COMPARED = 300;

const isBusiness = (row: Spooled["row"]): row is BusinessRow => "sector_id" in row;

function areTwins({ row: one }: Spooled, { row: other }: Spooled): boolean {
  return isBusiness(one) && isBusiness(other) && sameBusiness(one, other) && !areBranches(one, other);
}

/** Of two spellings from the same time, the one that tells a buyer more. */
function detailOf({ row }: Spooled): number {
  return isBusiness(row)
    ? 2 * Number(Boolean(row.address)) + Number(Boolean(row.phone || row.email || row.website))
    : 0;
}

function compareRanks(a: Spooled, b: Spooled): number {
  return a.rank.map((value, at) => value - (b.rank[at] ?? 0)).find((difference) => difference !== 0) ?? 0;
}

/** One row for each business or deal of a group: the highest ranked, and the last in the file among equals. */
export function withoutDuplicates(group: Spooled[], onDuplicate?: (line: number) => void): Spooled[] {
  if (group.length === 1) return group;
  const bestFirst = group.toSorted((a, b) => compareRanks(b, a) || detailOf(b) - detailOf(a) || b.line - a.line);
  const identities = new Set<string>();
  const kept: Spooled[] = [];
  for (const listing of bestFirst) {
    const isDuplicate =
      identities.has(listing.identity) ||
      (kept.length < MAX_COMPARED && kept.some((other) => areTwins(listing, other)));
    if (isDuplicate) onDuplicate?.(listing.line);
    else kept.push(listing);
    identities.add(listing.identity);
  }
  // A row with no address goes first, to claim its stored self before a row with one can be taken for its update.
  const isLocated = ({ row }: Spooled): number => Number(isBusiness(row) && Boolean(row.address ?? row.latitude));
  return kept.sort((a, b) => isLocated(a) - isLocated(b) || a.line - b.line);
}
