// Writing a snapshot. Nothing serves it until a source points to it, so it can take any number of requests.
import { randomId, sha256Hex } from "../../platform/digest.ts";
import { HttpError } from "../../platform/errors.ts";
import { canonicalJson, type JsonObject } from "../../platform/json.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { type Sql, selectRow, sql, transact } from "../../platform/sql.ts";
import { isoTime, MINUTE_MS } from "../../platform/time.ts";
import { configured } from "../../tools/tool.ts";
import { annotationsFor } from "../http/send.ts";
import type { OperationRecord } from "../openapi/record.ts";
import { OtherServerError } from "../openapi/servers.ts";
import { reasonFor } from "../upstream/contents.ts";
import { openAccess } from "./access.ts";
import { toolNameOf } from "./outline.ts";
import { MAX_RECORD_BYTES, type Source } from "./source.ts";
import type { Snapshot } from "./store.ts";
import { toolMaker } from "./tools.ts";

/** Time to look over a preview. */
const DRAFT_LIFETIME_MS = 60 * MINUTE_MS;
/** D1 takes 2 MB in a value, and a character can take three bytes. */
const INSERT_CHARACTERS = 500_000;

export interface Entry {
  name: string;
  operation: string;
  read_only: boolean;
  record: JsonObject;
}

export function operationEntry(source: string, record: OperationRecord): Entry {
  const read_only = annotationsFor(record.method).readOnlyHint === true;
  return { name: toolNameOf(source, record.name), operation: record.id, read_only, record };
}

export async function beginSnapshot(db: D1Database, given: Omit<Snapshot, "id" | "expires_at">): Promise<Snapshot> {
  const snapshot = { ...given, id: randomId("snap"), expires_at: isoTime(Date.now() + DRAFT_LIFETIME_MS) };
  const { id, source, facts, digest, size, draft, expires_at } = snapshot;
  await transact(db, [
    sql`INSERT INTO source_snapshots (id, source, facts, digest, size, draft, expires_at)
      VALUES (${id}, ${source}, ${JSON.stringify(facts)}, ${digest}, ${size}, ${draft && JSON.stringify(draft)}, ${expires_at})`,
  ]);
  return snapshot;
}

export function isUnattached(id: string): Sql {
  return sql`EXISTS (SELECT 1 FROM source_snapshots WHERE id = ${id} AND expires_at > ${isoTime()})`;
}

/** Each is built once, so that what cannot be a tool is reported now rather than missed later. Safe to repeat. */
export async function addEntries(
  runtime: Runtime,
  source: Source,
  snapshot: Snapshot,
  entries: readonly Entry[],
): Promise<void> {
  const make = await toolMaker(source, snapshot.facts, await openAccess(runtime, source));
  const batches: string[][] = [[]];
  let characters = 0;
  for (const entry of entries) {
    const row = { ...entry, read_only: Number(entry.read_only), record: JSON.stringify(entry.record) };
    let outcome: { title?: string; description: string; problem?: string; record?: string };
    try {
      if (row.record.length > MAX_RECORD_BYTES)
        throw new Error(`it is over the limit of ${MAX_RECORD_BYTES / 1024} KiB`);
      const { title, description } = make(row);
      outcome = { title, description: configured(description, runtime.settings) };
    } catch (error) {
      const problem =
        error instanceof OtherServerError
          ? `it is on another server, ${error.server}; add it as another source, with --allow and that --base-url`
          : reasonFor(error);
      outcome = { description: "", problem: problem.slice(0, 500), record: "{}" };
    }
    const text = JSON.stringify({ ...row, ...outcome, digest: await sha256Hex(canonicalJson(entry.record)) });
    characters += text.length;
    if (characters > INSERT_CHARACTERS) {
      batches.push([]);
      characters = text.length;
    }
    batches.at(-1)?.push(text);
  }
  await transact(
    runtime.db,
    batches.map(
      (
        batch,
      ) => sql`INSERT INTO source_tools (snapshot_id, name, operation, read_only, problem, digest, title, description, record)
        SELECT ${snapshot.id}, value ->> 'name', value ->> 'operation', value ->> 'read_only', value ->> 'problem',
          value ->> 'digest', value ->> 'title', value ->> 'description', value ->> 'record'
        FROM json_each(${`[${batch.join()}]`}) WHERE ${isUnattached(snapshot.id)} ON CONFLICT DO NOTHING`,
    ),
  );
}

export async function assertWhole(db: D1Database, { id, size }: Snapshot): Promise<void> {
  const row = await selectRow<{ held: number }>(
    db,
    sql`SELECT count(*) AS held FROM source_tools WHERE snapshot_id = ${id}`,
  );
  if (row?.held !== size)
    throw new HttpError(409, `The upload holds ${row?.held} operations, not the ${size} announced.`);
}

/** `where` selects from source_snapshots. */
export function deleteStatements(where: Sql): Sql[] {
  return [
    sql`DELETE FROM source_tools WHERE snapshot_id IN (SELECT id FROM source_snapshots WHERE ${where})`,
    sql`DELETE FROM source_snapshots WHERE ${where}`,
  ];
}

/** It leaves alone one that a source points to. */
export async function discardSnapshot(db: D1Database, id: string): Promise<void> {
  await transact(db, deleteStatements(sql`id = ${id} AND expires_at IS NOT NULL`));
}

/** Run it after the source's row has changed. What it no longer points to is kept while an isolate may still serve it. */
export function settleStatement(name: string): Sql {
  const inUse = sql`id IN (SELECT snapshot_id FROM sources WHERE name = ${name}
    UNION SELECT pending_id FROM sources WHERE name = ${name} AND pending_id IS NOT NULL)`;
  return sql`UPDATE source_snapshots SET draft = NULL, expires_at = iif(${inUse}, NULL, ${isoTime(Date.now() + MINUTE_MS)})
    WHERE source = ${name} AND (expires_at IS NULL) != (${inUse})`;
}

/** For work that a snapshot is no use without. */
export async function orDiscard<T>(db: D1Database, { id }: Snapshot, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    // If this fails too, the cron deletes it.
    await discardSnapshot(db, id).catch(() => undefined);
    throw error;
  }
}
