// Which held sessions want to hear that a resource has changed.

import type { AuthenticatedRequest } from "../../builders/authenticated-request.ts";
import { keyIsUsable } from "../../builders/keys/key-store.ts";
import { logFault } from "../../platform/log.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { selectRows, sql, transact } from "../../platform/sql.ts";
import { DAY_MS, isoTime } from "../../platform/time.ts";
import { ToolError } from "../errors.ts";
import { messageFrame, relayOf } from "./relay.ts";

const MAX_FOR_A_SESSION = 100;
/** Each is one call to a Durable Object, and a request may make 1,000. */
const MAX_NOTIFIED = 500;

/** A session, as far as subscriptions know it. */
interface Session {
  nonce: string;
}

export async function subscribe(
  { runtime, caller }: AuthenticatedRequest,
  { nonce }: Session,
  uri: string,
): Promise<void> {
  const [stored] = await transact(runtime.db, [
    sql`INSERT INTO subscriptions (uri, session, key_hash, expires_at) SELECT ${uri}, ${nonce}, ${caller.hash}, ${isoTime(Date.now() + DAY_MS)}
      WHERE (SELECT count(*) FROM subscriptions WHERE session = ${nonce} AND uri != ${uri}) < ${MAX_FOR_A_SESSION}
      ON CONFLICT (uri, session) DO UPDATE SET expires_at = excluded.expires_at RETURNING uri`,
  ]);
  if (!stored)
    throw new ToolError(`A session is limited to ${MAX_FOR_A_SESSION} subscriptions. Unsubscribe from one first.`);
}

/** From one resource or, with no `uri`, from all. */
export async function unsubscribe({ db }: Runtime, { nonce }: Session, uri?: string): Promise<void> {
  await transact(db, [sql`DELETE FROM subscriptions WHERE session = ${nonce} AND uri = coalesce(${uri}, uri)`]);
}

/** A subscription lasts a day from the last time that its session opened a stream. */
export async function renewSubscriptions({ db }: Runtime, { nonce }: Session): Promise<void> {
  await transact(db, [
    sql`UPDATE subscriptions SET expires_at = ${isoTime(Date.now() + DAY_MS)} WHERE session = ${nonce}`,
  ]);
}

export async function sweepSubscriptions({ db }: Runtime): Promise<void> {
  await transact(db, [sql`DELETE FROM subscriptions WHERE expires_at <= ${isoTime()}`]);
}

/** Tells the sessions subscribed to a resource that it has changed. Does nothing on a gateway that holds no sessions. */
export async function resourceUpdated({ db, env }: Runtime, uri: string): Promise<void> {
  if (!env.RELAY) return;
  const subscribers = await selectRows<{ session: string }>(
    db,
    sql`SELECT s.session FROM subscriptions s WHERE s.uri = ${uri} AND ${keyIsUsable(sql`s.key_hash`)}
      ORDER BY s.expires_at DESC LIMIT ${MAX_NOTIFIED}`,
  );
  const frame = messageFrame(
    JSON.stringify({ jsonrpc: "2.0", method: "notifications/resources/updated", params: { uri } }),
  );
  await Promise.all(
    subscribers.map(({ session }) =>
      relayOf(env, session)
        .write(frame)
        .catch((error) => logFault("notify_failed", error)),
    ),
  );
}
