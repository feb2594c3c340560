// Loaded only for a source that takes a credential.
import * as z from "zod";
import type { Runtime } from "../../platform/runtime.ts";
import type { Credential } from "../../tools/context.ts";
import type { CredentialNeed } from "../../tools/credential.ts";
import { accessToken } from "./refresh.ts";
import { originOf, type Slot, storedKind } from "./slot.ts";
import { findCredential, isFor, unsealFrom } from "./store.ts";

export async function openCredential(
  runtime: Runtime,
  slot: Slot,
  need: CredentialNeed,
  remedy: string,
): Promise<Credential | undefined> {
  const row = await findCredential(runtime.db, slot);
  if (row?.kind !== storedKind(need) || !isFor(row, originOf(need, runtime.env))) return undefined;
  if (row.kind === "oauth") return accessToken(runtime, row, need, remedy);
  const value = await unsealFrom(runtime, row, z.string());
  return value === undefined ? undefined : { id: row.id, value, remedy };
}
