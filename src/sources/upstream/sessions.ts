// Each builder has a session of their own with a 2025-era upstream. KV lets it follow them between isolates.
import QuickLRU from "quick-lru";
import * as z from "zod";
import { sha256Hex } from "../../platform/digest.ts";
import { parseJson } from "../../platform/json.ts";
import { KvTable } from "../../platform/kv.ts";
import { logFault } from "../../platform/log.ts";
import { isolateLocal, type Runtime } from "../../platform/runtime.ts";
import { seal, unseal } from "../../platform/signing.ts";
import type { Connection, Session } from "./connection.ts";
import { isLapsed } from "./failure.ts";

const KEPT_SECONDS = 24 * 60 * 60;
const PURPOSE = "upstream-session";

const inMemory = isolateLocal(() => new QuickLRU<string, Session>({ maxSize: 1000 }));
const inKv = new KvTable({
  namespace: "SESSION_STORE",
  prefix: "upstream:",
  version: 1,
  schema: z.object({ sealed: z.string() }),
});
const storedSession = z.object({ revision: z.string(), isModern: z.boolean(), id: z.string() });

interface SessionOwner {
  runtime: Runtime;
  connection: Connection;
  upstream: string;
  builderId: string;
  /** Set if the server kept no sessions when it was last listed. */
  sessionless?: Session;
}

/** Runs `work` in the builder's session, and again in a newer one if the server no longer knows that. */
export async function inSession<T>(owner: SessionOwner, work: (session: Session) => Promise<T>): Promise<T> {
  const { runtime, connection, upstream, builderId, sessionless } = owner;
  const key = JSON.stringify([upstream, connection.url.href, builderId]);
  const sessions = inMemory(runtime);
  const lapsed = new Set<string | undefined>();
  const sources = [
    async (): Promise<Session | undefined> => sessionless ?? sessions.get(key),
    (): Promise<Session | undefined> => readStored(runtime, key),
  ];
  for (const source of sources) {
    const session = await source();
    if (!session || lapsed.has(session.id)) continue;
    if (session.id && !sessions.has(key)) sessions.set(key, session);
    try {
      return await work(session);
    } catch (error) {
      if (!isLapsed(error)) throw error;
      lapsed.add(session.id);
      if (sessions.get(key)?.id === session.id) sessions.delete(key);
    }
  }

  const { session } = await connection.handshake();
  // Calls that begin together each open a session. All go on in the first, so that they see each other's state.
  const first = sessions.get(key);
  if (first && session.id && !lapsed.has(first.id)) {
    connection.end(session);
    return work(first);
  }
  if (session.id) {
    sessions.set(key, session);
    runtime.defer("upstream_session_write", store(runtime, key, session));
  }
  return work(session);
}

/** If KV is down, the builder gets a new session. */
async function readStored({ env, settings }: Runtime, key: string): Promise<Session | undefined> {
  const stored = await inKv
    .get(env, await sha256Hex(key))
    .catch((error: unknown) => logFault("upstream_session_read_failed", error));
  const text = stored ? await unseal(settings, PURPOSE, stored.sealed) : undefined;
  return storedSession.safeParse(parseJson(text ?? "")).data;
}

async function store({ env, settings }: Runtime, key: string, session: Session): Promise<void> {
  const sealed = await seal(settings, PURPOSE, JSON.stringify(session));
  await inKv.put(env, await sha256Hex(key), { sealed }, KEPT_SECONDS);
}
