// How many D1 rows an import writes. D1 counts each index entry as a row, and a listing has one for each of its terms.
import { type BusinessRow, type DealRow, MAX_ROWS_PER_REQUEST, type RowResult } from "../import-rows.ts";
import { attributeTerm, cityTerm, wordTerms } from "../listings/terms.ts";
import { withoutDuplicates } from "./duplicates.ts";
import type { Spool } from "./spool.ts";

const FREE_ROWS_A_DAY = 100_000;
/** The estimate is rough, and the gateway has other things to write that day. */
const WARNING_ROWS = 0.8 * FREE_ROWS_A_DAY;
/** The audit entry and the cache's tag. */
const ROWS_PER_REQUEST = 4;
const ROWS_PER_UPDATE = 3;
/** Tags are found by the gateway, and a listing has about this many. */
const TAGS = 1;

interface Written {
  row: BusinessRow | DealRow;
  outcome: RowResult["outcome"] | undefined;
}

function termsOf(row: BusinessRow | DealRow): string[] {
  const isDeal = "title" in row;
  const text = [isDeal ? row.title : row.category, row.description, ...Object.values(row.attributes)].join(" ");
  return [
    "every listing",
    cityTerm(row.city ?? ""),
    ...(!isDeal && row.area ? [`area ${row.area}`] : []),
    ...Object.entries(row.attributes).map(([name, value]) => attributeTerm(name, value)),
    ...wordTerms(text),
  ];
}

/** The record, its identity and its listing with their indexes, and the entries that sort it by price or distance. */
function fixedRows(row: BusinessRow | DealRow): number {
  if ("title" in row) return 4 + TAGS + (row.expires_at ? 1 : 0) + (row.price_cents === undefined ? 0 : 2 + TAGS);
  return 5 + TAGS + (row.latitude === undefined ? 0 : 2 + TAGS);
}

/** For one request. An update is counted as if half its terms had changed. */
export function rowsWritten(request: Written[]): number {
  const counters = new Set<string>();
  let rows = 0;
  for (const { row, outcome } of request) {
    if (outcome !== "created" && outcome !== "updated") continue;
    const terms = termsOf(row);
    rows += terms.length + (outcome === "created" ? fixedRows(row) : ROWS_PER_UPDATE);
    for (const term of terms) counters.add(`${"sector_id" in row ? row.sector_id : ""} ${term}`);
  }
  return rows > 0 ? rows + counters.size + ROWS_PER_REQUEST : 0;
}

/** Before anything is sent, when it is not known which rows the gateway has already. */
export function rowsWrittenIfNew(spool: Spool): number {
  let request: Written[] = [];
  let rows = 0;
  for (const group of spool.groups()) {
    for (const { row, isClosed } of withoutDuplicates(group)) {
      if (isClosed || request.push({ row, outcome: "created" }) < MAX_ROWS_PER_REQUEST) continue;
      rows += rowsWritten(request);
      request = [];
    }
  }
  return rows + rowsWritten(request);
}

export function quotaWarning(rows: number, verb: string): string | undefined {
  if (rows < WARNING_ROWS) return undefined;
  const rounded = Number(rows.toPrecision(2)).toLocaleString("en");
  return (
    `This import ${verb} ${rounded} rows in D1. Cloudflare's free plan allows ${FREE_ROWS_A_DAY.toLocaleString("en")} ` +
    "a day, and then refuses every write until 00:00 UTC, paid matches included. On that plan, import a part each " +
    "day; unchanged listings write nothing. The Workers Paid plan has no daily limit."
  );
}
