// Which stored credential a source's need stands for.
import type { Env } from "../../platform/env.ts";
import type { CredentialNeed } from "../../tools/credential.ts";
import { Outbound, splitAddress } from "../outbound.ts";

/** The owners that are not builders. */
export const OPERATOR = "operator";
export const OAUTH_CLIENT = "client";

export interface Slot {
  source: string;
  /** A builder's id, `OPERATOR` or `OAUTH_CLIENT`. */
  owner: string;
}

export function originOf({ url }: CredentialNeed, env: Env): string {
  return new URL(new Outbound(env).address(splitAddress(url).base)).origin;
}

export function storedKind({ kind }: Pick<CredentialNeed, "kind">): "value" | "oauth" {
  return kind === "value" ? "value" : "oauth";
}
