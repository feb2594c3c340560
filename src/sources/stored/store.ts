// Reading sources and their snapshots from D1.
import { HttpError } from "../../platform/errors.ts";
import { anyOf, selectRow, selectRows, sql } from "../../platform/sql.ts";
import type { Inventory } from "../upstream/inventory.ts";
import type { ApiOutline, Skipped } from "./protocol.ts";
import type { Source } from "./source.ts";

export interface SourceRow extends Source {
  revision: string;
  snapshot_id: string;
  pending_id: string | null;
  seen_digest: string | null;
  changes_found: number;
  checked_at: string | null;
  check_error: string | null;
  created_at: string;
}

export type RawSource = Omit<SourceRow, "settings"> & { settings: string };

/** What a tool needs beside its own record. */
export interface Facts {
  skipped: Skipped[];
  api?: Pick<ApiOutline, "document" | "server" | "servers">;
  /** Absent until an MCP server has let the gateway list its tools. */
  mcp?: Omit<Inventory, "lists">;
}

export interface Snapshot {
  id: string;
  source: string;
  facts: Facts;
  digest: string;
  size: number;
  /** The source that it will become. */
  draft?: Source;
  expires_at: string | null;
}

export interface ToolRow {
  name: string;
  operation: string;
  read_only: number;
  problem: string | null;
  title: string | null;
  description: string;
}

export interface RecordRow extends Pick<ToolRow, "name" | "operation" | "read_only"> {
  record: string;
}

export function parsedSource(row: RawSource): SourceRow {
  return { ...row, settings: JSON.parse(row.settings) };
}

export async function allSources(db: D1Database): Promise<SourceRow[]> {
  return (await selectRows<RawSource>(db, sql`SELECT * FROM sources ORDER BY name`)).map(parsedSource);
}

export async function requireSource(db: D1Database, name: string): Promise<SourceRow> {
  const row = await selectRow<RawSource>(db, sql`SELECT * FROM sources WHERE name = ${name}`);
  if (!row) throw new HttpError(404, "No source has that name. `edgewicket sources list` shows them.");
  return parsedSource(row);
}

export async function requireSnapshot(db: D1Database, id: string): Promise<Snapshot> {
  type Raw = Omit<Snapshot, "facts" | "draft"> & { facts: string; draft: string | null };
  const row = await selectRow<Raw>(db, sql`SELECT * FROM source_snapshots WHERE id = ${id}`);
  if (!row) throw new HttpError(404, "That list of tools has expired or was removed. Start again.");
  return { ...row, facts: JSON.parse(row.facts), draft: row.draft ? JSON.parse(row.draft) : undefined };
}

/** Descriptions are most of these rows' bulk, and `isBrief` leaves them empty. */
export function toolRows(db: D1Database, snapshotId: string, isBrief = false): Promise<ToolRow[]> {
  const words = isBrief ? sql`NULL AS title, '' AS description` : sql`title, description`;
  return selectRows<ToolRow>(
    db,
    sql`SELECT name, operation, read_only, problem, ${words} FROM source_tools WHERE snapshot_id = ${snapshotId} ORDER BY name`,
  );
}

/** One statement, so that it gives all of them or, if the source has just been removed, none. */
export function recordRows(db: D1Database, snapshotId: string, names: readonly string[]): Promise<RecordRow[]> {
  return selectRows<RecordRow>(
    db,
    sql`SELECT name, operation, read_only, record FROM source_tools
      WHERE snapshot_id = ${snapshotId} AND name IN ${anyOf(names)} AND problem IS NULL ORDER BY name`,
  );
}
