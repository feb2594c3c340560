// Sessions for the 2025 revisions. KV lags and caches misses, and common clients never recover from a 404, so the id
// proves itself: it is signed, and bound to its key. The KV record only says when it was last used, or that it ended.

import QuickLRU from "quick-lru";
import * as z from "zod";
import { randomHex } from "../../platform/digest.ts";
import { KV_LAG_MS, KvTable } from "../../platform/kv.ts";
import { logFault } from "../../platform/log.ts";
import { isolateLocal, type Runtime } from "../../platform/runtime.ts";
import { sign, verify } from "../../platform/signing.ts";
import { DAY_MS, SECOND_MS } from "../../platform/time.ts";
import { CLIENT_CAPABILITIES, type ClientCapability } from "../../tools/conversation.ts";

const MAX_AGE_MS = 30 * DAY_MS;
const MEMORY_MS = 10 * SECOND_MS;
/** A session in steady use is checked again after the response, so that no call has to wait for KV. */
const RECHECK_MS = 8 * SECOND_MS;
/** The record is rewritten once this share of its TTL has passed, to spare KV's 1,000 free writes a day. */
const REFRESH_SHARE = 0.25;
const ID_PATTERN = /^(([0-9a-f]{32})\.(\d{13})\.([a-z]{0,8}))\.([\w-]{43})$/;

const sessionRecord = z.object({
  revision: z.string().optional(),
  client: z.string().optional(),
  log_level: z.string().optional(),
  last_seen: z.number(),
});
type SessionRecord = z.output<typeof sessionRecord>;

const records = new KvTable({ namespace: "SESSION_STORE", prefix: "session:", version: 1, schema: sessionRecord });
/** A key of its own, so that another isolate's refresh cannot overwrite it. */
const tombstones = new KvTable({ namespace: "SESSION_STORE", prefix: "ended:", version: 1, schema: z.object({}) });

export interface Session {
  id: string;
  /** The id's random part. KV is keyed by it, so the store holds no usable id. */
  nonce: string;
  issuedAt: number;
  /** The id carries their initials, so that no isolate has to wait for KV to learn them. */
  clientCapabilities: readonly ClientCapability[];
  record?: SessionRecord;
  ended: boolean;
  /** When KV was last consulted. */
  checkedAt: number;
  isBeingChecked?: boolean;
}

const knownSessions = isolateLocal(() => new QuickLRU<string, Session>({ maxSize: 5000 }));

export async function startSession(
  runtime: Runtime,
  keyHash: string,
  details: Pick<SessionRecord, "revision" | "client">,
  clientCapabilities: readonly ClientCapability[],
): Promise<Session> {
  const nonce = randomHex(16);
  const issuedAt = Date.now();
  const claims = `${nonce}.${issuedAt}.${clientCapabilities.map((capability) => capability[0]).join("")}`;
  const id = `${claims}.${await sign(runtime.settings, "session", `${claims}.${keyHash}`)}`;
  const session = { id, nonce, issuedAt, clientCapabilities, ended: false, checkedAt: issuedAt };
  knownSessions(runtime).set(keyHash + id, session);
  updateSession(runtime, session, details);
  return session;
}

/** Undefined for an id that is forged, another key's, ended or too old. It needs no authenticated key, and writes nothing. */
export async function findSession(runtime: Runtime, keyHash: string, id: string): Promise<Session | undefined> {
  const known = knownSessions(runtime).get(keyHash + id);
  const uncheckedMs = known?.ended ? 0 : Date.now() - (known?.checkedAt ?? 0);
  const session = uncheckedMs < MEMORY_MS ? known : await load(runtime, keyHash, id, known);
  if (known && uncheckedMs < MEMORY_MS && uncheckedMs >= RECHECK_MS && !known.isBeingChecked) {
    known.isBeingChecked = true;
    runtime.defer("session_check", load(runtime, keyHash, id, known));
  }
  if (!session || session.ended || Date.now() - session.issuedAt > MAX_AGE_MS) return undefined;
  return runtime.settings.SESSION_RESUME || !hasExpired(runtime, session) ? session : undefined;
}

/** Slides the TTL, and brings back the record of a session that is being resumed. */
export function touchSession(runtime: Runtime, session: Session): void {
  const idleMs = Date.now() - (session.record?.last_seen ?? session.issuedAt);
  if (idleMs > runtime.settings.SESSION_TTL_SECONDS * SECOND_MS * REFRESH_SHARE) updateSession(runtime, session, {});
}

export function updateSession(runtime: Runtime, session: Session, changes: Omit<SessionRecord, "last_seen">): void {
  session.record = { ...session.record, ...changes, last_seen: Date.now() };
  runtime.defer(
    "session_write",
    records.put(runtime.env, session.nonce, session.record, runtime.settings.SESSION_TTL_SECONDS),
  );
}

export async function endSession(runtime: Runtime, session: Session): Promise<void> {
  await tombstones.put(runtime.env, session.nonce, {}, (session.issuedAt + MAX_AGE_MS - Date.now()) / SECOND_MS);
  session.ended = true;
}

function hasExpired({ settings }: Runtime, { record, issuedAt }: Session): boolean {
  const ttlMs = settings.SESSION_TTL_SECONDS * SECOND_MS;
  // With no record in sight, only a young session can be one that KV has yet to show.
  return record ? Date.now() - record.last_seen > ttlMs : Date.now() - issuedAt > Math.min(ttlMs, KV_LAG_MS);
}

async function load(runtime: Runtime, keyHash: string, id: string, known?: Session): Promise<Session | undefined> {
  const [, claims, nonce, issuedAt, initials = "", signature] = ID_PATTERN.exec(id) ?? [];
  if (!nonce || !signature || !(await verify(runtime.settings, "session", `${claims}.${keyHash}`, signature)))
    return undefined;
  const clientCapabilities = CLIENT_CAPABILITIES.filter((capability) => initials.includes(capability.charAt(0)));
  const session = known ?? { id, nonce, issuedAt: Number(issuedAt), clientCapabilities, ended: false, checkedAt: 0 };
  try {
    const [stored, tombstone] = await Promise.all([
      records.get(runtime.env, nonce),
      tombstones.get(runtime.env, nonce),
    ]);
    if (stored && stored.last_seen >= (session.record?.last_seen ?? 0)) session.record = stored;
    session.ended ||= tombstone !== undefined;
  } catch (error) {
    // The key grants access, never the session, so an outage of this store need not cut clients off.
    logFault("session_read_failed", error);
    session.record = { ...session.record, last_seen: Date.now() };
  }
  session.checkedAt = Date.now();
  session.isBeingChecked = false;
  knownSessions(runtime).set(keyHash + id, session);
  return session;
}
