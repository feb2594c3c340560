// An OAuth sign-in to a source, from its beginning to the stored grant. Only its holder can go on with it, so nobody can
// have their own account at the source put into someone else's slot, or the reverse.

import * as z from "zod";
import { randomHex, sha256Hex } from "../../platform/digest.ts";
import { HttpError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { anyOf, selectRow, sql, transact } from "../../platform/sql.ts";
import { isoTime, MINUTE_MS } from "../../platform/time.ts";
import { authority, clientDocument, grant, oauthClient } from "./grant.ts";
import { loadOAuthClient } from "./load-oauth-client.ts";
import { OAUTH_CLIENT, originOf, type Slot } from "./slot.ts";
import type { CredentialSource } from "./sources.ts";
import { type Author, findCredential, isFor, saveCredential, sealFor, unsealFrom } from "./store.ts";

export const SIGN_IN_MINUTES = 15;

const registeredClient = oauthClient.extend({ issuer: z.string() });
const pendingSignIn = z.object({
  author: z.object({ actor: z.string(), subject: z.string(), setBy: z.string() }),
  origin: z.string(),
  authority,
  url: z.string(),
  codeVerifier: z.string(),
  redirectUri: z.string(),
});

type SignInRow = Slot & { sealed: string };

interface Starter {
  owner: string;
  author: Author;
  /** A secret that only the person who is signing in can present. */
  holder: string;
  publicUrl: string;
}

/** Resolves to the authorization server's page. It replaces any sign-in that the owner had begun. */
export async function beginSignIn(
  runtime: Runtime,
  { name: source, need }: CredentialSource,
  { owner, author, holder, publicUrl }: Starter,
): Promise<string> {
  const { db, env, settings } = runtime;
  const state = randomHex(32);
  const document = clientDocument(settings.SERVICE_NAME, publicUrl, source);
  const clientRow = await findCredential(db, { source, owner: OAUTH_CLIENT });
  const registered = clientRow && (await unsealFrom(runtime, clientRow, registeredClient));
  const moreScopes = await scopesToWiden(runtime, { source, owner }, originOf(need, env));
  const { beginAuthorization } = await loadOAuthClient();
  const begun = await beginAuthorization(env, need, { state, document, registered, moreScopes });
  const pending = { ...begun, author, origin: originOf(need, env), redirectUri: document.redirect_uris[0] };
  await transact(db, [
    sql`DELETE FROM credential_sign_ins WHERE expires_at <= ${isoTime()}`,
    sql`INSERT OR REPLACE INTO credential_sign_ins (source, owner, state_hash, holder_hash, sealed, expires_at)
      VALUES (${source}, ${owner}, ${await sha256Hex(state)}, ${await sha256Hex(holder)},
        ${await sealFor(runtime, { source, owner }, pending)}, ${isoTime(Date.now() + SIGN_IN_MINUTES * MINUTE_MS)})`,
  ]);
  return begun.url;
}

/** What the source said was lacking, with what the last sign-in had, so that gaining one scope loses no other. */
async function scopesToWiden(runtime: Runtime, slot: Slot, origin: string): Promise<string[]> {
  const row = await findCredential(runtime.db, slot);
  if (!row?.wanted_scope || !isFor(row, origin)) return [];
  const earlier = (await unsealFrom(runtime, row, grant))?.authority.scope ?? "";
  return `${earlier} ${row.wanted_scope}`.split(" ").filter(Boolean);
}

/** The operator begins through the admin API, and goes on in the one browser that uses the link. */
export async function handOverSignIn(
  runtime: Runtime,
  source: string,
  ticket: string,
  holder: string,
): Promise<string> {
  const row = await selectRow<SignInRow>(
    runtime.db,
    sql`UPDATE credential_sign_ins SET holder_hash = ${await sha256Hex(holder)}
      WHERE source = ${source} AND holder_hash = ${await sha256Hex(ticketHolder(ticket))} AND expires_at > ${isoTime()}
      RETURNING *`,
  );
  const pending = row && (await unsealFrom(runtime, row, pendingSignIn));
  if (!pending) throw new HttpError(410, "This link has been used or has expired. Ask the admin API for another.");
  return pending.url;
}

export function ticketHolder(ticket: string): string {
  return `ticket:${ticket}`;
}

/** `answer` is the query that the authorization server sent back. Resolves to the owner who is now signed in. */
export async function finishSignIn(
  runtime: Runtime,
  known: CredentialSource | undefined,
  holders: readonly string[],
  { state = "", code, iss, error = "" }: Record<string, string | undefined>,
): Promise<string> {
  // The same for a source that does not exist, since anyone can ask.
  const notBegun = new HttpError(400, "This sign-in was not begun in this browser, or is over. Start it again.");
  if (!known) throw notBegun;
  const { name: source, need } = known;
  const row = await selectRow<SignInRow>(
    runtime.db,
    sql`DELETE FROM credential_sign_ins WHERE source = ${source} AND state_hash = ${await sha256Hex(state)}
      AND holder_hash IN ${anyOf(await Promise.all(holders.map(sha256Hex)))} AND expires_at > ${isoTime()} RETURNING *`,
  );
  const pending = row && (await unsealFrom(runtime, row, pendingSignIn));
  if (!row || pending?.origin !== originOf(need, runtime.env)) throw notBegun;
  if (!code) {
    const reason = /^[a-z_]{1,40}$/.test(error) ? ` (${error})` : "";
    throw new HttpError(400, `${source} did not grant access${reason}. Nothing was changed.`);
  }
  const { codeVerifier, redirectUri, author, origin } = pending;
  const { redeemCode } = await loadOAuthClient();
  const secret = await redeemCode(runtime.env, need, pending.authority, { code, iss, codeVerifier, redirectUri });
  await saveCredential(runtime, author, row, { kind: "oauth", origins: [origin], secret });
  return row.owner;
}
