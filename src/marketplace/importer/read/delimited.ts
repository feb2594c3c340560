import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseAll } from "csv-parse/sync";
import { ImportError, ImportUsageError } from "../errors.ts";
import { isBlank } from "../values/text.ts";
import {
  findHeader,
  firstRows,
  HEADER_SEARCH_ROWS,
  type HeaderScore,
  type OnRead,
  type ReadOptions,
  type Row,
  type Table,
  tableBelow,
} from "./table.ts";
import type { TextFile } from "./text-file.ts";

const MAX_ROW_CHARACTERS = 1_000_000;
const SEPARATORS: Record<string, string> = {
  ",": "commas",
  ";": "semicolons",
  "\t": "tabs",
  "|": "bars",
  "^": "carets",
  "~": "tildes",
  ":": "colons",
};
const SEPARATOR_LINE = /^"?sep=(.)"?[^\S\n]*\n/i;

/** Lenient, because 12" pizzas and rows without their last empty cells are ordinary. */
const LENIENT: Options = { record_delimiter: "\n", relax_quotes: true, relax_column_count: true, ltrim: true };

export async function openDelimited(text: TextFile, options: ReadOptions): Promise<Table> {
  const separator =
    options.separator === undefined
      ? (SEPARATOR_LINE.exec(text.start)?.[1] ?? detectSeparator(text.start, options.headerScore))
      : givenSeparator(options.separator);
  const top = await firstRows(() => readRows(text, separator, Infinity));
  const header = findHeader(top, options.headerScore);
  // Some programs end every row but the header with a separator.
  const below = top.slice((header?.index ?? 0) + 1).map((row) => row.cells.length);
  const width = Math.max(header?.row.cells.length ?? 0, commonest(below));
  const format = `text in ${text.encoding}, separated by ${SEPARATORS[separator] ?? `"${separator}"`}`;
  return tableBelow(header, format, (onRead) => readRows(text, separator, width, header?.row.cells.length, onRead));
}

function givenSeparator(given: string): string {
  if (/^(tab|\\t)$/i.test(given)) return "\t";
  if (/^[^"\r\n]$/u.test(given)) return given;
  throw new ImportUsageError(`--separator takes one character or "tab", and "${given}" is neither.`);
}

function commonest(numbers: number[]): number {
  const count = (wanted: number): number => numbers.filter((number) => number === wanted).length;
  return numbers.toSorted((a, b) => count(b) - count(a) || a - b)[0] ?? 0;
}

/**
 * The separator that shows the most known column names, and after that the most cells in a usual row. Papa Parse
 * only counts cells, so a title line or commas in addresses mislead it.
 */
function detectSeparator(start: string, headerScore: HeaderScore): string {
  const trials = Object.keys(SEPARATORS).map((delimiter) => {
    const rows = parseAll(start, {
      ...LENIENT,
      delimiter,
      skip_empty_lines: true,
      skip_records_with_error: true,
      to: HEADER_SEARCH_ROWS,
    });
    const score = Math.max(0, ...rows.map(headerScore));
    const headerWidth = rows.find((row) => headerScore(row) === score)?.length ?? 0;
    const width = commonest(rows.map((row) => row.length));
    return { delimiter, score, width: score > 0 ? Math.min(width, headerWidth) : width };
  });
  return trials.sort((a, b) => b.score - a.score || b.width - a.width)[0]?.delimiter ?? ",";
}

async function* readRows(
  text: TextFile,
  separator: string,
  maxCells: number,
  namedCells: number = maxCells,
  onRead?: OnRead,
): AsyncGenerator<Row[]> {
  let batch: Row[] = [];
  let line = 1;
  const brokenQuote = (): ImportError =>
    new ImportError(
      `Line ${line}: a quote (") opens a cell and does not close it, so later rows would run into that cell. ` +
        'Close it, or remove it. A quote inside a quoted cell is written twice ("").',
    );

  const parser = parse({
    ...LENIENT,
    delimiter: separator,
    max_record_size: MAX_ROW_CHARACTERS,
    raw: true,
    on_record: (parsed: unknown): null => {
      const { record, raw } = parsed as { record: string[]; raw: string };
      const breaks = record.reduce((sum, cell) => sum + (cell.includes("\n") ? cell.split("\n").length - 1 : 0), 0);
      if (breaks > 0 && !quotesArePaired(raw, separator)) throw brokenQuote();
      const overflows = record.length > maxCells || !record.slice(namedCells).every(isBlank);
      const isShort = record.length < namedCells;
      const fault = overflows ? "more cells than the header has; a value may need quotes" : undefined;
      if (!/^(```\w*|"?sep=."?)\s*$/i.test(raw)) batch.push({ line, cells: record.map(unwrap), fault, isShort });
      line += 1 + breaks;
      return null;
    },
  });
  // Each failure also reaches the callback below.
  parser.on("error", () => {});
  const feed = (chunk?: string): Promise<void> =>
    new Promise((resolve, reject) => {
      const done = (error?: Error | null): void => (error ? reject(error) : resolve());
      if (chunk === undefined) parser.end(done);
      else parser.write(chunk, done);
    });

  try {
    for await (const chunk of text.chunks(onRead)) {
      await feed(chunk);
      yield batch;
      batch = [];
    }
    await feed();
    yield batch;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === "CSV_QUOTE_NOT_CLOSED") throw brokenQuote();
    if (error.code !== "CSV_MAX_RECORD_SIZE") throw new ImportError(`Line ${line}: ${error.message}`);
    throw new ImportError(`Line ${line}: the row is over 1 MB long. Look there for a quote (") that is never closed.`);
  } finally {
    parser.destroy();
  }
}

/** A lenient parser ends a broken quote at the next quote it meets, and swallows the rows between. */
function quotesArePaired(raw: string, separator: string): boolean {
  const marked = raw.replaceAll("\0", "").replaceAll(separator, "\0");
  return !marked
    .replace(/(?<=^|\0) *"[^"]*(?:""[^"]*)*" *(?=\0|\n?$)/g, "")
    .trimEnd()
    .includes("\n");
}

/** Excel's ="0123", and the quotes that a space before the separator leaves on a cell. */
function unwrap(cell: string): string {
  return cell.includes('"') ? cell.replace(/^="([^"]*)"$|^"([^"]*)" +$/, "$1$2") : cell;
}
