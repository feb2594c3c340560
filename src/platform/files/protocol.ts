// What the admin API says about files. Shared with the CLI, so it uses nothing from the Workers runtime.
import * as z from "zod";

export const MIB = 1024 * 1024;
/** R2 wants every part but the last to be of one size, and 5 MiB or more. */
export const PART_BYTES = 8 * MIB;
/** A part is held in memory while its checksum is verified. */
export const MAX_PART_BYTES = 32 * MIB;
/** Fewer than R2 takes, so that the list of parts fits in one JSON request. */
export const MAX_PARTS = 3200;

export const SHA256_HEADER = "X-Checksum-SHA256";
/** Followed by a metadata name. The value is percent-encoded. */
export const METADATA_HEADER = "x-meta-";
export const METADATA_NAME = /^[a-z\d][a-z\d_-]{0,63}$/;

export const assetView = z.object({
  path: z.string(),
  size: z.number(),
  content_type: z.string(),
  content_encoding: z.string().optional(),
  content_disposition: z.string().optional(),
  cache_control: z.string().optional(),
  etag: z.string(),
  sha256: z.string().optional(),
  uploaded_at: z.string(),
  metadata: z.record(z.string(), z.string()),
});
export type Asset = z.output<typeof assetView>;

export const linkView = z.object({ url: z.string(), method: z.enum(["GET", "PUT"]), expires_at: z.string() });
export type AssetLink = z.output<typeof linkView>;

export function formatBytes(bytes: number): string {
  const units = ["B", "KiB", "MiB", "GiB", "TiB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power]}`;
}
