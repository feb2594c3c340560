import QuickLRU from "quick-lru";
import { isolateLocal, type Runtime } from "../runtime.ts";
import { isCurrent } from "./tags.ts";

export interface CacheEntry<Value> {
  value: Value;
  /** When the computation began, since a write that lands during it may or may not have been seen. */
  startedAt: number;
  expiresAt: number;
}

export function isServable(
  runtime: Runtime,
  entry: CacheEntry<unknown>,
  tags: readonly string[],
): boolean | Promise<boolean> {
  return entry.expiresAt > Date.now() && isCurrent(runtime, tags, entry.startedAt);
}

/** Values that an isolate keeps until they expire or one of their tags is invalidated. */
export class MemoryCache<Value> {
  readonly #entries: (runtime: Runtime) => QuickLRU<string, CacheEntry<Value>>;

  constructor(maxEntries: number) {
    // QuickLRU holds up to twice its size.
    this.#entries = isolateLocal(() => new QuickLRU({ maxSize: Math.ceil(maxEntries / 2) }));
  }

  async get(runtime: Runtime, key: string, tags: readonly string[]): Promise<Value | undefined> {
    const entry = this.#entries(runtime).get(key);
    return entry && (await isServable(runtime, entry, tags)) ? entry.value : undefined;
  }

  set(runtime: Runtime, key: string, entry: CacheEntry<Value>): void {
    this.#entries(runtime).set(key, entry);
  }

  async getOrLoad(
    runtime: Runtime,
    key: string,
    policy: { seconds: number; tags: readonly string[] },
    load: () => Promise<Value>,
  ): Promise<Value> {
    const known = this.#entries(runtime).get(key);
    if (known?.value !== undefined && (await isServable(runtime, known, policy.tags))) return known.value;
    const startedAt = Date.now();
    const value = await load();
    this.set(runtime, key, { value, startedAt, expiresAt: startedAt + policy.seconds * 1000 });
    return value;
  }
}
