import { type ParsedTokenInfo, TokenParser, TokenType } from "@streamparser/json";
import { ImportError } from "../errors.ts";
import type { Cell } from "../values/text.ts";
import { closes, opens, tokenize } from "./json-tokens.ts";
import {
  distinctNames,
  findHeader,
  firstRows,
  hasContent,
  type OnRead,
  type ReadOptions,
  type Row,
  type Table,
  tableBelow,
} from "./table.ts";
import type { TextFile } from "./text-file.ts";

const MAX_COLUMNS = 1000;
const MAX_DEPTH = 32;
const MAX_NAMED_LISTS = 5;
/** Where GeoJSON, ArcGIS and open-data portals put a record's own fields. */
export const ENVELOPES = new Set(["properties", "attributes", "fields"]);

interface Item {
  line: number;
  value: unknown;
}

/** The keys that lead to the list of records; undefined when each top-level value is a record, as in JSON Lines. */
type ListPath = string[] | undefined;

export async function openJson(text: TextFile, options: ReadOptions): Promise<Table> {
  const { headerScore } = options;
  const path = await findList(text, options);
  const format = `${path ? "JSON" : "JSON Lines"} in ${text.encoding}`;
  const positions = new Map<string, number>();
  let ofArrays: boolean | undefined;

  const toRow = ({ line, value }: Item): Row => {
    if (typeof value !== "object" || value === null) return { line, cells: ["?"], fault: "not a JSON object" };
    ofArrays ??= Array.isArray(value);
    if (Array.isArray(value) !== ofArrays) return { line, cells: ["?"], fault: "not shaped like the other records" };
    if (Array.isArray(value)) return { line, cells: value.map(toCell) };
    const cells: Cell[] = [];
    for (const [name, cell] of flatten(value, "")) {
      if (!positions.has(name)) positions.set(name, positions.size);
      cells[positions.get(name) ?? 0] ||= cell;
    }
    if (positions.size > MAX_COLUMNS) {
      throw new ImportError(`Line ${line}: over ${MAX_COLUMNS} different keys. The file must hold a list of records.`);
    }
    return { line, cells: Array.from(cells, (cell) => cell ?? "") };
  };
  async function* rows(onRead?: OnRead): AsyncGenerator<Row[]> {
    for await (const items of readItems(text, path, onRead)) yield items.map(toRow).filter(hasContent);
  }

  // Any record may bring a new key, so the columns are known only at the end.
  for await (const _ of rows()) {
    if (ofArrays) return tableBelow(findHeader(await firstRows(rows), headerScore), format, rows);
  }
  if (positions.size === 0) throw new ImportError("The file has no records.");
  return { format, columns: distinctNames([...positions.keys()]), rows };
}

function* flatten(record: object, prefix: string): Generator<[string, Cell]> {
  const isFeature = "type" in record && record.type === "Feature";
  for (const [key, value] of Object.entries(record)) {
    if (isFeature && key === "type") continue;
    if (typeof value !== "object" || value === null || Array.isArray(value)) yield [prefix + key, toCell(value)];
    else if (isFeature && key === "geometry") yield [key, JSON.stringify(value)];
    else yield* flatten(value, prefix === "" && ENVELOPES.has(key) ? "" : `${prefix}${key}.`);
  }
}

export function toCell(value: unknown): Cell {
  if (typeof value === "string" || typeof value === "number") return value;
  if (value === null) return "";
  const isPlainList = Array.isArray(value) && value.every((item) => typeof item !== "object");
  return isPlainList ? value.join("; ") : JSON.stringify(value);
}

