// A 2025 client cancels with a notification in a request of its own. That reaches the call when both land on one
// isolate, or through the relay when the session is held.
import type { RequestId } from "@modelcontextprotocol/server";
import QuickLRU from "quick-lru";
import { isolateLocal, type Runtime } from "../../platform/runtime.ts";
import { MINUTE_MS } from "../../platform/time.ts";
import { relayOf } from "../../tools/subscriptions/relay.ts";
import type { Reply } from "./reply.ts";
import type { Session } from "./sessions.ts";

/** Most calls end sooner than this, and never trouble the relay. */
const ASK_RELAY_AFTER_MS = 200;
const MAX_WATCH_MS = 15 * MINUTE_MS;
const CANCELLED = "cancelled";

/**
 * The runtime lets one request resolve another's promise, and then runs the continuation in the request that owns it.
 * Aborting the other request's signal directly would throw.
 */
const running = isolateLocal(() => new QuickLRU<string, () => void>({ maxSize: 1000 }));

const topicOf = (id: RequestId): string => `cancel:${JSON.stringify(id)}`;

/** Cancels the reply's call if the client asks for that. Returns the function that stops watching. */
export function watchForCancel(runtime: Runtime, session: Session, held: boolean, reply: Reply): () => void {
  const topic = topicOf(reply.id);
  const key = session.nonce + topic;
  const { promise: cancelled, resolve } = Promise.withResolvers<void>();
  void cancelled.then(() => reply.cancellation.cancel());
  running(runtime).set(key, resolve);

  let isWaitingOnRelay = false;
  const waitOnRelay = async (): Promise<void> => {
    isWaitingOnRelay = true;
    const word = await relayOf(runtime.env, session.nonce).receive(topic, MAX_WATCH_MS);
    isWaitingOnRelay = false;
    if (word === CANCELLED) resolve();
  };
  const timer = held ? setTimeout(() => runtime.defer("cancel_watch", waitOnRelay()), ASK_RELAY_AFTER_MS) : undefined;

  return () => {
    running(runtime).delete(key);
    if (timer) clearTimeout(timer);
    if (isWaitingOnRelay) runtime.defer("cancel_watch", relayOf(runtime.env, session.nonce).deliver(topic, "finished"));
  };
}

export async function cancelRequest(runtime: Runtime, session: Session, held: boolean, id: RequestId): Promise<void> {
  const cancel = running(runtime).get(session.nonce + topicOf(id));
  if (cancel) cancel();
  else if (held) await relayOf(runtime.env, session.nonce).deliver(topicOf(id), CANCELLED);
}
