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
 * Keeps checked rows on disk until they are sent. They are spread over buckets by identity, so duplicates meet in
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
    const bucket = this.#buckets[fnv1a(listing.identity) % this.#buckets.length] as Bucket;
    bucket.buffered += `${JSON.stringify(listing)}\n`;
    if (bucket.buffered.length >= BUFFERED_CHARACTERS) this.#flush(bucket);
    this.size++;
  }

  /** One row for each identity: the highest ranked, and the last in the file among equals. */
  *distinct(onDuplicate: (line: number) => void): Generator<Spooled> {
    for (const bucket of this.#buckets) this.#flush(bucket);
    for (const bucket of this.#buckets) {
      const winners = new Map<string, Spooled>();
      for (const listing of this.#read(bucket)) {
        const rival = winners.get(listing.identity);
        const wins = !rival || compareRanks(listing.rank, rival.rank) >= 0;
        if (rival) onDuplicate(wins ? rival.line : listing.line);
        if (wins) winners.set(listing.identity, listing);
      }
      yield* winners.values();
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

function compareRanks(a: number[], b: number[]): number {
  return a.map((value, at) => value - (b[at] ?? 0)).find((difference) => difference !== 0) ?? 0;
}

function fnv1a(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}
