// Revokes a key while D1's daily quota is used up. KV and the Meter refuse the key from then on, and publish.ts lets
// no older word from D1 overwrite them. A note in KV has the cron tell D1 once it answers again.
import * as z from "zod";
import { askObject } from "../../platform/durable-object.ts";
import type { Env } from "../../platform/env.ts";
import { HttpError, type QuotaError } from "../../platform/errors.ts";
import { KvTable, useKv } from "../../platform/kv.ts";
import { logFault } from "../../platform/log.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { anyOf, selectRows, sql, transact } from "../../platform/sql.ts";
import { DAY_MS, isoTime, SECOND_MS } from "../../platform/time.ts";
import { rememberRecord } from "./key-cache.ts";
import { type KeyRecord, keyRecords } from "./key-record.ts";
import { type KeyRow, keyRowsQuery } from "./key-store.ts";
import { isLive, type RevokedKey, viewOfRecord } from "./key-view.ts";
import { endingStatements, type KeyChangeListener, publishKeys, storedRecord } from "./publish.ts";

/** The most that one read of KV takes. */
const RECORDS_PER_READ = 100;
const MAX_RECORDS_SEARCHED = 5000;
/** The quota resets daily, so the cron has had many chances by then. */
const NOTED_MS = 3 * DAY_MS;
const NOTE = "revocations";

/** One entry for all of them, since listing KV each minute would pass the free plan's quota. */
const notes = new KvTable({
  namespace: "API_KEYS",
  prefix: "pending:",
  version: 1,
  schema: z.object({
    blocked: z.array(
      z.object({ id: z.string(), hash: z.string(), revision: z.int(), actor: z.string(), at: z.string() }),
    ),
  }),
});

interface Revocation {
  actor: string;
  id: string;
  withSuccessors: boolean;
}

export async function blockKey(runtime: Runtime, revocation: Revocation, quota: QuotaError): Promise<RevokedKey> {
  const { actor, id, withSuccessors } = revocation;
  const stillLive = (why: string): HttpError =>
    new HttpError(503, `The key is not revoked: ${why} ${quota.message} Revoke it again then.`, quota);
  const chain = await findChain(runtime.env, id).catch((error: unknown) => {
    logFault("key_block_failed", error);
    throw stillLive("API_KEYS could not be read either.");
  });
  const [key] = chain;
  if (!key) throw stillLive(`none of the first ${MAX_RECORDS_SEARCHED} records in API_KEYS has that id.`);

  // Isolates trust the highest revision, and D1's may be ahead of KV's.
  const blocked = (withSuccessors ? chain : [key]).map(
    (record): KeyRecord => ({ ...record, status: "revoked", revision: Math.max(record.revision + 1, Date.now()) }),
  );
  const { env } = runtime;
  const announced = await succeeds(blocked.map((record) => announce(env, rememberRecord(runtime, record))));
  const written = await succeeds(blocked.map((record) => keyRecords.put(env, record.hash, record)));
  const noted = await succeeds([note(env, blocked, actor)]);
  if (!written) {
    const meter =
      announced && env.METER ? "Only the Meter refuses it, so some free calls still get through" : "It still works";
    throw stillLive(`API_KEYS could not be written either. ${meter}.`);
  }
  const views = chain.map((record, index) => viewOfRecord(blocked[index] ?? record));
  const catchingUp = noted
    ? "The cron records the revocation in D1 once that is possible."
    : "Revoke it again then, so that D1 records it.";
  return {
    ...viewOfRecord(blocked[0] ?? key),
    revoked_at: isoTime(),
    successors: views.slice(1),
    warning: `The key is blocked, but D1 still lists it as active. ${quota.message} ${catchingUp}`,
  };
}

/** A job for the cron. It never writes the note, which a revocation may be adding to. */
export async function recordBlockedKeys(runtime: Runtime): Promise<void> {
  const { blocked = [] } = (await notes.get(runtime.env, NOTE)) ?? {};
  if (blocked.length === 0) return;
  const open = await selectRows<{ hash: string }>(
    runtime.db,
    sql`SELECT hash FROM api_keys WHERE hash IN ${anyOf(blocked.map(({ hash }) => hash))} AND (status = 'active' OR removed)`,
  );
  const late = blocked.filter((entry) => open.some(({ hash }) => hash === entry.hash));
  if (late.length === 0) return;
  const rows = await transact<KeyRow>(runtime.db, [
    ...late.flatMap(({ id, hash, revision, actor }) =>
      endingStatements(hash, { id, revision, status: "revoked", expires_at: null }, actor),
    ),
    keyRowsQuery(sql`k.hash IN ${anyOf(late.map(({ hash }) => hash))}`),
  ]);
  await publishKeys(runtime, rows);
}

/** The key's record, then those of its live successors. KV knows a key only by its hash, so all are searched. */
async function findChain(env: Env, id: string): Promise<KeyRecord[]> {
  const texts = new Map<string, string | null>();
  let cursor: string | undefined;
  do {
    const page = await keyRecords.list(env, 10 * RECORDS_PER_READ, cursor);
    for (let start = 0; start < page.ids.length; start += RECORDS_PER_READ) {
      const hashes = page.ids.slice(start, start + RECORDS_PER_READ);
      const found = await useKv(env, "API_KEYS", (kv) => kv.get(hashes.map((hash) => `key:${hash}`)));
      for (const hash of hashes) texts.set(hash, found.get(`key:${hash}`) ?? null);
    }
    cursor = page.cursor;
  } while (cursor && texts.size < MAX_RECORDS_SEARCHED);

  // Parsing every record would take more CPU than the free plan gives.
  const mentioning = async (keyId: string): Promise<KeyRecord[]> => {
    const hashes = [...texts].filter(([, text]) => text?.includes(JSON.stringify(keyId))).map(([hash]) => hash);
    return (await Promise.all(hashes.map((hash) => storedRecord(env, hash)))).filter((record) => record !== undefined);
  };
  const key = (await mentioning(id)).find((record) => record.id === id);
  if (!key) return [];
  const lineage = key.lineage ?? key.id;
  const successors = (await mentioning(lineage))
    .filter((other) => other.lineage === lineage && other.id !== id && other.created_at >= key.created_at)
    .filter((other) => isLive(viewOfRecord(other)))
    .sort((left, right) => left.created_at.localeCompare(right.created_at));
  return [key, ...successors];
}

async function announce(env: Env, record: KeyRecord): Promise<void> {
  if (env.METER) await askObject(env, "METER", record.builder_id, (meter: KeyChangeListener) => meter.announce(record));
}

async function note(env: Env, records: readonly KeyRecord[], actor: string): Promise<void> {
  const since = isoTime(Date.now() - NOTED_MS);
  const earlier = (await notes.get(env, NOTE))?.blocked.filter(({ at }) => at > since) ?? [];
  const added = records.map(({ id, hash, revision }) => ({ id, hash, revision, actor, at: isoTime() }));
  await notes.put(env, NOTE, { blocked: [...earlier, ...added] }, NOTED_MS / SECOND_MS);
}

async function succeeds(work: Promise<unknown>[]): Promise<boolean> {
  const failures = (await Promise.allSettled(work)).filter((result) => result.status === "rejected");
  for (const { reason } of failures) logFault("key_block_failed", reason);
  return failures.length === 0;
}
