// Built on yauzl, saxes and numfmt. The streaming reader of exceljs takes three times the CPU, holds every shared
// string in memory and finds no rows in a sheet whose part has an unusual name; read-excel-file holds the whole sheet.
import { posix } from "node:path";
import { fold } from "../../text.ts";
import { ImportError, ImportUsageError } from "../errors.ts";
import type { Cell } from "../values/text.ts";
import { type NumberStyle, readStyles } from "./cell-styles.ts";
import { SharedStrings } from "./shared-strings.ts";
import {
  findHeader,
  firstRows,
  type Header,
  type OnRead,
  type ReadOptions,
  type Row,
  type Table,
  tableBelow,
} from "./table.ts";
import { XmlArchive, type XmlHandlers } from "./xml-archive.ts";

interface Sheet {
  name: string;
  part: string;
  hidden: boolean;
}

interface Workbook {
  archive: XmlArchive;
  strings: SharedStrings;
  styles: NumberStyle[];
  sheets: Sheet[];
}

export async function openWorkbook(path: string, options: ReadOptions): Promise<Table> {
  const archive = await XmlArchive.open(path);
  const strings = new SharedStrings();
  const close = (): void => {
    archive.close();
    strings.close();
  };
  try {
    if (!archive.has("xl/workbook.xml")) {
      throw new ImportError(`${path} is a zip but not an .xlsx workbook. Unpack it, or save it as .xlsx or CSV.`);
    }
    const workbook = await readWorkbook(archive, strings);
    const { sheet, header } = await chooseSheet(workbook, options);
    const table = tableBelow(header, `xlsx, sheet "${sheet.name}"`, (onRead) => readRows(workbook, sheet, onRead));
    return { ...table, close };
  } catch (error) {
    close();
    throw error;
  }
}

async function readWorkbook(archive: XmlArchive, strings: SharedStrings): Promise<Workbook> {
  const parts: { id?: string; type: string; part: string }[] = [];
  await archive.read("xl/_rels/workbook.xml.rels", {
    open(_, { Id, Type, Target }) {
      if (Type && Target)
        parts.push({ id: Id, type: posix.basename(Type), part: posix.resolve("/xl", Target).slice(1) });
    },
  });
  const sheets: Sheet[] = [];
  let countsFrom1904 = false;
  await archive.read("xl/workbook.xml", {
    open(name, attributes) {
      if (name === "workbookPr") countsFrom1904 ||= /^(1|true)$/.test(attributes.date1904 ?? "");
      if (name !== "sheet") return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
      const part = parts.find((related) => related.id === id && related.type === "worksheet")?.part;
      if (part) sheets.push({ name: attributes.name ?? "", part, hidden: /hidden/i.test(attributes.state ?? "") });
    },
  });
  const partOf = (type: string): string | undefined =>
    parts.find((related) => related.type === type && archive.has(related.part))?.part;
  const [stringsPart, stylesPart] = [partOf("sharedStrings"), partOf("styles")];
  if (stringsPart) await strings.load(archive, stringsPart);
  return { archive, strings, sheets, styles: stylesPart ? await readStyles(archive, stylesPart, countsFrom1904) : [] };
}

async function chooseSheet(workbook: Workbook, options: ReadOptions): Promise<{ sheet: Sheet; header?: Header }> {
  const wanted = options.sheet;
  const candidates: { sheet: Sheet; header?: Header; score: number }[] = [];
  for (const sheet of workbook.sheets) {
    if (wanted === undefined ? sheet.hidden : fold(sheet.name) !== fold(wanted)) continue;
    const header = findHeader(await firstRows(() => readRows(workbook, sheet)), options.headerScore);
    candidates.push({ sheet, header, score: header?.score ?? -1 });
  }
  const [best, ...others] = candidates.sort((a, b) => b.score - a.score);
  if (!best) {
    const names = workbook.sheets.map(({ name }) => `"${name}"`).join(", ");
    throw new ImportUsageError(`--sheet must name one of the workbook's sheets: ${names}.`);
  }
  for (const { sheet } of others.filter(({ score }) => score >= Math.min(2, Math.max(1, best.score)))) {
    options.warn(`Only the sheet "${best.sheet.name}" is read. To import "${sheet.name}" too, run again with --sheet.`);
  }
  return best;
}

async function* readRows(workbook: Workbook, sheet: Sheet, onRead?: OnRead): AsyncGenerator<Row[]> {
  let batch: Row[] = [];
  let row: Row = { line: 0, cells: [] };
  let cell: Record<string, string> = {};
  let text = "";
  let inValue = false;
  let inPronunciation = false;
  const handlers: XmlHandlers = {
    open(name, attributes) {
      if (name === "row") row = { line: Number(attributes.r ?? row.line + 1), cells: [] };
      if (name === "c") [cell, text] = [attributes, ""];
      if (name === "rPh") inPronunciation = true;
      inValue = name === "v" || (name === "t" && !inPronunciation);
    },
    text(more) {
      if (inValue) text += more;
    },
    close(name) {
      inValue = false;
      if (name === "rPh") inPronunciation = false;
      if (name === "row") batch.push(row);
      if (name !== "c" || (text === "" && cell.r)) return;
      const column = cell.r ? columnIndex(cell.r) : row.cells.length;
      while (row.cells.length < column) row.cells.push("");
      row.cells[column] = cellValue(workbook, cell, text);
    },
  };
  for await (const _ of workbook.archive.stream(sheet.part, handlers, onRead)) {
    yield batch;
    batch = [];
  }
}

/** "AB7" is in column 27, counting from 0. */
function columnIndex(reference: string): number {
  const letters = /^[A-Z]{1,3}/.exec(reference)?.[0] ?? "A";
  return [...letters].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function cellValue(
  { strings, styles }: Workbook,
  { t: type = "n", s: style }: Record<string, string>,
  text: string,
): Cell {
  if (text === "") return "";
  if (type === "b") return text === "1" ? "true" : "false";
  if (type === "n" && Number.isFinite(Number(text))) return styles[Number(style ?? 0)]?.(Number(text)) ?? Number(text);
  const value = type === "s" ? strings.get(Number(text)) : text;
  if (value === undefined) throw new Error("a cell refers to text that is missing");
  // Characters that XML cannot hold are written as _x000D_.
  return value.replace(/_x([0-9A-F]{4})_/g, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
}
