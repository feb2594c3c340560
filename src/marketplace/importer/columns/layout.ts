import { MAX_ATTRIBUTES } from "../../import-rows.ts";
import { squash } from "../../text.ts";
import { ImportError, ImportUsageError } from "../errors.ts";
import type { ImportKind, ImportOptions } from "../options.ts";
import { ENVELOPES } from "../read/json.ts";
import type { HeaderScore } from "../read/table.ts";
import { oneLine } from "../values/text.ts";
import { FIELD_NAMES, type Field, isLastResort, recognise } from "./names.ts";

const MAX_ATTRIBUTE_NAME = 64;
const MAX_LISTED_COLUMNS = 60;
const OWN_NAME = /^(?:name|nom|nombre|nome|naam) (?!.*(?:owner|contact|person|propri|respons|gerant|famille|street))/;
const REQUIRED: Record<ImportKind, Field[]> = { businesses: ["name"], deals: ["business", "title"] };

interface Attribute {
  /** As it was typed after --public, so that it stays the same when the file's header is respelled. */
  name: string;
  column: number;
}

/** What each column of a file is used for. Columns are given by position. */
export interface Layout {
  columns: string[];
  /** Best column first. */
  fields: Map<Field, number[]>;
  /** The fields that --map chose. */
  mapped: Set<Field>;
  /** Columns that hold a name of the business, whether or not --map passed them over. */
  nameColumns: number[];
  attributes: Attribute[];
  /** Columns that are OpenStreetMap keys for what a business is, the most telling first. */
  osmKeys: { key: string; column: number }[];
}

function parseMappings(kind: ImportKind, given: string[] = []): { field: Field; column: string }[] {
  const fields = Object.keys(FIELD_NAMES[kind]) as Field[];
  return given.map((mapping) => {
    const [, name, column = ""] = /^([^=]*)=(.*)$/s.exec(mapping) ?? [];
    const field = fields.find((known) => squash(known) === squash(name ?? ""));
    if (field) return { field, column: column.trim() };
    throw new ImportUsageError(`--map takes FIELD=COLUMN, and "${mapping}" is not that. Fields: ${fields.join(", ")}.`);
  });
}

/** Counts the fields that a row names, with the columns that the flags name. */
export function headerScorer(kind: ImportKind, options: ImportOptions): HeaderScore {
  const named = [...parseMappings(kind, options.map).map(({ column }) => column), ...(options.public ?? [])];
  const wanted = new Set(named.flatMap(pathSpellings));
  return (cells) => {
    const texts = cells.map(oneLine).filter((text) => text !== "");
    const known = texts.flatMap((text) => (wanted.has(squash(text)) ? text : (recognise(kind, text)?.field ?? [])));
    return new Set(known).size;
  };
}

export function planLayout(kind: ImportKind, columns: string[], options: ImportOptions): Layout {
  const recognised = recogniseColumns(kind, columns);
  const fields = new Map<Field, number[]>();
  const add = (field: Field, ...more: number[]): unknown => fields.set(field, [...(fields.get(field) ?? []), ...more]);
  for (const { field, column } of parseMappings(kind, options.map)) {
    if (column === "") add(field);
    else add(field, requireColumn(columns, column, "--map"));
  }
  const mapped = new Set(fields.keys());
  // The address for leads may well be the one that a match gives too.
  const taken = new Set([...fields].flatMap(([field, chosen]) => (field === "lead_email" ? [] : chosen)));
  for (const { field, column } of recognised) if (!mapped.has(field) && !taken.has(column)) add(field, column);

  // Beside a street that has no other number, "Building" or "No." is the house number.
  if (fields.has("street") && !fields.has("house") && !fields.has("address")) {
    const house = columns.findIndex(
      (name, at) => !taken.has(at) && /^(?:building|no|nr|num|number)$/.test(squash(name)),
    );
    if (house >= 0) add("house", house);
    if (fields.get("building")?.includes(house)) fields.delete("building");
  }

  const has = (field: Field): boolean => Boolean(fields.get(field)?.length);
  const isInventory = has("model") && (has("make") || has("year"));
  // Anywhere else, "Stock" is how many are left.
  const stock = findColumn(columns, "stock");
  if (isInventory && has("year") && !fields.has("stock") && stock >= 0) add("stock", stock);

  // As in "Name on the sign", where nothing else could be it.
  const [titled, ...rivals] = [...columns.keys()].filter((at) => OWN_NAME.test(wordsOf(columns[at] ?? "")));
  const isKnown = taken.has(titled ?? -1) || recognised.some(({ column }) => column === titled);
  if (kind === "businesses" && !fields.has("name") && titled !== undefined && rivals.length === 0 && !isKnown)
    add("name", titled);

  // In a file of deals, "name" is whichever of the business and the title has no column of its own.
  const supplied = { business: options.business !== undefined, title: isInventory };
  const missing = REQUIRED[kind].filter((field) => !has(field) && !supplied[field as keyof typeof supplied]);
  const [lacking] = missing;
  const spareName = findColumn(columns, "name");
  if (lacking && kind === "deals" && missing.length === 1 && spareName >= 0 && !taken.has(spareName)) {
    add(lacking, spareName);
  } else if (lacking) {
    const flag = `--map ${lacking}=COLUMN${lacking === "business" ? " or --business NAME" : ""}`;
    throw new ImportError(
      `No column is known to hold the ${lacking}. Name it with ${flag}, or add a header row if the file has none. ` +
        listColumns(columns),
    );
  } else if (kind === "deals" && !has("title") && spareName >= 0 && has("business") && !taken.has(spareName)) {
    add("title", spareName);
  }

  const knownNames = recognised.filter(({ field, column }) => field === "name" && !taken.has(column));
  const nameColumns = [...new Set([...(fields.get("name") ?? []), ...knownNames.map(({ column }) => column)])];
  const attributes = planAttributes(columns, options.public ?? []);
  return { columns, fields, mapped, nameColumns, attributes, osmKeys: [] };
}

