import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import * as z from "zod";
import { encodePath } from "../../platform/files/path.ts";
import {
  type Asset,
  assetView,
  formatBytes,
  MAX_PART_BYTES,
  MAX_PARTS,
  PART_BYTES,
  SHA256_HEADER,
} from "../../platform/files/protocol.ts";
import { type AdminClient, GatewayRefusal, queryString } from "../admin-client.ts";
import { CommandError } from "../errors.ts";
import { assertUnchanged, type LocalFile } from "./local-files.ts";
import { findRemote } from "./remote.ts";

const PARTS_AT_ONCE = 3;
/** Enough for the parts in flight to share an uplink of half a megabit. */
const TRANSFER = { repeatable: true, timeoutMs: 600_000 };

export interface Upload extends LocalFile {
  sha256: string;
  headers: Record<string, string>;
  /** Told how many more bytes have arrived. */
  onSent(bytes: number): void;
}

export function assertStorable({ file, size }: LocalFile): void {
  const limit = MAX_PARTS * MAX_PART_BYTES;
  if (size > limit) throw new CommandError(`${file} is over the limit of ${formatBytes(limit)} for one file.`);
}

export async function uploadFile(admin: AdminClient, upload: Upload): Promise<Asset> {
  const headers = { ...upload.headers, [SHA256_HEADER]: upload.sha256 };
  if (upload.size > PART_BYTES) return uploadInParts(admin, upload, headers);
  const body = await readFile(upload.file);
  await assertUnchanged(upload);
  const asset = await admin.raw("PUT", `assets/${encodePath(upload.path)}`, assetView, { ...TRANSFER, headers, body });
  upload.onSent(body.length);
  return asset;
}

async function uploadInParts(admin: AdminClient, upload: Upload, headers: Record<string, string>): Promise<Asset> {
  const route = `asset-uploads/${encodePath(upload.path)}`;
  const started = await admin.raw("POST", route, z.object({ upload_id: z.string() }), { headers, repeatable: true });
  const address = `${route}?${queryString(started)}`;
  try {
    const etags = await sendParts(admin, address, upload);
    await assertUnchanged(upload);
    return await admin.raw("POST", address, assetView, { ...TRANSFER, body: JSON.stringify({ etags }) });
  } catch (error) {
    // When the reply to a completion is lost, its retry finds no upload under way.
    const stored = error instanceof GatewayRefusal && error.status === 404 && (await findRemote(admin, upload.path));
    if (stored && stored.sha256 === upload.sha256) return stored;
    // Parts that cannot be dropped now lapse by themselves.
    await admin.send("DELETE", address).catch(() => undefined);
    throw error;
  }
}

async function sendParts(admin: AdminClient, address: string, { file, size, onSent }: Upload): Promise<string[]> {
  const partBytes = Math.max(PART_BYTES, Math.ceil(size / MAX_PARTS));
  const count = Math.ceil(size / partBytes);
  const etags: string[] = [];
  let next = 0;

  async function sendPart(index: number): Promise<void> {
    const start = index * partBytes;
    const body = await buffer(createReadStream(file, { start, end: start + partBytes - 1, highWaterMark: partBytes }));
    const headers = { [SHA256_HEADER]: createHash("sha256").update(body).digest("hex") };
    const reply = z.object({ etag: z.string() });
    etags[index] = (await admin.raw("PUT", `${address}&part=${index + 1}`, reply, { ...TRANSFER, headers, body })).etag;
    onSent(body.length);
  }
  async function sendInTurn(): Promise<void> {
    try {
      while (next < count) await sendPart(next++);
    } finally {
      // After a failure, this stops the others from starting new parts.
      next = count;
    }
  }
  await Promise.all(Array.from({ length: PARTS_AT_ONCE }, sendInTurn));
  return etags;
}
