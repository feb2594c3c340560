// Finds the tables by asking the database, since packs and operators add their own.
import { quotedName, Sql, selectRows, sql } from "../../platform/sql.ts";
import { MAX_COLUMNS, type TableLayout } from "./format.ts";

/** Starts the name of each table that a restore works in. */
export const WORK_PREFIX = "_edgewicket_restore";
/** SQLite's record of AUTOINCREMENT counters. */
export const SEQUENCES = "sqlite_sequence";
/** Restoring these would revive tokens that have been spent since. Their grants are in KV, which a restore leaves alone. */
const REFRESH_TOKENS = "oauth_refresh_tokens";
/** These are other people's secrets, and restoring them would bring back one that was removed, or a spent refresh token. */
const CREDENTIALS = ["credentials", "credential_sign_ins"];
const PACK_MIGRATIONS = "pack_migrations";
/** wrangler's table is known by its columns, since a project can rename it. */
const WRANGLER_MIGRATIONS = /name\s+TEXT UNIQUE,\s+applied_at TIMESTAMP DEFAULT CURRENT_TIMESTAMP NOT NULL\s*\)/;
const ROWID_NAMES = ["rowid", "_rowid_", "oid"];

interface Definition {
  name: string;
  sql: string;
}

export interface TableEntry extends Definition {
  withoutRowid: boolean;
  /** A full-text index over another table is `derived`: it is rebuilt, not copied. */
  kind: "rows" | "derived" | "unreadable";
}

export interface Table extends TableEntry, TableLayout {
  /** Unique, and in the order that the rows are stored. */
  key: string[];
  primaryKey: string[];
  foreignKeys: ForeignKey[];
}

interface ForeignKey {
  /** In lower case. */
  parent: string;
  /** `to` is null for the parent's primary key. */
  columns: { from: string; to: string | null }[];
  /** Whether deleting a parent row changes or deletes the rows that refer to it. */
  acts: boolean;
}

export function identifier(name: string): Sql {
  return new Sql(quotedName(name));
}

export function commaList(parts: readonly Sql[]): Sql {
  return new Sql(
    parts.map(({ text }) => text).join(", "),
    parts.flatMap(({ values }) => values),
  );
}

function tableDefinitions(db: D1Database): Promise<Definition[]> {
  return selectRows<Definition>(db, sql`SELECT name, sql FROM sqlite_master WHERE type = 'table'`);
}

export async function tableNames(db: D1Database): Promise<string[]> {
  return (await tableDefinitions(db)).map(({ name }) => name);
}

/** Every table that holds the gateway's or a pack's data. */
export async function listTables(db: D1Database): Promise<TableEntry[]> {
  const [definitions, listed] = await Promise.all([
    tableDefinitions(db),
    selectRows<{ name: string; type: string; wr: number }>(db, sql`PRAGMA table_list`),
  ]);
  return definitions.flatMap((definition) => {
    const facts = listed.find(({ name }) => name === definition.name);
    if (!facts || facts.type === "shadow" || !holdsData(definition)) return [];
    const kind = facts.type === "virtual" ? kindOfVirtual(definition.sql) : "rows";
    return kind ? [{ ...definition, withoutRowid: facts.wr === 1, kind }] : [];
  });
}

/** These describe the schema that a gateway has, which a restore does not change. */
function isMigrationRecord(definition: Definition): boolean {
  return definition.name === PACK_MIGRATIONS || WRANGLER_MIGRATIONS.test(definition.sql);
}

function holdsData(definition: Definition): boolean {
  const { name } = definition;
  if (name === SEQUENCES) return true;
  if (name === REFRESH_TOKENS || CREDENTIALS.includes(name)) return false;
  return !/^(sqlite|_cf)_/i.test(name) && !name.startsWith(WORK_PREFIX) && !isMigrationRecord(definition);
}

function kindOfVirtual(definition: string): TableEntry["kind"] | undefined {
  if (/\busing\s+fts5vocab\b/i.test(definition)) return undefined;
  if (/[(,]\s*content\s*=\s*(''|"")/i.test(definition)) return "unreadable";
  return /[(,]\s*content\s*=/i.test(definition) ? "derived" : "rows";
}

interface PragmaRow {
  name: string;
  pk: number;
  hidden: number;
  origin: string;
  table: string;
  id: number;
  seq: number;
  from: string;
  to: string | null;
  on_delete: string;
}

function toForeignKeys(rows: readonly PragmaRow[]): ForeignKey[] {
  return rows
    .filter(({ seq }) => seq === 0)
    .map(({ id, table, on_delete }) => ({
      parent: table.toLowerCase(),
      columns: rows.filter((row) => row.id === id).map(({ from, to }) => ({ from, to })),
      acts: on_delete !== "NO ACTION" && on_delete !== "RESTRICT",
    }));
}

export async function describeTables(db: D1Database, entries: readonly TableEntry[]): Promise<Table[]> {
  if (entries.length === 0) return [];
  const pragmas = ["table_xinfo", "index_list", "foreign_key_list"];
  const answers = await db.batch<PragmaRow>(
    entries.flatMap(({ name }) => pragmas.map((pragma) => db.prepare(`PRAGMA ${pragma}(${identifier(name).text})`))),
  );
  return entries.map((entry) => {
    const [declared = [], indexes = [], references = []] = answers.splice(0, 3).map(({ results }) => results);
    // Generated columns are hidden, and follow from the others.
    const columns = declared.filter(({ hidden }) => hidden === 0).map(({ name }) => name);
    const primaryKey = declared
      .filter(({ pk }) => pk > 0)
      .sort((left, right) => left.pk - right.pk)
      .map(({ name }) => name);
    const foreignKeys = toForeignKeys(references);
    const keyIsRowid = primaryKey.length === 1 && !indexes.some(({ origin }) => origin === "pk");
    if (entry.withoutRowid || keyIsRowid) return { ...entry, columns, key: primaryKey, primaryKey, foreignKeys };
    const rowid = ROWID_NAMES.find((alias) => declared.every(({ name }) => name.toLowerCase() !== alias)) ?? "rowid";
    // The rowid is kept where there is room for it, since a full-text index refers to rows by it.
    return {
      ...entry,
      columns: columns.length < MAX_COLUMNS ? [rowid, ...columns] : columns,
      key: [rowid],
      primaryKey,
      foreignKeys,
    };
  });
}

export function refersTo(child: Table, parent: Pick<Table, "name">): boolean {
  return child.foreignKeys.some((key) => key.parent === parent.name.toLowerCase());
}

/** The tables whose rows a backup holds, each after those that it refers to, as far as cycles allow. */
export async function dataTables(db: D1Database, entries: readonly TableEntry[]): Promise<Table[]> {
  const tables = await describeTables(
    db,
    entries.filter(({ kind }) => kind === "rows"),
  );
  const seen = new Set<Table>();
  const withParents = (table: Table): Table[] => {
    if (seen.has(table)) return [];
    seen.add(table);
    return [...tables.filter((parent) => refersTo(table, parent)).flatMap(withParents), table];
  };
  return tables.flatMap(withParents);
}

/** wrangler's by file name, and each pack's as `pack/name`. */
export async function appliedMigrations(db: D1Database): Promise<string[]> {
  const records = (await tableDefinitions(db)).filter(isMigrationRecord);
  const rows = await Promise.all(
    records.map(({ name }) => {
      const label = name === PACK_MIGRATIONS ? sql`pack || '/' || name` : sql`name`;
      return selectRows<{ name: string }>(db, sql`SELECT ${label} AS name FROM ${identifier(name)}`);
    }),
  );
  return rows.flat().map(({ name }) => name);
}
