// Which sources an isolate serves. A gateway with no source loads only this file of the feature. An isolate knows every
// source's revision, and reads the rest of one only when that is wanted, so a call costs the same however many there are.
import { isolateLocal, type Runtime } from "../../platform/runtime.ts";
import { ALWAYS, anyOf, type Sql, selectRow, selectRows, sql } from "../../platform/sql.ts";
import type { StoredPack, Wanted } from "../../tools/stored-pack.ts";

/** Under the five seconds that are promised. */
const TRUSTED_MS = 4000;
/** Asking this much sooner, after the response, keeps a busy isolate from ever waiting for D1. */
const POLL_AFTER_MS = 2000;

/** The sources at one time. */
interface View {
  /** As D1 gave them. An unchanged text is not parsed again. */
  text: string;
  /** By name. */
  revisions: Record<string, string>;
  /** Those that have been wanted, by name. */
  packs: Map<string, StoredPack>;
  /** All of them, in order, once they have been asked for. */
  all?: readonly StoredPack[];
}

interface Known {
  view: View;
  /** When the read began that `view` came from. */
  readAt: number;
  askedAt: number;
  /** Reads are numbered, so that a slow one cannot undo a later one, or this isolate's own change. */
  asked: number;
  applied: number;
}

const knownTo = isolateLocal((): Known => ({ view: viewOf("{}"), readAt: 0, askedAt: 0, asked: 0, applied: 0 }));

export async function livePacks(runtime: Runtime, wanted?: Wanted): Promise<readonly StoredPack[]> {
  const known = knownTo(runtime);
  const held = Date.now() - known.readAt <= TRUSTED_MS && packsIn(known.view, wanted);
  if (!held) return packsIn(await read(runtime, known, wanted ?? "all"), wanted) ?? [];
  if (Date.now() - known.askedAt > POLL_AFTER_MS) runtime.defer("sources_poll", read(runtime, known));
  return held;
}

/** The isolate that changes a source serves the change at once. */
export function forgetLivePacks(runtime: Runtime): void {
  const known = knownTo(runtime);
  known.readAt = 0;
  known.applied = known.asked;
}

/** Undefined if one of them has yet to be read. */
function packsIn(view: View, wanted?: Wanted): readonly StoredPack[] | undefined {
  const { revisions, packs } = view;
  if (wanted) {
    const pack = packs.get(wanted.name);
    return pack ? [pack] : Object.hasOwn(revisions, wanted.name) ? undefined : [];
  }
  if (!view.all && packs.size === Object.keys(revisions).length)
    view.all = [...packs.values()].sort((one, other) => (one.name < other.name ? -1 : 1));
  return view.all;
}

/** It keeps the packs of `earlier` whose revisions still stand. */
function viewOf(text: string, ...earlier: View[]): View {
  const same = earlier.find((view) => view.text === text);
  const view = same ?? { text, revisions: JSON.parse(text), packs: new Map() };
  for (const { revisions, packs } of earlier.filter((other) => other !== view)) {
    for (const [name, pack] of packs) {
      if (revisions[name] === view.revisions[name] && !view.packs.has(name)) view.packs.set(name, pack);
    }
  }
  return view;
}

/** One statement gives the revisions, the wanted sources that are not held, and the wanted tool. */
function query({ revisions, packs }: View, wanted?: Wanted | "all"): Sql {
  const isWanted = wanted === "all" ? ALWAYS : sql`name = ${wanted?.name}`;
  const held = [...packs.keys()].map((name) => revisions[name] ?? "");
  const tool = wanted === "all" ? undefined : wanted?.tool;
  return sql`SELECT (SELECT json_group_object(name, revision) FROM sources) AS revisions, NULL AS source
    UNION ALL SELECT NULL, json_object('name', name, 'id', id, 'settings', json(settings), 'sealed', sealed,
      'snapshot_id', snapshot_id,
      'facts', (SELECT json_remove(facts, '$.skipped') FROM source_snapshots s WHERE s.id = snapshot_id) -> '$',
      'tool', (SELECT json_object('name', t.name, 'operation', operation, 'read_only', read_only, 'record', record)
        FROM source_tools t WHERE t.snapshot_id = sources.snapshot_id AND t.name = ${tool} AND problem IS NULL) -> '$')
    FROM sources WHERE ${isWanted} AND revision NOT IN ${anyOf(held)}`;
}

async function read(runtime: Runtime, known: Known, wanted?: Wanted | "all"): Promise<View> {
  const { view: before } = known;
  const [askedAt, turn] = [Date.now(), ++known.asked];
  known.askedAt = askedAt;
  const rows = await selectRows<{ revisions: string | null; source: string | null }>(runtime.db, query(before, wanted));
  const sources = rows.flatMap(({ source }) => source ?? []);
  const { storedPack } = sources.length > 0 ? await import("./stored-pack.ts") : {};
  const view = viewOf(rows.find((row) => row.revisions)?.revisions ?? "{}", known.view, before);
  for (const source of sources) {
    const pack = storedPack?.(JSON.parse(source), runtime.settings);
    if (pack && !view.packs.has(pack.name)) view.packs.set(pack.name, pack);
  }
  if (turn > known.applied) Object.assign(known, { view, readAt: askedAt, applied: turn });
  return view;
}

export async function countChanged({ db }: Runtime): Promise<number> {
  const row = await selectRow<{ changed: number }>(db, sql`SELECT count(pending_id) AS changed FROM sources`);
  return row?.changed ?? 0;
}
