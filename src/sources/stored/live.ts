// Which sources an isolate serves. This is all of them that a gateway without any ever loads.
import { isolateLocal, type Runtime } from "../../platform/runtime.ts";
import { anyOf, selectRows, sql } from "../../platform/sql.ts";
import type { StoredPack } from "../../tools/stored-pack.ts";

/** Under the five seconds that are promised. */
const TRUSTED_MS = 4000;
/** Asking this much sooner, after the response, keeps a busy isolate from ever waiting for D1. */
const POLL_AFTER_MS = 2000;

interface Known {
  packs: readonly StoredPack[];
  byRevision: Map<string, StoredPack>;
  /** When the read began that `packs` came from. */
  readAt: number;
  askedAt: number;
  /** Reads are numbered, so that a slow one cannot undo a later one, or this isolate's own change. */
  asked: number;
  applied: number;
}

const knownTo = isolateLocal(
  (): Known => ({ packs: [], byRevision: new Map(), readAt: 0, askedAt: 0, asked: 0, applied: 0 }),
);

export async function livePacks(runtime: Runtime): Promise<readonly StoredPack[]> {
  const known = knownTo(runtime);
  if (Date.now() - known.readAt > TRUSTED_MS) return read(runtime, known);
  if (Date.now() - known.askedAt > POLL_AFTER_MS) runtime.defer("sources_poll", read(runtime, known));
  return known.packs;
}

/** The isolate that changes a source serves the change at once. */
export function forgetLivePacks(runtime: Runtime): void {
  const known = knownTo(runtime);
  known.readAt = 0;
  known.applied = known.asked;
}

async function read(runtime: Runtime, known: Known): Promise<readonly StoredPack[]> {
  const { byRevision: earlier } = known;
  const [askedAt, turn] = [Date.now(), ++known.asked];
  known.askedAt = askedAt;
  const rows = await selectRows<{ revision: string; source: string | null }>(
    runtime.db,
    sql`SELECT revision, iif(revision IN ${anyOf([...earlier.keys()])}, NULL, json_object('name', name, 'id', id,
        'settings', json(settings), 'sealed', sealed, 'snapshot_id', snapshot_id,
        'facts', (SELECT json_remove(facts, '$.skipped') FROM source_snapshots s WHERE s.id = snapshot_id) -> '$')) AS source
      FROM sources ORDER BY name`,
  );
  const byRevision = new Map<string, StoredPack>();
  for (const { revision, source } of rows) {
    const pack = source
      ? (await import("./stored-pack.ts")).storedPack(JSON.parse(source), runtime.settings)
      : earlier.get(revision);
    if (pack) byRevision.set(revision, pack);
  }
  const found = [...byRevision.values()];
  const isSame = found.length === known.packs.length && found.every((pack, index) => pack === known.packs[index]);
  const packs = isSame ? known.packs : found;
  if (turn > known.applied) Object.assign(known, { packs, byRevision, readAt: askedAt, applied: turn });
  return packs;
}

export async function countChanged({ db }: Runtime): Promise<number> {
  const [row] = await selectRows<{ changed: number }>(db, sql`SELECT count(pending_id) AS changed FROM sources`);
  return row?.changed ?? 0;
}
