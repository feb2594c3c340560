// What the provider's codes and tokens look like, and what an isolate remembers of access tokens.
import QuickLRU from "quick-lru";
import * as z from "zod";
import { isolateLocal } from "../../platform/runtime.ts";

/** Stored with a grant, encrypted under each of its tokens. */
export const grantProps = z.object({ key_hash: z.string() });

/** `<builder id>:<grant id>` for a code or token of the provider's form. Anything else need not be looked up. */
export function grantNamedBy(token: string): string | undefined {
  return /^([\w-]{1,100}:[\w-]{16}):[\w-]{32}$/.exec(token)?.[1];
}

export interface AccessToken {
  keyHash: string;
  scopes: readonly string[];
  audience: string;
  /** When the store must be asked again, which is no later than the token's expiry. */
  freshUntil: number;
}

/** By the token's SHA-256. */
export const knownTokens = isolateLocal(() => new QuickLRU<string, AccessToken>({ maxSize: 5000 }));
