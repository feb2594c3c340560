// The sources that take a credential, and which of them someone has given one for.

import * as z from "zod";
import { HttpError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import type { Catalog } from "../../tools/catalog.ts";
import { type CredentialNeed, credentialNeedOf } from "../../tools/credential.ts";
import { grant } from "./grant.ts";
import { loadOAuthClient } from "./load-oauth-client.ts";
import { originOf, type Slot, storedKind } from "./slot.ts";
import {
  type Author,
  type CredentialRow,
  credentialsOf,
  deleteCredential,
  isFor,
  saveCredential,
  unsealFrom,
} from "./store.ts";

export interface CredentialSource {
  /** Its pack's. */
  name: string;
  description?: string;
  scopes: readonly string[];
  need: CredentialNeed;
  /** Where its tools send the credential. One whose address is an unset setting is left out. */
  origins: string[];
}

/** Never the value. `stale` is one that is stored but not used: the source has moved or gone, or the secret has changed. */
export interface CredentialView {
  source: string;
  kind: CredentialRow["kind"];
  status: "set" | "unset" | "stale";
  set_by?: string;
  set_at?: string;
}

export async function credentialSources(runtime: Runtime, catalog: Catalog): Promise<CredentialSource[]> {
  const current = await catalog.current(runtime);
  return current.packs.flatMap((pack) => {
    const { name, description, tools = [], remote } = pack;
    const needs = [pack, remote, ...tools.map(({ run }) => run)].flatMap((holder) => credentialNeedOf(holder) ?? []);
    const [need] = needs;
    if (!need) return [];
    const origins = new Set(needs.flatMap((one) => knownOrigin(one, runtime) ?? []));
    return { name, description, scopes: current.only(name).scopes, need, origins: [...origins] };
  });
}

function knownOrigin(need: CredentialNeed, { env }: Runtime): string | undefined {
  try {
    return originOf(need, env);
  } catch {
    return undefined;
  }
}

export function isPerBuilder({ need }: CredentialSource): boolean {
  return need.kind !== "shared";
}

/** The error does not repeat the name, which may be a credential pasted in its place. */
export function sourceNamed(sources: readonly CredentialSource[], name: string | undefined): CredentialSource {
  const source = sources.find((one) => one.name === name);
  if (source) return source;
  const known = sources.length > 0 ? ` These do: ${sources.map((one) => one.name).join(", ")}.` : "";
  throw new HttpError(404, `No source of that name takes such a credential.${known}`);
}

export function assertSignsIn({ name, need }: CredentialSource): void {
  if (need.kind === "value") throw new HttpError(409, `${name} takes a value, not an OAuth sign-in.`);
}

export async function setValue(
  runtime: Runtime,
  author: Author,
  { name, need, origins }: CredentialSource,
  { owner, value }: { owner: string; value: string },
): Promise<void> {
  if (need.kind !== "value") throw new HttpError(409, `${name} takes an OAuth sign-in, not a value.`);
  // Throws an error that names the unset setting.
  originOf(need, runtime.env);
  await saveCredential(runtime, author, { source: name, owner }, { kind: "value", origins, secret: value });
}

/** False if none was set. A sign-in is also ended at its server, but the removal does not wait on that. */
export async function removeCredential(
  runtime: Runtime,
  catalog: Catalog,
  author: Author,
  slot: Slot,
): Promise<boolean> {
  const row = await deleteCredential(runtime.db, author, slot);
  if (row?.kind === "oauth") runtime.defer("credential_revoke", revoke(runtime, catalog, row));
  return row !== undefined;
}

async function revoke(runtime: Runtime, catalog: Catalog, row: CredentialRow): Promise<void> {
  const source = (await credentialSources(runtime, catalog)).find(({ name }) => name === row.source);
  const held = await unsealFrom(runtime, row, grant);
  if (source && held) await (await loadOAuthClient()).revokeGrant(runtime.env, source.need, held);
}

/** One for each of `sources`, and then those that are stored for any other. */
export async function viewCredentials(
  runtime: Runtime,
  sources: readonly CredentialSource[],
  owner: string,
): Promise<CredentialView[]> {
  const rows = await credentialsOf(runtime.db, owner);
  const viewOf = async (name: string): Promise<CredentialView[]> => {
    const source = sources.find((one) => one.name === name);
    const row = rows.find((one) => one.source === name);
    if (!row) return source ? [{ source: name, kind: storedKind(source.need), status: "unset" }] : [];
    const kind = source ? storedKind(source.need) : row.kind;
    const isUsable =
      kind === row.kind &&
      source?.origins.every((origin) => isFor(row, origin)) &&
      (await unsealFrom(runtime, row, z.unknown())) !== undefined;
    return [{ source: name, kind, status: isUsable ? "set" : "stale", set_by: row.set_by, set_at: row.set_at }];
  };
  const names = new Set([...sources.map(({ name }) => name), ...rows.map(({ source }) => source)]);
  return (await Promise.all([...names].map(viewOf))).flat();
}
