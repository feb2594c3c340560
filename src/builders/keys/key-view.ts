import { HttpError } from "../../platform/errors.ts";
import { isoTime } from "../../platform/time.ts";
import type { KeyRecord } from "./key-record.ts";
import { type KeyRow, toRecord } from "./key-store.ts";

/** A key as the operator sees it: never its hash. */
export interface KeyView
  extends Pick<KeyRecord, "id" | "email" | "name" | "prefix" | "scopes" | "expires_at" | "rate_limit" | "created_at">,
    Pick<KeyRow, "last_used_at" | "revoked_at" | "replaced_by"> {
  status: KeyRecord["status"] | "expired" | "suspended";
  warning?: string;
}

export interface RevokedKey extends KeyView {
  /** The keys that came from it by rotation and still work, or that were revoked with it. Oldest first. */
  successors: KeyView[];
}

/** A suspended builder's key works again on resuming. */
export function isLive({ status }: KeyView): boolean {
  return status === "active" || status === "suspended";
}

export const UNPUBLISHED_WARNING =
  "The change is saved, but has not reached API_KEYS or METER yet. The cron tries again each minute.";

/** Does not repeat the id, which may be a key pasted in its place. */
export function noSuchKey(): HttpError {
  return new HttpError(404, "No key has that id. Ids start with key_, and `keys list` shows them.");
}

export function toView(row: KeyRow): KeyView {
  const { last_used_at, revoked_at, replaced_by } = row;
  return { ...viewOfRecord(toRecord(row)), last_used_at, revoked_at, replaced_by };
}

/** Without what only D1 knows. */
export function viewOfRecord(record: KeyRecord): KeyView {
  const { id, email, name, prefix, scopes, expires_at, rate_limit, created_at } = record;
  const history = { last_used_at: null, revoked_at: null, replaced_by: null };
  return { id, email, name, prefix, status: statusOf(record), scopes, expires_at, rate_limit, created_at, ...history };
}

function statusOf({ status, expires_at, suspended }: KeyRecord): KeyView["status"] {
  if (status !== "active") return status;
  if (expires_at && expires_at <= isoTime()) return "expired";
  return suspended ? "suspended" : "active";
}
