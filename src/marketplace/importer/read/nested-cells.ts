// A list of objects in a JSON record, or an object that an export left in one cell, may hold a field.
import { jsonrepair } from "jsonrepair";
import type { Cell } from "../values/text.ts";
import { toCell } from "./json.ts";
import type { HeaderScore, Row, Table } from "./table.ts";

const SEARCHED_ROWS = 300;
const MAX_CELL_CHARACTERS = 10_000;
const MAX_DEPTH = 4;
const MAX_ITEMS = 3;
const NESTED = /^\s*(?:\[\s*)?\{\s*["']|^\s*\[\s*["']/;

/** jsonrepair also reads the way Python prints its values, which is what a data frame saves. A geometry stays whole. */
function parseCell(cell: Cell | undefined): unknown {
  if (typeof cell !== "string" || cell.length > MAX_CELL_CHARACTERS || !NESTED.test(cell)) return undefined;
  if (/["']coordinates["']\s*:\s*\[/.test(cell) && /["'](?:Multi)?(?:Point|Polygon|LineString)["']/.test(cell))
    return undefined;
  // It would complete a cell that was cut off.
  if (!/[\]}]\s*$/.test(cell)) return undefined;
  try {
    return JSON.parse(jsonrepair(cell));
  } catch {
    return undefined;
  }
}

function* leaves(value: unknown, path: string, depth = 0): Generator<[string, Cell]> {
  if (value === undefined || depth > MAX_DEPTH) return;
  if (typeof value !== "object" || value === null) yield [path, toCell(value)];
  else {
    const entries = Object.entries(Array.isArray(value) ? value.slice(0, MAX_ITEMS) : value);
    for (const [key, inner] of entries) yield* leaves(inner, `${path}.${key}`, depth + 1);
  }
}

/** Adds a column such as `location.city` or `categories.0.title` for each such path that the import knows or is given. */
export async function withNestedColumns(table: Table, headerScore: HeaderScore): Promise<Table> {
  const sources = new Map<string, number>();
  const seen = new Set(table.columns);
  let searched = 0;
  for await (const batch of table.rows()) {
    for (const { cells } of batch.slice(0, SEARCHED_ROWS - searched)) {
      for (const [column, name] of table.columns.entries()) {
        for (const [path] of leaves(parseCell(cells[column]), name)) {
          if (!seen.has(path) && headerScore([path]) > 0) sources.set(path, column);
          seen.add(path);
        }
      }
    }
    searched += batch.length;
    if (searched >= SEARCHED_ROWS) break;
  }
  if (sources.size === 0) return table;

  const nested = [...new Set(sources.values())];
  const extend = (row: Row): Row => {
    const values = new Map(nested.flatMap((at) => [...leaves(parseCell(row.cells[at]), table.columns[at] ?? "")]));
    const own = table.columns.map((_, column) => row.cells[column] ?? "");
    return { ...row, cells: [...own, ...[...sources.keys()].map((path) => values.get(path) ?? "")] };
  };
  return {
    ...table,
    columns: [...table.columns, ...sources.keys()],
    async *rows(onRead) {
      for await (const batch of table.rows(onRead)) yield batch.map(extend);
    },
  };
}

export const isNested = (text: string): boolean => NESTED.test(text) || /^(?:\[\]|\{\})$/.test(text);
