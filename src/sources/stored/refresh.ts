// Finding out that a source has changed. What is served stays as it is until the operator accepts.
import { noteStatement, usesTelegram } from "../../messaging/outbox.ts";
import { sendSoon } from "../../messaging/sender.ts";
import { inline, lines } from "../../messaging/telegram-text.ts";
import { randomId } from "../../platform/digest.ts";
import { HttpError, toHttpError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { type Sql, sql, transact } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import { readSecrets } from "./access.ts";
import { changesBetween } from "./changes.ts";
import { isUrl } from "./download.ts";
import { forgetLivePacks } from "./live.ts";
import type { ChangeView, ToolChange } from "./protocol.ts";
import { fetchDocument, type Reading, readDocument, readServer } from "./read.ts";
import {
  addEntries,
  assertWhole,
  beginSnapshot,
  discardSnapshot,
  isUnattached,
  orDiscard,
  settleStatement,
} from "./snapshots.ts";
import type { Snapshot, SourceRow } from "./store.ts";

/** Until the operator accepts. A server that puts the time in a description would otherwise never stop. */
export const MAX_NOTICES = 3;
const MAX_TOOLS_NAMED = 10;
/** Two tries for each of a few redirects. */
const DOCUMENT_SUBREQUESTS = 6;

/** Resolves to about how many subrequests it made. `isRoutine` is the cron's check, which nobody is watching. */
export async function checkSource(runtime: Runtime, source: SourceRow, isRoutine = false): Promise<number> {
  try {
    if (source.settings.kind === "openapi")
      return await checkDocument(runtime, source, isRoutine).then(() => DOCUMENT_SUBREQUESTS);
    const reading = await readServer(runtime, source);
    await (reading.digest === source.seen_digest ? markChecked(runtime, source) : stage(runtime, source, reading));
    return reading.subrequests;
  } catch (error) {
    await markChecked(runtime, source, toHttpError(error).message);
    throw error;
  }
}

async function checkDocument(runtime: Runtime, source: SourceRow, isRoutine: boolean): Promise<void> {
  const { name, settings, seen_digest } = source;
  const { document, url: baseUrl, allow } = settings;
  if (!isUrl(document)) {
    throw new HttpError(409, `${name} came from a file. Run: edgewicket sources refresh ${name} --openapi FILE`);
  }
  const fetched = await fetchDocument(document, { baseUrl, headers: (await readSecrets(runtime, source))?.headers });
  if (fetched.digest === seen_digest) return markChecked(runtime, source);
  if (fetched.bytes || !isRoutine) return stage(runtime, source, readDocument(name, fetched, { document, allow }));
  const advice = `Its document has changed, and is too large for the gateway to compare. Run: edgewicket sources refresh ${name}`;
  await markChecked(runtime, source, advice, notice(runtime, source, fetched.digest, [advice]));
  sendSoon(runtime, "telegram", [noticeId(source, fetched.digest)]);
}

async function markChecked(runtime: Runtime, { id }: SourceRow, error?: string, notices: Sql[] = []): Promise<void> {
  await transact(runtime.db, [
    sql`UPDATE sources SET checked_at = ${isoTime()}, check_error = ${error} WHERE id = ${id}`,
    ...notices,
  ]);
}

async function stage(runtime: Runtime, source: SourceRow, { facts, digest, entries }: Reading): Promise<void> {
  const snapshot = await beginSnapshot(runtime.db, { source: source.name, facts, digest, size: entries.length });
  await orDiscard(runtime.db, snapshot, async () => {
    await addEntries(runtime, source, snapshot, entries);
    await proposeSnapshot(runtime, source, snapshot);
  });
}

/** Keeps a whole snapshot as the change that waits, if it differs from the accepted one. */
export async function proposeSnapshot(runtime: Runtime, source: SourceRow, snapshot: Snapshot): Promise<ChangeView> {
  const { db } = runtime;
  const { name, id, snapshot_id } = source;
  const { mcp, api } = snapshot.facts;
  await assertWhole(db, snapshot);
  const changes = await changesBetween(db, source, snapshot.id);
  const change = changes.length > 0 ? snapshot.id : null;
  const isCurrent = sql`id = ${id} AND snapshot_id = ${snapshot_id}`;
  const offered = changes.filter((one) => one.offered);
  const notices = offered.length > 0 ? notice(runtime, source, snapshot.digest, summary(name, offered)) : [];
  const settings = api?.document ? sql`json_set(settings, '$.document', ${api.document})` : sql`settings`;
  const [updated] = await transact(db, [
    sql`UPDATE sources SET pending_id = ${change}, seen_digest = ${snapshot.digest}, checked_at = ${isoTime()}, check_error = NULL,
        changes_found = changes_found + ${change !== null}, settings = ${settings}, revision = iif(${mcp !== undefined}, ${randomId("rev")}, revision)
      WHERE ${isCurrent} AND ${isUnattached(snapshot.id)}`,
    ...notices,
    // How to speak to a server is not what agents read, so it needs no approval. Held back, it would fail every call.
    sql`UPDATE source_snapshots SET facts = json_set(facts, '$.mcp', json(${JSON.stringify(mcp ?? null)}))
      WHERE id = ${snapshot_id} AND ${mcp !== undefined}`,
    settleStatement(name),
    sql`SELECT 1 FROM sources WHERE ${isCurrent} AND pending_id IS ${change}`,
  ]);
  if (!updated) throw new HttpError(409, `${name} changed meanwhile. Refresh it again.`);
  if (!change) await discardSnapshot(db, snapshot.id);
  forgetLivePacks(runtime);
  if (notices.length > 0) sendSoon(runtime, "telegram", [noticeId(source, snapshot.digest)]);
  return { name, change, changes };
}

/** Names alone: a description that is written to steer its reader does not belong in a chat. */
function summary(name: string, changes: readonly ToolChange[]): string[] {
  const rest = changes.length - MAX_TOOLS_NAMED;
  return [
    ...changes.slice(0, MAX_TOOLS_NAMED).map((one) => `${inline(one.name)} ${one.change}`),
    ...(rest > 0 ? [`and ${rest} more`] : []),
    `Review it with ${inline(`edgewicket sources show ${name}`)}, then ${inline(`edgewicket sources accept ${name}`)}.`,
  ];
}

/** One for each version that the source is seen in, however often it is seen. */
function noticeId({ snapshot_id }: SourceRow, digest: string): string {
  return `source-${snapshot_id}-${digest.slice(0, 16)}`;
}

function notice({ settings }: Runtime, source: SourceRow, digest: string, body: string[]): Sql[] {
  const { name, snapshot_id } = source;
  if (!usesTelegram(settings)) return [];
  const envelope = {
    id: noticeId(source, digest),
    kind: "source",
    about: snapshot_id,
    summary: `The source ${name} has changed`,
  };
  const text = lines(`<b>The source ${name} has changed.</b> Callers still get the tools that you accepted.`, ...body);
  const isDue = sql`EXISTS (SELECT 1 FROM sources WHERE snapshot_id = ${snapshot_id})
    AND (SELECT count(*) FROM outbox WHERE about = ${snapshot_id}) < ${MAX_NOTICES}`;
  return [noteStatement(envelope, text, isDue)];
}
