// A refresh token may be good for one use, and a server may end the whole grant on a second. So one request takes a
// lease in D1 and refreshes, while those in any isolate wait for its result.

import { auditStatement } from "../../platform/audit/audit-log.ts";
import { logEvent } from "../../platform/log.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { fingerprintOf } from "../../platform/signing.ts";
import { selectRow, sql, transact } from "../../platform/sql.ts";
import { isoTime, SECOND_MS } from "../../platform/time.ts";
import type { Credential } from "../../tools/context.ts";
import type { CredentialNeed } from "../../tools/credential.ts";
import { ToolError } from "../../tools/errors.ts";
import { type Grant, grant } from "./grant.ts";
import { loadOAuthClient } from "./load-oauth-client.ts";
import { type CredentialRow, findCredential, sealFor, unsealFrom } from "./store.ts";

/** Twice as long as the token request may take. */
const LEASE_MS = 20 * SECOND_MS;
/** Few, since the free plan gives a request 50 queries, and together longer than a lease. */
const PAUSES_MS = [50, 100, 200, 400, 800, 1500, 3000, 5000, 5000, 5000];

interface Held {
  row: CredentialRow;
  grant: Grant;
}

/** Undefined if the sign-in has ended. */
export async function accessToken(
  runtime: Runtime,
  row: CredentialRow,
  need: CredentialNeed,
  remedy: string,
): Promise<Credential | undefined> {
  const asCredential = (held: Held | undefined): Credential | undefined =>
    held && {
      id: held.row.id,
      value: held.grant.accessToken,
      remedy,
      renew: async () => asCredential(await refreshed(runtime, held, need)),
      async wantScope(scope) {
        await transact(runtime.db, [
          sql`UPDATE credentials SET wanted_scope = ${scope} WHERE id = ${row.id} AND wanted_scope IS NOT ${scope}`,
        ]);
      },
    };
  const held = await opened(runtime, row);
  if (!held) return undefined;
  const { refreshToken, refreshAt = Infinity, expiresAt = Infinity } = held.grant;
  if (Date.now() < (refreshToken ? refreshAt : expiresAt)) return asCredential(held);
  return asCredential(
    // An authorization server's outage need not fail a call whose token still works.
    await refreshed(runtime, held, need).catch((error: unknown) =>
      Date.now() < expiresAt ? held : Promise.reject(error),
    ),
  );
}

async function opened(runtime: Runtime, row: CredentialRow): Promise<Held | undefined> {
  const found = await unsealFrom(runtime, row, grant);
  return found && { row, grant: found };
}

/** A grant newer than `held`, whoever obtains it. */
async function refreshed(runtime: Runtime, held: Held, need: CredentialNeed): Promise<Held | undefined> {
  const { id, refreshes, source } = held.row;
  const { refreshToken } = held.grant;
  if (!refreshToken) return undefined;
  for (const pauseMs of PAUSES_MS) {
    const leased = await selectRow<CredentialRow>(
      runtime.db,
      sql`UPDATE credentials SET refreshing_until = ${isoTime(Date.now() + LEASE_MS)}
        WHERE id = ${id} AND refreshes = ${refreshes} AND coalesce(refreshing_until, '') < ${isoTime()} RETURNING *`,
    );
    if (leased) {
      const spending = spend(runtime, leased, { ...held.grant, refreshToken }, need);
      // The new token must be stored even if the caller leaves.
      runtime.defer(
        "credential_refresh",
        spending.catch(() => undefined),
      );
      return spending;
    }
    await scheduler.wait(pauseMs);
    const now = await findCredential(runtime.db, held.row);
    if (now?.id !== id) return undefined;
    if (now.refreshes !== refreshes) return opened(runtime, now);
    // Its holder failed, and a queue of calls trying in turn would only add to the server's trouble.
    if (now.refreshing_until === null) break;
  }
  throw notRefreshed(source);
}

async function spend(
  runtime: Runtime,
  row: CredentialRow,
  old: Grant & { refreshToken: string },
  need: CredentialNeed,
): Promise<Held | undefined> {
  const { db, env, settings } = runtime;
  const { id, source, owner, refreshes } = row;
  const unchanged = sql`id = ${id} AND refreshes = ${refreshes}`;
  const outcome = await (await loadOAuthClient()).refreshGrant(env, need, old);
  if ("failure" in outcome) {
    const { failure: reason, isFinal } = outcome;
    logEvent("credential_refresh_failed", { source, owner, reason });
    if (!isFinal) {
      await transact(db, [
        sql`UPDATE credentials SET refreshing_until = NULL WHERE ${unchanged} AND refreshing_until = ${row.refreshing_until}`,
      ]);
      throw notRefreshed(source);
    }
    const subject = await selectRow<{ email: string }>(db, sql`SELECT email FROM builders WHERE id = ${owner}`);
    await transact(db, [
      auditStatement(
        { actor: "system", action: "credential.end", subject: subject?.email ?? owner, details: { source, reason } },
        sql`EXISTS (SELECT 1 FROM credentials WHERE ${unchanged})`,
      ),
      sql`DELETE FROM credentials WHERE ${unchanged}`,
    ]);
    return undefined;
  }
  const saving = sql`UPDATE credentials SET sealed = ${await sealFor(runtime, row, outcome)},
    sealed_under = ${await fingerprintOf(settings)}, refreshes = ${refreshes + 1}, refreshing_until = NULL
    WHERE id = ${id} AND refreshes <= ${refreshes + 1} RETURNING *`;
  // This is the only copy of the new token, so it is worth a second try.
  const saved = await selectRow<CredentialRow>(db, saving).catch(() => selectRow<CredentialRow>(db, saving));
  return saved && { row: saved, grant: outcome };
}

function notRefreshed(source: string): ToolError {
  return new ToolError(`The sign-in to ${source} could not be refreshed just now. Try again shortly.`, 502);
}
