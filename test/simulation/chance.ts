import { createHash } from "node:crypto";

/** The same seed gives the same sequence. */
export function chanceFrom(seed: string) {
  let draws = 0;
  const next = () => createHash("sha256").update(`${seed}:${draws++}`).digest().readUInt32BE() / 2 ** 32;
  const below = (limit: number) => Math.floor(next() * limit);
  return { below, pick: (items) => items[below(items.length)], oneIn: (count: number) => below(count) === 0 };
}
