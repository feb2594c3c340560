import { PART_BYTES } from "../platform/files/protocol.ts";
import type { Runtime } from "../platform/runtime.ts";

/**
 * wrangler's local R2 reads the whole of a file that came in parts into memory before it sends the first byte, to any
 * Worker. So under `npm start` such a file is written once more, in one piece. A deployment never does this.
 */
export async function joinLocalParts({ settings }: Runtime, bucket: R2Bucket, object: R2Object): Promise<R2Object> {
  if (!settings.LOCAL_DEV || !object.etag.includes("-")) return object;
  const { key, size, httpMetadata, customMetadata } = object;
  const onlyIf = { etagMatches: object.etag };
  const { readable, writable } = new FixedLengthStream(size);
  async function copy(): Promise<void> {
    for (let offset = 0; offset < size; offset += PART_BYTES) {
      const piece = await bucket.get(key, { range: { offset, length: PART_BYTES }, onlyIf });
      if (!piece || !("body" in piece)) throw new Error("The file was replaced while its parts were joined.");
      await piece.body.pipeTo(writable, { preventClose: true });
    }
    await writable.close();
  }
  const [joined] = await Promise.all([bucket.put(key, readable, { httpMetadata, customMetadata, onlyIf }), copy()]);
  return joined ?? object;
}
