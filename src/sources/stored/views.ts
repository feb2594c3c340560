// What the operator is shown of a source. Nothing here opens its sealed values.
import { selectRows, sql } from "../../platform/sql.ts";
import { OPERATOR } from "../credentials/slot.ts";
import { changesBetween } from "./changes.ts";
import type { Skipped, SourceDetail, SourceView, ToolView } from "./protocol.ts";
import { Selection } from "./selection.ts";
import type { SourceSettings } from "./source.ts";
import { allSources, requireSnapshot, type Snapshot, type SourceRow, toolRows } from "./store.ts";

export interface Contents {
  operations: ToolView[];
  /** Of those that `allow` lets through. */
  skipped: Skipped[];
  /** Every id, for checking patterns. */
  ids: string[];
}

export async function contentsOf(
  db: D1Database,
  { id, facts }: Snapshot,
  settings: SourceSettings,
  isBrief = false,
): Promise<Contents> {
  const selection = new Selection(settings);
  const rows = await toolRows(db, id, isBrief);
  const operations = rows
    .filter(({ problem }) => !problem)
    .map((row) => ({
      name: row.name,
      operation: row.operation,
      description: row.description,
      read_only: Boolean(row.read_only),
      offered: selection.offers(row),
      price_cents: selection.priceOf(row.operation),
    }));
  const unusable = [
    ...facts.skipped,
    ...rows.flatMap(({ operation, problem }) => (problem ? { id: operation, reason: problem } : [])),
  ];
  return {
    operations,
    skipped: unusable.filter((one) => one.id === "tools/list" || selection.allows(one.id)),
    ids: [...operations.map(({ operation }) => operation), ...unusable.map((one) => one.id)],
  };
}

/** A shared sign-in serves every call. Any other credential of the operator's is needed only to list the tools. */
async function lockedSources(db: D1Database): Promise<Set<string>> {
  const rows = await selectRows<{ name: string }>(
    db,
    sql`SELECT name FROM sources s JOIN source_snapshots p ON p.id = s.snapshot_id
      WHERE (settings ->> 'oauth' = 'shared' OR (settings ->> 'kind' = 'mcp' AND facts -> 'mcp' IS NULL))
        AND NOT EXISTS (SELECT 1 FROM credentials c WHERE c.source = s.name AND owner = ${OPERATOR})`,
  );
  return new Set(rows.map(({ name }) => name));
}

function viewOf(
  { name, settings, pending_id, checked_at, check_error, created_at }: SourceRow,
  tools: number,
  locked: ReadonlySet<string>,
): SourceView {
  return {
    name,
    tools,
    ...settings,
    change: pending_id,
    needs_credential: locked.has(name),
    checked_at,
    check_error,
    created_at,
  };
}

export async function listSources(db: D1Database): Promise<SourceView[]> {
  const [sources, locked, packed] = await Promise.all([
    allSources(db),
    lockedSources(db),
    selectRows<{ name: string; tools: string }>(
      db,
      sql`SELECT s.name, json_group_array(json_array(operation, read_only)) AS tools
        FROM sources s JOIN source_tools t USING (snapshot_id) WHERE problem IS NULL GROUP BY s.name`,
    ),
  ]);
  return sources.map((source) => {
    const selection = new Selection(source.settings);
    const tools: [string, number][] = JSON.parse(packed.find(({ name }) => name === source.name)?.tools ?? "[]");
    const offered = tools.filter(([operation, read_only]) => selection.offers({ operation, read_only }));
    return viewOf(source, offered.length, locked);
  });
}

export async function showSource(db: D1Database, source: SourceRow): Promise<SourceDetail> {
  const [{ operations, skipped }, changes, locked] = await Promise.all([
    requireSnapshot(db, source.snapshot_id).then((snapshot) => contentsOf(db, snapshot, source.settings)),
    changesBetween(db, source, source.pending_id),
    lockedSources(db),
  ]);
  return {
    ...viewOf(source, operations.filter(({ offered }) => offered).length, locked),
    operations,
    skipped,
    changes,
  };
}
