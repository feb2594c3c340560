// Each builder has a session of their own with a 2025-era upstream. KV lets it follow them between isolates.
import QuickLRU from "quick-lru";
import { isolateLocal } from "../../platform/runtime.ts";
import type { Connection } from "./connection.ts";
import type { Endpoint } from "./endpoint.ts";
import { RpcFailure, SessionLost, statusOf } from "./failure.ts";
import { handshake, resume } from "./handshake.ts";
import type { Session } from "./transport.ts";

const inMemory = isolateLocal(() => new QuickLRU<string, Session>({ maxSize: 1000 }));
/** Each builder's last dead session, which KV may hold for a while yet. */
const lostIds = isolateLocal(() => new QuickLRU<string, string>({ maxSize: 1000 }));
/** Servers that keep no sessions never need it. */
const loadStore = () => import("./session-store.ts");

interface SessionOwner {
  endpoint: Endpoint;
  signal: AbortSignal;
  upstream: string;
  builderId: string;
  /** Set if the server kept no sessions when it was last listed. */
  sessionless?: Session;
}

/** Runs `work` in the builder's session, and again in a newer one if the server turned it away for want of that. */
export async function inSession<T>(owner: SessionOwner, work: (connection: Connection) => Promise<T>): Promise<T> {
  const { endpoint, signal, upstream, builderId, sessionless } = owner;
  const { runtime } = endpoint;
  // A session may remember who opened it, so a new credential starts a new one.
  const credentialIds = endpoint.credential ? [endpoint.credential.id] : [];
  const key = JSON.stringify([upstream, endpoint.url.href, builderId, ...credentialIds]);
  const sessions = inMemory(runtime);
  const lost = lostIds(runtime);
  const forget = ({ id }: Session): void => {
    if (id) lost.set(key, id);
    if (sessions.get(key)?.id === id) sessions.delete(key);
  };
  const open = async (): Promise<Connection> => {
    const { connection } = await handshake(endpoint, { signal, from: sessionless ? undefined : "initialize" });
    const { session } = connection;
    if (!session.id) return connection;
    // Calls that begin together each open a session. All go on in the first, so that they see each other's state.
    const first = sessions.get(key);
    if (first) {
      connection.end();
      return resume(endpoint, first, signal);
    }
    // A server may give an id out again.
    lost.delete(key);
    sessions.set(key, session);
    runtime.defer(
      "upstream_session_write",
      loadStore().then(({ storeSession }) => storeSession(runtime, key, session)),
    );
    return connection;
  };
  const stored = async (): Promise<Connection | undefined> => {
    const session = await (await loadStore()).readSession(runtime, key);
    if (!session || lost.get(key) === session.id) return undefined;
    if (!sessions.has(key)) sessions.set(key, session);
    return resume(endpoint, session, signal);
  };
  const attempt = async (connection: Connection): Promise<T> => {
    try {
      return await work(connection);
    } catch (error) {
      if (error instanceof SessionLost || (await hasDiedQuietly(connection, error))) forget(connection.session);
      throw error;
    } finally {
      if (connection.transport.kind === "sse") connection.end();
    }
  };
  const ifLost = (again: () => Promise<T>) => (error: unknown) =>
    error instanceof SessionLost ? again() : Promise.reject(error);
  const inNewSession = async (): Promise<T> => attempt(await open());

  const known = sessions.get(key) ?? sessionless;
  if (!known) return attempt((await stored()) ?? (await open())).catch(ifLost(inNewSession));
  // Another isolate may have replaced it already.
  const inReplacement = async (): Promise<T> => {
    const replacement = await stored();
    return replacement ? attempt(replacement).catch(ifLost(inNewSession)) : inNewSession();
  };
  return attempt(resume(endpoint, known, signal)).catch(ifLost(inReplacement));
}

/**
 * Some servers refuse a dead session without saying why. The call is not repeated, but if a ping is refused as well,
 * the next call starts afresh rather than fail for a day.
 */
async function hasDiedQuietly(connection: Connection, error: unknown): Promise<boolean> {
  const isUnexplained = (failure: unknown): boolean =>
    [400, 401, 403, 410].includes(statusOf(failure) ?? 0) && !(failure instanceof RpcFailure && failure.isAddressed);
  if (!connection.session.id || !isUnexplained(error)) return false;
  return connection.send({ method: "ping" }).then(
    () => false,
    (failure: unknown) => failure instanceof SessionLost || isUnexplained(failure),
  );
}
