// Invalidation by tag. The isolate that writes knows at once; the others learn from D1 within INVALIDATION_DELAY_MS.
import { logFault } from "../log.ts";
import { isolateLocal, type Runtime } from "../runtime.ts";
import { anyOf, selectRows, sql, transact } from "../sql.ts";

const INVALIDATION_DELAY_MS = 5000;
/** Polling this much sooner, after the response, keeps a busy isolate from ever waiting for it. */
const POLL_AFTER_MS = 2000;
/** Allows for two machines' clocks disagreeing about which came first, a read or a write. */
const CLOCK_MARGIN_MS = 50;

interface TagState {
  changedAt: Map<string, number>;
  checkedAt: number;
  askedAt: number;
}

const tagStateOf = isolateLocal((): TagState => ({ changedAt: new Map(), checkedAt: 0, askedAt: 0 }));

/** Call it once the write has committed. It never fails, since the write cannot be taken back. */
export async function invalidateTags(runtime: Runtime, tags: readonly string[]): Promise<void> {
  if (tags.length === 0) return;
  const now = Date.now();
  for (const tag of tags) tagStateOf(runtime).changedAt.set(tag, now);
  try {
    await transact(runtime.db, [
      sql`INSERT INTO cache_tags (tag, changed_at) SELECT value, ${now} FROM ${anyOf(tags)} WHERE true
        ON CONFLICT (tag) DO UPDATE SET changed_at = max(changed_at, excluded.changed_at)`,
    ]);
  } catch (error) {
    logFault("invalidation_failed", error, { tags: tags.join() });
  }
}

/** Whether a value whose computation began at `startedAt` may still be served. A promise only if D1 must be asked. */
export function isCurrent(runtime: Runtime, tags: readonly string[], startedAt: number): boolean | Promise<boolean> {
  if (tags.length === 0) return true;
  const state = tagStateOf(runtime);
  const unchanged = (): boolean => tags.every((tag) => startedAt > (state.changedAt.get(tag) ?? 0));
  if (!unchanged()) return false;
  const knownUntil = Math.max(startedAt, state.checkedAt);
  const now = Date.now();
  if (now - knownUntil > INVALIDATION_DELAY_MS) {
    return poll(runtime, state).then(unchanged, () => false);
  }
  if (now - Math.max(knownUntil, state.askedAt) > POLL_AFTER_MS) runtime.defer("tag_poll", poll(runtime, state));
  return true;
}

async function poll(runtime: Runtime, state: TagState): Promise<void> {
  const askedAt = Date.now();
  state.askedAt = askedAt;
  const rows = await selectRows<{ tag: string; changed_at: number }>(
    runtime.db,
    sql`SELECT tag, changed_at FROM cache_tags`,
  );
  for (const { tag, changed_at } of rows) {
    // A change that this isolate made itself is already known by its own clock.
    if (changed_at > (state.changedAt.get(tag) ?? 0)) state.changedAt.set(tag, changed_at + CLOCK_MARGIN_MS);
  }
  state.checkedAt = Math.max(state.checkedAt, askedAt);
}