/** Best first, and by name among equals, so that the order of a file's columns does not matter. */
function recogniseColumns(kind: ImportKind, columns: string[]): { field: Field; column: number }[] {
  const known = columns.flatMap((name, column) => {
    const match = recognise(kind, name);
    return match ? [{ ...match, column, key: squash(name), isWeak: isLastResort(name) }] : [];
  });
  const sure = new Set(known.filter(({ isWeak }) => !isWeak).map(({ field }) => field));
  // With nothing sure beside it, "Restaurant" is more likely a value in a file that has no header.
  const isHeader = sure.size > 0 || columns.length === 1;
  const hasBetter = (field: Field): boolean => sure.has(field) || (field === "address" && sure.has("street"));
  return known
    .filter(({ field, isWeak }) => !isWeak || (isHeader && !hasBetter(field)))
    .sort((a, b) => a.rank - b.rank || (a.key < b.key ? -1 : Number(a.key > b.key)));
}

function planAttributes(columns: string[], given: string[]): Attribute[] {
  const attributes = new Map<number, Attribute>();
  for (const name of given
    .flatMap((list) => (findColumn(columns, list) >= 0 ? [list] : list.split(",")))
    .map(oneLine)) {
    if (name.length > MAX_ATTRIBUTE_NAME) {
      throw new ImportUsageError(
        `--public "${name}" is over ${MAX_ATTRIBUTE_NAME} characters. Shorten the column's name.`,
      );
    }
    const column = requireColumn(columns, name, "--public");
    if (!attributes.has(column)) attributes.set(column, { name, column });
  }
  if (attributes.size > MAX_ATTRIBUTES) throw new ImportUsageError(`--public takes at most ${MAX_ATTRIBUTES} columns.`);
  return [...attributes.values()];
}

/** A dotted path as typed, then as the reader names it: with no `properties.` in front, and a plain list as one cell. */
function pathSpellings(path: string): string[] {
  const keys = path.split(".");
  const inner = (keys.length > 1 && ENVELOPES.has(keys[0] ?? "") ? keys.slice(1) : keys).join(".");
  return [path, inner, inner.replace(/(?:\.0|\[0\])$/, "")].map(squash);
}

function findColumn(columns: string[], wanted: string): number {
  const exact = columns.indexOf(wanted);
  if (exact >= 0 || squash(wanted) === "") return exact;
  const matches = pathSpellings(wanted).map((key) => columns.findIndex((name) => squash(name) === key));
  return matches.find((column) => column >= 0) ?? -1;
}

function requireColumn(columns: string[], wanted: string, flag: string): number {
  const column = findColumn(columns, wanted);
  if (column < 0) throw new ImportUsageError(`${flag}: the file has no column "${wanted}". ${listColumns(columns)}`);
  return column;
}

function listColumns(columns: string[]): string {
  const shown = columns.slice(0, MAX_LISTED_COLUMNS).map((name) => `"${name}"`);
  return `The file's columns: ${shown.join(", ")}${columns.length > shown.length ? " and more" : ""}.`;
}

/** A column's name as lower-case words: "LicenceRSN" is "licence rsn". */
export function wordsOf(column: string): string {
  return column
    .replace(/(\p{Ll})(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})/gu, "$1$3 $2$4")
    .replaceAll("#", " no")
    .split(/[^\p{L}\p{N}]+/u)
    .map(squash)
    .join(" ")
    .trim();
}

export function unusedColumns({ columns, fields, nameColumns, osmKeys }: Layout): number[] {
  const used = new Set([...[...fields.values()].flat(), ...nameColumns, ...osmKeys.map(({ column }) => column)]);
  return [...columns.keys()].filter((column) => !used.has(column));
}
