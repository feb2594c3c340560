import { ImportError } from "../errors.ts";
import { type Cell, isBlank, oneLine } from "../values/text.ts";

export const HEADER_SEARCH_ROWS = 50;

export interface Row {
  /** Where the row starts: the line in a text file, the row number in a worksheet. */
  line: number;
  cells: Cell[];
  /** Why its cells cannot be trusted to sit under their headers. */
  fault?: string;
  /** It ends early: its last cells are empty, or the file was cut off. */
  isShort?: boolean;
}

export type OnRead = (done: number, total: number) => void;

/** Rows come in batches, as a promise for each would cost more than parsing it. Each call reads the file again. */
export type RowReader = (onRead?: OnRead) => AsyncIterable<Row[]>;

/** How many of these texts are column names that the import knows. */
export type HeaderScore = (cells: Cell[]) => number;

export interface ReadOptions {
  encoding?: string;
  separator?: string;
  sheet?: string;
  headerScore: HeaderScore;
  warn(message: string): void;
}

/** A file of any format, as named columns and the rows that are not empty. */
export interface Table {
  /** How the file is read, for the report: "CSV, utf-8, separated by semicolons". */
  format: string;
  columns: string[];
  rows: RowReader;
  close?(): void;
}

export interface Header {
  row: Row;
  score: number;
  /** Its place among the rows that are not empty. */
  index: number;
}

const filledCount = (row: Row): number => row.cells.filter((cell) => !isBlank(cell)).length;
export const hasContent = (row: Row): boolean => !row.cells.every(isBlank);

export async function firstRows(read: RowReader): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of read()) {
    rows.push(...batch.filter(hasContent).slice(0, HEADER_SEARCH_ROWS - rows.length));
    if (rows.length === HEADER_SEARCH_ROWS) break;
  }
  return rows;
}

/** The first row with the most known names. With none known, the fullest row, so that an error can list its names. */
export function findHeader(rows: Row[], headerScore: HeaderScore): Header | undefined {
  return rows
    .map((row, index) => ({ row, index, score: headerScore(row.cells) }))
    .sort((a, b) => b.score - a.score || (a.score === 0 ? filledCount(b.row) - filledCount(a.row) : 0))[0];
}

/** The table under a header, in a format that has only rows of cells. */
export function tableBelow(header: Header | undefined, format: string, read: RowReader): Table {
  if (!header) throw new ImportError("The file is empty.");
  return {
    format,
    columns: distinctNames(header.row.cells),
    async *rows(onRead) {
      let seen = 0;
      for await (const batch of read(onRead)) yield batch.filter((row) => hasContent(row) && seen++ > header.index);
    },
  };
}

/** A nameless column is called by its position, and a repeated name is numbered. */
export function distinctNames(cells: Cell[]): string[] {
  const taken = new Set<string>();
  return cells.map((cell, index) => {
    const base = oneLine(cell).slice(0, 190) || `column ${index + 1}`;
    let name = base;
    for (let copy = 2; taken.has(name); copy++) name = `${base} (${copy})`;
    taken.add(name);
    return name;
  });
}
