// Sources say here that they need a credential, so that the call function can ask for it before it reserves a price or
// reads the cache.

import type { Context, Credential } from "./context.ts";
import type { Pack, RemoteContents } from "./pack.ts";
import type { Tool } from "./tool.ts";

export interface CredentialNeed {
  /** `value` fills `{credential}`. The other two are the ways of signing in with OAuth. */
  kind: "value" | "builder" | "shared";
  /** The source's URL, which may hold `{env.NAME}`. */
  url: string;
  service?: string;
  /** The credential for this caller. Throws an error that says where to give one. */
  require(context: Context, source: string): Promise<Credential>;
}

/** A tool is known by its `run`, which a copy under another name or price still has. */
type Holder = Tool["run"] | RemoteContents | Pack;

const needs = new WeakMap<Holder, CredentialNeed>();

export function requireCredential(holder: Holder, need: CredentialNeed | undefined): void {
  if (need) needs.set(holder, need);
}

export function credentialNeedOf(holder: Holder | undefined): CredentialNeed | undefined {
  return holder && needs.get(holder);
}
