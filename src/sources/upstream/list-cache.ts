// What each isolate knows of an upstream. Only the first list ever waits for it: afterwards a list gets the last
// contents or nothing, at once, and the refresh happens after the response.
import { toHttpError } from "../../platform/errors.ts";
import { logEvent } from "../../platform/log.ts";
import { isolateLocal, type Runtime } from "../../platform/runtime.ts";
import { MINUTE_MS, SECOND_MS } from "../../platform/time.ts";
import { ToolError } from "../../tools/errors.ts";
import type { PackContents } from "../../tools/pack.ts";
import { Connection } from "./connection.ts";
import { contentsOf, type UpstreamContents } from "./contents.ts";
import { explain } from "./failure.ts";
import { takeInventory } from "./inventory.ts";
import { REWRITE_AFTER_MS, storedInventory, storeInventory } from "./inventory-store.ts";
import type { UpstreamOptions } from "./options.ts";

/** Plain data, not a promise, as the request that began a refresh can be dropped before it ends. */
interface CacheState {
  last?: { upstreamContents: UpstreamContents; at: number };
  failure?: { message: string; at: number };
  refreshingSince?: number;
  /** When the inventory last went to KV, and its faults to the log. */
  recordedAt?: number;
}

const RETRY_AFTER_MS = 5 * SECOND_MS;
/** A short outage does not change an agent's tools. */
const KEPT_WHILE_FAILING_MS = 10 * MINUTE_MS;
/** As long as the catalog waits. */
const FIRST_LIST_PATIENCE_MS = SECOND_MS;
const POLL_MS = 20;

export class ListCache {
  readonly #options: UpstreamOptions;
  readonly #freshMs: number;
  readonly #timeoutMs: number;
  readonly #state = isolateLocal((): CacheState => ({}));

  constructor(options: UpstreamOptions) {
    this.#options = options;
    this.#freshMs = (options.listSeconds ?? 60) * SECOND_MS;
    this.#timeoutMs = options.listTimeoutMs ?? 10 * SECOND_MS;
  }

  async contents(runtime: Runtime, need: "list" | "use"): Promise<PackContents> {
    const known = this.#state(runtime);
    if (this.#isDue(known)) runtime.defer("upstream_list", this.refresh(runtime));
    const listPatienceMs = known.failure ? 0 : FIRST_LIST_PATIENCE_MS;
    const patienceMs = need === "list" ? listPatienceMs : this.#timeoutMs + SECOND_MS;
    let leftMs = patienceMs - (Date.now() - (known.refreshingSince ?? 0));
    for (; !known.last && known.refreshingSince !== undefined && leftMs > 0; leftMs -= POLL_MS) {
      await scheduler.wait(POLL_MS);
    }
    if (known.last || need === "list") return known.last?.upstreamContents.contents ?? {};
    const cause = known.failure?.message ?? `The upstream server ${this.#options.name} did not answer in time.`;
    throw new ToolError(`${cause} Try again shortly.`, 502);
  }

  /** Resolves to what it found, or to why it failed. */
  async refresh(runtime: Runtime): Promise<UpstreamContents | string> {
    const known = this.#state(runtime);
    const { name } = this.#options;
    known.refreshingSince = Date.now();
    const signal = AbortSignal.timeout(this.#timeoutMs);
    try {
      const connection = new Connection(this.#options, runtime, signal);
      if (!known.last && !known.failure) runtime.defer("upstream_list", this.#restore(runtime, known, connection.url));
      const upstreamContents = contentsOf(this.#options, await takeInventory(this.#options, connection));
      known.last = { upstreamContents, at: Date.now() };
      known.failure = undefined;
      if (Date.now() - (known.recordedAt ?? 0) >= REWRITE_AFTER_MS) {
        known.recordedAt = Date.now();
        runtime.defer(
          "upstream_list_write",
          storeInventory(runtime, this.#options, connection.url, upstreamContents.inventory),
        );
        for (const entry of upstreamContents.skipped.slice(0, 20))
          logEvent("upstream_entry_skipped", { upstream: name, ...entry });
      }
      return upstreamContents;
    } catch (error) {
      const { message } = toHttpError(explain(name, signal.aborted ? signal.reason : error));
      logEvent("upstream_down", { upstream: name, reason: message });
      known.failure = { message, at: Date.now() };
      if (known.last && Date.now() - known.last.at > this.#freshMs + KEPT_WHILE_FAILING_MS) known.last = undefined;
      return message;
    } finally {
      known.refreshingSince = undefined;
    }
  }

  async #restore(runtime: Runtime, known: CacheState, url: URL): Promise<void> {
    const stored = await storedInventory(runtime, this.#options, url);
    if (stored)
      known.last ??= { upstreamContents: contentsOf(this.#options, stored.inventory), at: Date.now() - this.#freshMs };
  }

  #isDue({ last, failure, refreshingSince }: CacheState): boolean {
    const now = Date.now();
    if (refreshingSince !== undefined && now - refreshingSince <= this.#timeoutMs) return false;
    if (failure) return now - failure.at >= RETRY_AFTER_MS;
    return !last || now - last.at >= this.#freshMs;
  }
}
