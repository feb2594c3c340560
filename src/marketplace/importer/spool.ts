import { createHash } from "node:crypto";
import type { Listing } from "./listings/row-fields.ts";
import { type Extent, ScratchFile } from "./scratch-file.ts";

const ROWS_PER_BUCKET = 5000;
const BUFFERED_CHARACTERS = 16_000;

export type Spooled = Listing & { line: number };

interface Bucket {
  extents: Extent[];
  buffered: string;
}

/**
 * Keeps checked rows on disk until they are sent. They are spread over buckets by group, so duplicates meet in
 * one bucket and only one bucket is in memory at a time.
 */
export class Spool {
  readonly #file = new ScratchFile();
  readonly #buckets: Bucket[];
  size = 0;

  constructor(expectedRows: number) {
    const length = Math.max(1, Math.ceil(expectedRows / ROWS_PER_BUCKET));
    this.#buckets = Array.from({ length }, () => ({ extents: [], buffered: "" }));
  }

  add(listing: Spooled): void {
    const hash = createHash("sha256").update(listing.group).digest().readUInt32BE();
    const bucket = this.#buckets[hash % this.#buckets.length] as Bucket;
    bucket.buffered += `${JSON.stringify(listing)}\n`;
    if (bucket.buffered.length >= BUFFERED_CHARACTERS) this.#flush(bucket);
    this.size++;
  }

  /** The rows of each group, in the file's order. */
  *groups(): Generator<Spooled[]> {
    for (const bucket of this.#buckets) this.#flush(bucket);
    for (const bucket of this.#buckets) {
      const groups = new Map<string, Spooled[]>();
      for (const listing of this.#read(bucket)) {
        const group = groups.get(listing.group) ?? [];
        groups.set(listing.group, group);
        group.push(listing);
      }
      yield* groups.values();
    }
  }

  close(): void {
    this.#file.close();
  }

  #flush(bucket: Bucket): void {
    if (bucket.buffered !== "") bucket.extents.push(this.#file.append(bucket.buffered.slice(0, -1)));
    bucket.buffered = "";
  }

  *#read(bucket: Bucket): Generator<Spooled> {
    for (const extent of bucket.extents) {
      for (const json of this.#file.read(extent).split("\n")) yield JSON.parse(json);
    }
  }
}