/** In a wrapper such as {"result": {"records": […]}}, the list whose items have the most known keys, then the longest. */
async function findList(text: TextFile, { headerScore, warn }: ReadOptions): Promise<ListPath> {
  const lists = new Map<string, { path: string[]; items: number; keys: Set<string> }>();
  const topKeys = new Set<string>();
  /** The top object's values, in case they are records filed under their ids. */
  const members = { count: 0, objects: 0, keys: new Set<string>() };
  const open: { isList: boolean; key: string }[] = [];
  let current: { items: number; keys: Set<string>; depth: number } | undefined;
  let lastString = "";
  let topValues = 0;

  const onToken = (info: ParsedTokenInfo): void => {
    if (info.token === TokenType.STRING) lastString = String(info.value);
    else if (info.token === TokenType.COLON) {
      if (open.length === 1) members.count++;
      const keys = open.length === 1 ? topKeys : (current?.keys ?? (open.length === 2 ? members.keys : undefined));
      if (keys && keys.size < MAX_COLUMNS) keys.add(lastString);
    } else if (opens(info)) {
      if (open.length === 0) topValues++;
      if (open.length === 1 && info.token === TokenType.LEFT_BRACE) members.objects++;
      if (open.length === current?.depth) current.items++;
      open.push({ isList: info.token === TokenType.LEFT_BRACKET, key: lastString });
      if (!current && open.at(-1)?.isList) current = { items: 0, keys: new Set(), depth: open.length };
    } else if (closes(info)) {
      if (open.length === current?.depth) {
        const path = open.slice(1).map(({ key }) => key);
        if (current.items > 0 && lists.size < MAX_COLUMNS) lists.set(path.join("\0"), { ...current, path });
        current = undefined;
      }
      open.pop();
    }
  };
  if (/^\s*(```.*\n\s*)?(\/\/.*\n\s*)*\[\s*[{\]]/.test(text.start)) return [];
  for await (const _ of tokenize(text, onToken)) if (topValues > 1) break;
  if (topValues > 1) return undefined;
  const [best, ...others] = [...lists.values()]
    .map((list) => ({ ...list, score: headerScore([...list.keys]) }))
    .sort((a, b) => b.score - a.score || b.items - a.items);
  const topScore = headerScore([...topKeys]);
  const isKeyedById = members.count > 1 && members.objects === members.count && topScore === 0;
  if (isKeyedById && headerScore([...members.keys]) > Math.max(1, best?.score ?? 0)) return [];
  if (!best || (best.score < topScore && topScore >= 2)) return undefined;
  const alike = others.filter(({ score }) => score >= Math.min(2, Math.max(1, best.score)));
  if (alike.length > 0) {
    const named = ({ path }: { path: string[] }): string => `"${path.join(".")}"`;
    const passedOver = alike.slice(0, MAX_NAMED_LISTS).map(named).join(", ");
    const more = alike.length > MAX_NAMED_LISTS ? " and others" : "";
    warn(`Only the list ${named(best)} is read. To import ${passedOver}${more} too, give each a file of its own.`);
  }
  return best.path;
}

async function* readItems(text: TextFile, path: ListPath, onRead?: OnRead): AsyncGenerator<Item[]> {
  const itemDepth = path ? path.length + 1 : 0;
  const parser = new TokenParser({ paths: [`$${".*".repeat(itemDepth)}`], keepStack: false, separator: "" });
  let items: Item[] = [];
  let depth = 0;
  let itemLine = 1;
  parser.onValue = ({ value, stack }): void => {
    if (!path || path.every((key, at) => stack[at + 1]?.key === key)) items.push({ line: itemLine, value });
  };
  const onToken = (info: ParsedTokenInfo, line: number): void => {
    if (depth === itemDepth && !closes(info)) itemLine = line;
    depth += Number(opens(info)) - Number(closes(info));
    if (depth > MAX_DEPTH) throw new Error(`nested over ${MAX_DEPTH} levels deep`);
    parser.write(info);
  };
  for await (const _ of tokenize(text, onToken, onRead)) {
    yield items;
    items = [];
  }
  if (depth !== 0) throw new ImportError(`Line ${itemLine}: the JSON stops before its end. Export the file again.`);
}
