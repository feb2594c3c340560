// Adding, changing and removing a source. Each takes effect in one transaction.
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { invalidateTags } from "../../platform/cache/tags.ts";
import { randomId } from "../../platform/digest.ts";
import { HttpError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { type Sql, selectRow, sql, transact } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { forgetCredentialsStatement } from "../credentials/store.ts";
import { changesBetween } from "./changes.ts";
import { forgetLivePacks } from "./live.ts";
import type { AddOutcome, ChangeView, NewSource, SourceChange } from "./protocol.ts";
import { fetchDocument, givenDocument, NeedsCredential, type Reading, readDocument, readServer } from "./read.ts";
import { idlePattern, Selection } from "./selection.ts";
import { assertNameIsFree, changedSource, draftSource } from "./settings.ts";
import {
  addEntries,
  assertWhole,
  beginSnapshot,
  deleteStatements,
  isUnattached,
  orDiscard,
  settleStatement,
} from "./snapshots.ts";
import { MAX_SOURCES, type Source, type SourceTerms } from "./source.ts";
import { requireSnapshot, requireSource, type Snapshot, type SourceRow } from "./store.ts";
import { cacheTagOf } from "./tools.ts";
import { type Contents, contentsOf } from "./views.ts";

export interface Operator {
  runtime: Runtime;
  /** For the audit log. */
  actor: string;
}

export type Draft = Snapshot & { draft: Source };

export async function assertCanAdd({ db }: Runtime, catalog: Catalog, name: string): Promise<void> {
  assertNameIsFree(catalog, name);
  const row = await selectRow<{ count: number; taken: number }>(
    db,
    sql`SELECT count(*) AS count, max(name = ${name}) AS taken FROM sources`,
  );
  if (row?.taken)
    throw new HttpError(409, `A source is already named ${name}. Change it with set or refresh, or remove it first.`);
  if ((row?.count ?? 0) >= MAX_SOURCES) throw new HttpError(409, `A gateway is limited to ${MAX_SOURCES} sources.`);
}

/** Reads the source and stores it where no caller can see it. */
export async function prepareSource(runtime: Runtime, catalog: Catalog, given: NewSource): Promise<Draft> {
  const { name, mcp, openapi, document, headers, base_url: baseUrl, allow } = given;
  if ([mcp, openapi, document].filter((one) => one !== undefined).length !== 1) {
    throw new HttpError(400, "Give one of mcp, openapi and document.");
  }
  await assertCanAdd(runtime, catalog, name);
  let reading: Reading | undefined;
  if (mcp === undefined) {
    const text = typeof document === "string" ? document : JSON.stringify(document);
    const fetched = await (openapi ? fetchDocument(openapi, { headers, baseUrl }) : givenDocument(text));
    reading = readDocument(name, fetched, { document: openapi, allow });
  }
  const draft = await draftSource(runtime, given, reading?.facts.api);
  const { facts, digest, entries } = reading ?? (await readServer(runtime, draft).catch(emptyIfLocked));
  const snapshot = await beginSnapshot(runtime.db, { source: name, facts, digest, size: entries.length, draft });
  await orDiscard(runtime.db, snapshot, () => addEntries(runtime, draft, snapshot, entries));
  return { ...snapshot, draft };
}

/** A credential can be given only for a source that exists. */
function emptyIfLocked(error: unknown): Reading {
  if (error instanceof NeedsCredential) return { facts: { skipped: [] }, digest: "", entries: [] };
  throw error;
}

function lockedWarning({ name, settings }: Source): string {
  const remedy = settings.oauth
    ? "Sign the gateway in"
    : `Give the gateway your own with PUT /admin/api/credentials/${name} {"value":"…"}`;
  return `It lists its tools only with a credential. ${remedy}, then run: edgewicket sources refresh ${name}`;
}

function assertPatternsMatch({ allow, prices }: Partial<SourceTerms>, { ids }: Contents): void {
  const idle = ids.length > 0 && idlePattern([...(allow ?? []), ...Object.keys(prices ?? {})], ids);
  if (idle) throw new HttpError(400, `No operation matches ${idle}. Use ids such as ${ids.slice(0, 10).join(", ")}.`);
}

/** Makes a whole snapshot a live source. A dry run changes nothing. */
export async function addSource({ runtime, actor }: Operator, snapshot: Draft, dryRun = false): Promise<AddOutcome> {
  const { db } = runtime;
  const { name, id, settings, sealed } = snapshot.draft;
  await assertWhole(db, snapshot);
  const contents = await contentsOf(db, snapshot, settings, !dryRun);
  assertPatternsMatch(settings, contents);
  const { operations, skipped } = contents;
  const selection = new Selection(settings);
  const offered = operations.filter((tool) => tool.offered);
  const writes_left_out = operations.filter((tool) => !tool.offered && selection.allows(tool.operation)).length;
  const isLocked = !snapshot.facts.api && !snapshot.facts.mcp;
  if (offered.length === 0 && writes_left_out === 0 && !isLocked) {
    const [first] = skipped;
    throw new HttpError(
      400,
      `It has nothing that can be a tool${first ? `: ${first.id} is skipped, as ${first.reason}` : ""}.`,
    );
  }
  const warning = isLocked
    ? lockedWarning(snapshot.draft)
    : offered.length === 0
      ? `Nothing is offered, as none of its operations is marked read-only. Offer them with: edgewicket sources set ${name} --writes`
      : undefined;
  const outcome = { name, tools: offered.length, skipped, url: settings.url, writes_left_out, warning };
  if (dryRun) return { ...outcome, operations: offered };

  const now = isoTime();
  const isAdded = sql`EXISTS (SELECT 1 FROM sources WHERE id = ${id})`;
  const [added] = await transact(db, [
    sql`INSERT INTO sources (name, id, revision, settings, sealed, snapshot_id, seen_digest, created_at, updated_at)
      SELECT ${name}, ${id}, ${randomId("rev")}, ${JSON.stringify(settings)}, ${sealed}, ${snapshot.id}, ${snapshot.digest}, ${now}, ${now}
      WHERE ${isUnattached(snapshot.id)} AND (SELECT count(*) FROM sources) < ${MAX_SOURCES} ON CONFLICT DO NOTHING`,
    auditStatement(
      { actor, action: "source.add", subject: name, details: { url: settings.url, tools: offered.length } },
      sql`changes() > 0`,
    ),
    settleStatement(name),
    sql`SELECT 1 WHERE ${isAdded}`,
  ]);
  if (!added)
    throw new HttpError(409, `${name} was not added: its preview has expired, or another source was added meanwhile.`);
  await announce(runtime, name);
  return outcome;
}

async function announce(runtime: Runtime, name: string): Promise<void> {
  forgetLivePacks(runtime);
  await invalidateTags(runtime, [cacheTagOf(name)]);
}

/** Fails if someone else has changed the source since it was read. */
async function revise(
  { runtime, actor }: Operator,
  { name, revision: earlier, pending_id }: SourceRow,
  { set, action, details }: { set: Sql; action: string; details: Record<string, unknown> },
): Promise<void> {
  const revision = randomId("rev");
  const isRevised = sql`EXISTS (SELECT 1 FROM sources WHERE revision = ${revision})`;
  const [revised] = await transact(runtime.db, [
    sql`UPDATE sources SET ${set}, revision = ${revision}, updated_at = ${isoTime()}
      WHERE name = ${name} AND revision = ${earlier} AND pending_id IS ${pending_id}`,
    auditStatement({ actor, action, subject: name, details }, isRevised),
    settleStatement(name),
    sql`SELECT 1 WHERE ${isRevised}`,
  ]);
  if (!revised) throw new HttpError(409, `${name} changed meanwhile. Look at it again, then repeat this.`);
  await announce(runtime, name);
}

export async function setSource(operator: Operator, name: string, change: SourceChange): Promise<void> {
  const { db } = operator.runtime;
  const changed = Object.entries(change).flatMap(([field, value]) => (value === undefined ? [] : field));
  if (changed.length === 0) throw new HttpError(400, "Name something to change.");
  const source = await requireSource(db, name);
  const { settings, sealed } = await changedSource(operator.runtime, source, change);
  // An operation that has gone since it was picked or priced is no mistake in this change.
  const isNew = (pattern: string): boolean => !source.settings.allow?.includes(pattern);
  const prices = Object.entries(change.prices ?? {}).filter(
    ([pattern]) => !Object.hasOwn(source.settings.prices, pattern),
  );
  const contents = await contentsOf(db, await requireSnapshot(db, source.snapshot_id), settings, true);
  assertPatternsMatch({ allow: change.allow?.filter(isNew), prices: Object.fromEntries(prices) }, contents);
  // Under another address or other headers, an operation that was skipped may be a tool.
  const seen = change.base_url || change.headers ? null : source.seen_digest;
  const set = sql`settings = ${JSON.stringify(settings)}, sealed = ${sealed}, seen_digest = ${seen}`;
  const { price_cents, writes } = change;
  await revise(operator, source, { set, action: "source.set", details: { changed, price_cents, writes } });
}

/** `seen` is the id of the change that the operator was shown. */
export async function acceptChange(operator: Operator, name: string, seen?: string): Promise<ChangeView> {
  const { db } = operator.runtime;
  const source = await requireSource(db, name);
  const { pending_id: change } = source;
  if (seen !== undefined && seen !== change) {
    throw new HttpError(
      409,
      `That is no longer the change that waits. See the latest with: edgewicket sources show ${name}`,
    );
  }
  if (!change) return { name, change, changes: [] };
  const changes = await changesBetween(db, source, change);
  const set = sql`snapshot_id = pending_id, pending_id = NULL, changes_found = 0`;
  await revise(operator, source, { set, action: "source.accept", details: { change, tools: changes.length } });
  return { name, change, changes };
}

export async function removeSource({ runtime, actor }: Operator, name: string): Promise<void> {
  await requireSource(runtime.db, name);
  await transact(runtime.db, [
    sql`DELETE FROM sources WHERE name = ${name}`,
    ...deleteStatements(sql`source = ${name}`),
    forgetCredentialsStatement(name),
    auditStatement({ actor, action: "source.remove", subject: name }),
  ]);
  await announce(runtime, name);
}

export async function requireDraft(db: D1Database, id: string): Promise<Draft> {
  const { draft, ...snapshot } = await requireSnapshot(db, id);
  if (!draft) throw new HttpError(404, "That preview has been added already.");
  return { ...snapshot, draft };
}

export async function setDraft(runtime: Runtime, snapshot: Draft, change: SourceChange): Promise<Draft> {
  const draft = await changedSource(runtime, snapshot.draft, change);
  await transact(runtime.db, [
    sql`UPDATE source_snapshots SET draft = ${JSON.stringify(draft)} WHERE id = ${snapshot.id} AND draft IS NOT NULL`,
  ]);
  return { ...snapshot, draft };
}
