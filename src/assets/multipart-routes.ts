// An upload in parts, for a file over the size limit of one request. Nothing changes until it is completed.
import { type Context, Hono } from "hono";
import * as z from "zod";
import { readAtMost, readJson, readQuery } from "../platform/body.ts";
import { withBucket } from "../platform/files/bucket.ts";
import { MAX_PART_BYTES, MAX_PARTS } from "../platform/files/protocol.ts";
import type { AppEnv } from "../platform/runtime.ts";
import { finishStoring } from "./changes.ts";
import { pathIn } from "./request-path.ts";
import { readUploadOptions } from "./upload-options.ts";
import { assertDigest, storedWith, tooLarge } from "./write.ts";

const uploadQuery = z.object({ upload_id: z.string().max(1024) });
const partQuery = z.object({ part: z.coerce.number().int().min(1).max(MAX_PARTS) });
const completion = z.strictObject({ etags: z.array(z.string().min(1)).min(1).max(MAX_PARTS) });

export function adminPath(c: Context<AppEnv>): string {
  return pathIn(new URL(c.req.url), 3);
}

function withUpload<T>(c: Context<AppEnv>, work: (upload: R2MultipartUpload) => Promise<T>): Promise<T> {
  const { upload_id } = readQuery(c.req.raw, uploadQuery);
  return withBucket(c.env.runtime, (bucket) => work(bucket.resumeMultipartUpload(adminPath(c), upload_id)));
}

async function start(c: Context<AppEnv>): Promise<Response> {
  const path = adminPath(c);
  const stored = storedWith(path, readUploadOptions(c.req.raw.headers));
  const { uploadId } = await withBucket(c.env.runtime, (bucket) => bucket.createMultipartUpload(path, stored));
  return c.json({ upload_id: uploadId }, 201);
}

/** R2 verifies no checksum of a part, so that is done here before it is stored. */
async function storePart(c: Context<AppEnv>): Promise<Response> {
  const { part } = readQuery(c.req.raw, partQuery);
  const { checksum } = readUploadOptions(c.req.raw.headers);
  const bytes = await readAtMost(c.req.raw, MAX_PART_BYTES);
  if (!bytes) throw tooLarge(MAX_PART_BYTES);
  if (checksum) assertDigest(await crypto.subtle.digest(checksum.algorithm, bytes), checksum);
  const { etag } = await withUpload(c, (upload) => upload.uploadPart(part, bytes));
  return c.json({ etag });
}

async function complete(c: Context<AppEnv>): Promise<Response> {
  const { etags } = await readJson(c.req.raw, completion);
  const parts = etags.map((etag, index) => ({ partNumber: index + 1, etag }));
  const object = await withUpload(c, (upload) => upload.complete(parts));
  return c.json(await finishStoring(c.env.runtime, "admin", object), 201);
}

export const multipartRoutes = new Hono<AppEnv>()
  .post("/asset-uploads/*", (c) => (c.req.query("upload_id") === undefined ? start(c) : complete(c)))
  .put("/asset-uploads/*", storePart)
  .delete("/asset-uploads/*", async (c) => {
    await withUpload(c, (upload) => upload.abort());
    return c.json({ status: "cancelled" });
  });
