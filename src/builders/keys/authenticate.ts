import { sameDigest, sha256Hex } from "../../platform/digest.ts";
import { HttpError } from "../../platform/errors.ts";
import type { Runtime } from "../../platform/runtime.ts";
import { freshRecord, rememberRecord } from "./key-cache.ts";
import { isWellFormedKey, looksLikePlaceholder } from "./key-format.ts";
import { type KeyRecord, keyRecords } from "./key-record.ts";

export function unauthorized(hint?: string): HttpError {
  return new HttpError(401, "Unauthorized", {
    headers: { "WWW-Authenticate": 'Bearer realm="edgewicket"' },
    fields: { hint },
  });
}

export function bearerToken(headers: Headers): string | undefined {
  return /^bearer\s+(.+)$/i.exec(headers.get("Authorization") ?? "")?.[1];
}

export function presentedKey(headers: Headers): string | undefined {
  const bearer = bearerToken(headers);
  if (bearer && isWellFormedKey(bearer)) return bearer;
  const header = headers.get("X-API-Key");
  return header && isWellFormedKey(header) ? header : undefined;
}

/** The hash of the key that a request carries. Needs no storage, so a malformed key costs none. */
export function presentedKeyHash(headers: Headers): Promise<string> {
  const key = presentedKey(headers);
  if (key) return sha256Hex(key);
  if (looksLikePlaceholder(`${headers.get("Authorization")} ${headers.get("X-API-Key")}`)) {
    throw unauthorized(
      "The key looks like an unexpanded variable. Set the variable where the client starts, or put the key itself in its configuration.",
    );
  }
  throw unauthorized();
}

/**
 * The record of a key that may be used now. Throws 401 or 403 otherwise, and 503 when that cannot be known. Give the
 * key itself when it is at hand, since one that was stored the plain way cannot be found by its hash.
 */
export async function authenticate(runtime: Runtime, hash: string, key?: string): Promise<KeyRecord> {
  const known = freshRecord(runtime, hash, () => runtime.defer("key_refresh", lookUp(runtime, hash)));
  const record =
    known ?? (await lookUp(runtime, hash)) ?? (await (await import("./first-use.ts")).findPlainKey(runtime, hash, key));
  if (!record || !sameDigest(record.hash, hash) || record.status === "deleted") throw unauthorized();
  if (record.status === "revoked") throw unauthorized("This key was revoked. Ask the operator for a new one.");
  if (record.expires_at && Date.parse(record.expires_at) <= Date.now()) {
    throw unauthorized(`This key expired at ${record.expires_at}. Ask the operator for a new one.`);
  }
  if (record.suspended) throw new HttpError(403, "This builder's access is suspended. Contact the operator.");
  return record;
}

async function lookUp(runtime: Runtime, hash: string): Promise<KeyRecord | undefined> {
  const stored = await keyRecords.get(runtime.env, hash);
  return stored && rememberRecord(runtime, stored);
}
