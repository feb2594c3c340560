// Credentials are read from D1 on every call and kept nowhere else, so a change holds at once in every isolate.
import * as z from "zod";
import { auditStatement } from "../../platform/audit/audit-log.ts";
import { randomId } from "../../platform/digest.ts";
import { parseJson } from "../../platform/json.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { fingerprintOf, seal, secretsOf, unseal } from "../../platform/signing.ts";
import { type Sql, selectRow, selectRows, sql, transact } from "../../platform/sql.ts";
import { isoTime } from "../../platform/time.ts";
import type { Slot } from "./slot.ts";

const PURPOSE = "credential";
/** Each costs the cron CPU time. */
const RESEALED_PER_RUN = 25;

export interface CredentialRow extends Slot {
  id: string;
  kind: "value" | "oauth" | "client";
  origins: string;
  sealed: string;
  refreshes: number;
  refreshing_until: string | null;
  wanted_scope: string | null;
  set_by: string;
  set_at: string;
}

/** Who makes a change, as the audit log and the account page name them. */
export interface Author {
  actor: string;
  /** The builder's address, or `OPERATOR`. */
  subject: string;
  /** `operator`, `email`, or the prefix of the key that was signed in. */
  setBy: string;
}

export const credentialValue = z
  .string("give the credential as text")
  .trim()
  .min(1, "give the credential")
  .max(8192, "is over the limit of 8,192 characters")
  .regex(/^[ -~]*$/, "must be one line of ASCII, as it goes in a header");

/** The slot is sealed with the secret, so that a text copied into another row opens for nobody. */
export function sealFor({ settings }: Runtime, { source, owner }: Slot, secret: unknown): Promise<string> {
  return seal(settings, PURPOSE, JSON.stringify({ source, owner, secret }));
}

export async function unsealFrom<T>(
  { settings }: Runtime,
  { source, owner, sealed }: Slot & { sealed: string },
  secret: z.ZodType<T>,
): Promise<T | undefined> {
  const text = await unseal(settings, PURPOSE, sealed);
  return z.object({ source: z.literal(source), owner: z.literal(owner), secret }).safeParse(parseJson(text ?? "")).data
    ?.secret;
}

export function isFor({ origins }: CredentialRow, origin: string): boolean {
  return z.array(z.string()).parse(JSON.parse(origins)).includes(origin);
}

export function findCredential(db: D1Database, { source, owner }: Slot): Promise<CredentialRow | undefined> {
  return selectRow<CredentialRow>(db, sql`SELECT * FROM credentials WHERE source = ${source} AND owner = ${owner}`);
}

export function credentialsOf(db: D1Database, owner: string): Promise<CredentialRow[]> {
  return selectRows<CredentialRow>(db, sql`SELECT * FROM credentials WHERE owner = ${owner} ORDER BY source`);
}

export async function saveCredential(
  runtime: Runtime,
  { actor, subject, setBy }: Author,
  slot: Slot,
  { kind, origins, secret }: Pick<CredentialRow, "kind"> & { origins: readonly string[]; secret: unknown },
): Promise<void> {
  const { source, owner } = slot;
  await transact(runtime.db, [
    sql`INSERT OR REPLACE INTO credentials (source, owner, id, kind, origins, sealed, sealed_under, set_by, set_at)
      VALUES (${source}, ${owner}, ${randomId("crd")}, ${kind}, ${JSON.stringify(origins)},
        ${await sealFor(runtime, slot, secret)}, ${await fingerprintOf(runtime.settings)}, ${setBy}, ${isoTime()})`,
    auditStatement({ actor, action: "credential.set", subject, details: { source, kind, by: setBy } }),
  ]);
}

/** Also ends a sign-in that is under way. Resolves to what was set, if anything. */
export async function deleteCredential(
  db: D1Database,
  { actor, subject }: Author,
  slot: Slot,
): Promise<CredentialRow | undefined> {
  const { source, owner } = slot;
  const where = sql`source = ${source} AND owner = ${owner}`;
  const [removed] = await transact<CredentialRow>(db, [
    auditStatement(
      { actor, action: "credential.remove", subject, details: { source } },
      sql`EXISTS (SELECT 1 FROM credentials WHERE ${where})`,
    ),
    sql`DELETE FROM credential_sign_ins WHERE ${where}`,
    sql`DELETE FROM credentials WHERE ${where} RETURNING *`,
  ]);
  return removed;
}

/** For the transaction that removes a source. */
export function forgetCredentialsStatement(source: string): Sql {
  return sql`DELETE FROM credentials WHERE source = ${source}`;
}

/** A credential never expires by itself, so without this ADMIN_SECRET_PREVIOUS could never go. */
export async function resealCredentials(runtime: Runtime): Promise<void> {
  const { db, settings } = runtime;
  const { previous } = secretsOf(settings);
  if (!previous || previous.ADMIN_SECRET === settings.ADMIN_SECRET) return;
  const rows = await selectRows<CredentialRow>(
    db,
    sql`SELECT * FROM credentials WHERE sealed_under = ${await fingerprintOf(previous)} LIMIT ${RESEALED_PER_RUN}`,
  );
  const statements = rows.map(async ({ id, sealed }) => {
    const text = await unseal(previous, PURPOSE, sealed);
    // One that is damaged is marked as under no secret, so that it does not hold up the rest.
    const [resealed, under] =
      text === undefined ? [sealed, ""] : [await seal(settings, PURPOSE, text), await fingerprintOf(settings)];
    return sql`UPDATE credentials SET sealed = ${resealed}, sealed_under = ${under} WHERE id = ${id} AND sealed = ${sealed}`;
  });
  await transact(db, await Promise.all(statements));
}
