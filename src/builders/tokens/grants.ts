// A builder's connections: making, listing and ending them.

import type { AuthRequest, ConsentDescription, GrantSummary, OAuthHelpers } from "@cloudflare/workers-oauth-provider";
import * as z from "zod";
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { HttpError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { selectRows, sql, transact } from "../../platform/sql.ts";
import { isoTime, SECOND_MS } from "../../platform/time.ts";
import type { KeyRecord } from "../keys/key-record.ts";
import { adoptKeyStatements } from "../keys/key-store.ts";
import { approveClientStatement } from "./clients.ts";
import { storedGrants } from "./provider.ts";
import { destinationOf, isPrivateUse } from "./redirect-uri.ts";

const MAX_GRANTS_PER_BUILDER = 50;

/** Kept unencrypted, so that a grant can be listed without one of its tokens. */
const grantMetadata = z.object({
  /** The client's own text. */
  client_name: z.string(),
  redirect_host: z.string(),
  key_id: z.string(),
  key_prefix: z.string(),
});

export interface Grant extends z.output<typeof grantMetadata> {
  id: string;
  scopes: string[];
  created_at: string;
}

/** What a client asks for, once the provider has checked it. */
export interface GrantRequest {
  api: OAuthHelpers;
  request: AuthRequest;
  client: ConsentDescription;
}

/** Resolves to the client's redirect URI with the authorization code. */
export async function createGrant(
  runtime: Runtime,
  { api, request, client }: GrantRequest,
  key: KeyRecord,
  scopes: string[],
): Promise<string> {
  if ((await listGrants(runtime, key.builder_id)).length >= MAX_GRANTS_PER_BUILDER) {
    throw new HttpError(
      409,
      `You have reached the limit of ${MAX_GRANTS_PER_BUILDER} connections. End one at /account, then try again.`,
    );
  }
  const metadata = {
    client_name: client.clientName,
    redirect_host: isPrivateUse(client.redirectUri) ? destinationOf(client.redirectUri) : client.redirectHost,
    key_id: key.id,
    key_prefix: key.prefix,
  };
  await transact(runtime.db, [
    // A key that was seeded only in KV gets its rows now: billing would make them from the grant's narrower scopes.
    ...adoptKeyStatements(key),
    approveClientStatement(request.clientId),
    auditStatement({
      actor: `builder:${key.builder_id}`,
      action: "oauth.grant",
      subject: key.id,
      details: { client_id: request.clientId, ...metadata, scopes },
    }),
  ]);
  const { redirectTo } = await api.completeAuthorization({
    request,
    userId: key.builder_id,
    scope: scopes,
    props: { key_hash: key.hash },
    metadata,
    // A metadata document's id is shared by all of that client's users, so one colleague would disconnect another.
    revokeExistingGrants: client.clientDomain === undefined,
  });
  return redirectTo;
}

/** Newest first. Grants whose key has ended are left out, and cleared away. */
export async function listGrants(runtime: Runtime, builderId: string): Promise<Grant[]> {
  if (!runtime.settings.OAUTH) return [];
  const store = await storedGrants(runtime);
  const { items } = await store.listUserGrants(builderId);
  if (items.length === 0) return [];
  const endedKeys = await selectRows<{ id: string }>(
    runtime.db,
    sql`SELECT id FROM api_keys WHERE builder_id = ${builderId} AND (status != 'active' OR expires_at <= ${isoTime()})`,
  );
  const hasEnded = ({ key_id }: Grant): boolean => endedKeys.some(({ id }) => id === key_id);
  const grants = items.map(toGrant).sort((left, right) => right.created_at.localeCompare(left.created_at));
  runtime.defer("grant_sweep", Promise.all(grants.filter(hasEnded).map(({ id }) => store.revokeGrant(id, builderId))));
  return grants.filter((grant) => !hasEnded(grant));
}

export async function endGrant(runtime: Runtime, actor: string, builderId: string, grantId: string): Promise<void> {
  const grant = (await listGrants(runtime, builderId)).find(({ id }) => id === grantId);
  if (!grant) throw new HttpError(404, "No connection has that id. It may have ended already.");
  await (await storedGrants(runtime)).revokeGrant(grantId, builderId);
  const details = { grant_id: grantId, client_name: grant.client_name };
  await transact(runtime.db, [auditStatement({ actor, action: "oauth.end", subject: grant.key_id, details })]);
}

function toGrant({ id, scope, metadata, createdAt }: GrantSummary): Grant {
  return { id, ...grantMetadata.parse(metadata), scopes: scope, created_at: isoTime(createdAt * SECOND_MS) };
}
