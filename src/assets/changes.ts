// What an operator does to files, from the admin API and the console alike.
import { type AuditEntry, auditStatement } from "../platform/audit/audit-log.ts";
import { validated } from "../platform/body.ts";
import { describeObject, noSuchFile, withBucket } from "../platform/files/bucket.ts";
import { type LinkOptions, signAssetLink } from "../platform/files/links.ts";
import { assetPath, isPrivate } from "../platform/files/path.ts";
import { type Asset, type AssetLink, MIB } from "../platform/files/protocol.ts";
import type { Runtime } from "../platform/runtime.ts";
import { transact } from "../platform/sql.ts";
import { resourceUpdated } from "../tools/subscriptions/subscriptions.ts";
import { conditionFailed, failedCondition } from "./conditions.ts";
import { joinLocalParts } from "./local-store.ts";
import { readUploadOptions, type UploadOptions } from "./upload-options.ts";
import { assetUri } from "./uri.ts";
import { tooLarge, writeChunked, writeWhole } from "./write.ts";

/** About R2's limit for one write. Cloudflare's limit for one request is lower on most plans. */
const MAX_REQUEST_BYTES = 5000 * MIB;

/** R2 and D1 share no transaction, and a file that has changed must not be reported as a failure. */
function announce(runtime: Runtime, entry: AuditEntry): void {
  const audit = async (): Promise<unknown> => transact(runtime.db, [auditStatement(entry)]);
  runtime.defer("asset_audit", audit());
  if (!isPrivate(entry.subject)) runtime.defer("asset_notice", resourceUpdated(runtime, assetUri(entry.subject)));
}

/** What follows every write. */
export async function finishStoring(runtime: Runtime, actor: string, written: R2Object): Promise<Asset> {
  const object = await withBucket(runtime, (bucket) => joinLocalParts(runtime, bucket, written));
  announce(runtime, { actor, action: "asset.put", subject: object.key, details: { size: object.size } });
  return describeObject(object);
}

/** Stores a file that is already in memory, such as one from a form. */
export async function putAsset(
  runtime: Runtime,
  actor: string,
  path: string,
  file: Blob,
  options: UploadOptions = { http: { contentType: file.type } },
): Promise<Asset> {
  const key = validated(path, assetPath);
  return finishStoring(runtime, actor, await withBucket(runtime, (bucket) => writeWhole(bucket, key, file, options)));
}

/** Streams a PUT's body into the bucket. */
export async function receiveAsset(
  runtime: Runtime,
  actor: string,
  path: string,
  request: Request,
  allowedBytes: number = MAX_REQUEST_BYTES,
): Promise<Asset> {
  const { headers, body } = request;
  const options = readUploadOptions(headers);
  const maxBytes = Math.min(allowedBytes, MAX_REQUEST_BYTES);
  const length = headers.get("Content-Length");
  if (Number(length) > maxBytes) throw tooLarge(maxBytes);
  const object = await withBucket(runtime, async (bucket) => {
    const conditional = ["If-Match", "If-None-Match", "If-Unmodified-Since"].some((name) => headers.has(name));
    if (conditional && failedCondition(request, await bucket.head(path))) throw conditionFailed();
    return body && length === null
      ? writeChunked(bucket, path, body, options, maxBytes)
      : writeWhole(bucket, path, body, options);
  });
  return finishStoring(runtime, actor, object);
}

export async function deleteAsset(runtime: Runtime, actor: string, path: string): Promise<Asset> {
  const key = validated(path, assetPath);
  const object = await withBucket(runtime, (bucket) => bucket.head(key));
  if (!object) throw noSuchFile();
  await withBucket(runtime, (bucket) => bucket.delete(key));
  announce(runtime, { actor, action: "asset.delete", subject: key });
  return describeObject(object);
}

/** A link that the operator asks for, which the audit log records. */
export async function issueAssetLink(
  runtime: Runtime,
  actor: string,
  request: Request,
  options: LinkOptions,
): Promise<AssetLink> {
  const link = await signAssetLink(runtime, request, options);
  const details = { method: link.method, expires_at: link.expires_at };
  await transact(runtime.db, [auditStatement({ actor, action: "asset.link", subject: options.path, details })]);
  return link;
}
