// What each isolate knows of an upstream. Only the first list ever waits for it: afterwards a list gets the last
// contents or nothing, at once, and the refresh happens after the response.
import { toHttpError } from "../../platform/errors.ts";
import { logEvent } from "../../platform/log.ts";
import { isolateLocal, type Runtime } from "../../platform/runtime.ts";
import { MINUTE_MS, SECOND_MS } from "../../platform/time.ts";
import { ToolError } from "../../tools/errors.ts";
import { contentsOf, type UpstreamContents } from "./contents.ts";
import { Endpoint } from "./endpoint.ts";
import { BadReply, explain, RpcFailure, whatHappened } from "./failure.ts";
import { isWhole, type Reading, takeInventory } from "./inventory.ts";
import { REWRITE_AFTER_MS, storedInventory, storeInventory } from "./inventory-store.ts";
import type { UpstreamOptions } from "./options.ts";
import { budgetOf, DEFAULT_LIST_SUBREQUESTS, outOfSubrequests } from "./subrequests.ts";

/** Plain data, not a promise, as the request that began a refresh can be dropped before it ends. */
interface CacheState {
  last?: { found: UpstreamContents; at: number };
  /** What a request read before it ran out of subrequests. It is offered only while nothing whole is known. */
  partial?: { found: UpstreamContents; reading?: Reading };
  hasBeenTried?: boolean;
  /** `at` is 0 where the server was not asked. */
  failure?: { message: string; at: number };
  refreshingSince?: number;
  /** When the inventory last went to KV, and its faults to the log. */
  recordedAt?: number;
}

/** Whose lists these are, where a server may show each credential its own. */
export interface Viewer {
  id: string;
  open(runtime: Runtime): Promise<Endpoint>;
}

const RETRY_AFTER_MS = 5 * SECOND_MS;
/** A short outage does not change an agent's tools. */
const KEPT_WHILE_FAILING_MS = 10 * MINUTE_MS;
/** As long as the catalog waits. */
const FIRST_LIST_PATIENCE_MS = SECOND_MS;
const POLL_MS = 20;

export class ListCache {
  readonly #options: UpstreamOptions;
  readonly #viewer?: Viewer;
  readonly #storedAs: UpstreamOptions;
  readonly #freshMs: number;
  readonly #timeoutMs: number;
  readonly #state = isolateLocal((): CacheState => ({}));

  constructor(options: UpstreamOptions, viewer?: Viewer) {
    this.#options = options;
    this.#viewer = viewer;
    this.#storedAs = viewer ? { ...options, name: `${options.name} ${viewer.id}` } : options;
    this.#freshMs = (options.listSeconds ?? 60) * SECOND_MS;
    this.#timeoutMs = options.listTimeoutMs ?? 10 * SECOND_MS;
  }

  async forList(runtime: Runtime): Promise<UpstreamContents | undefined> {
    const known = this.#state(runtime);
    await this.#awaitFirst(runtime, known, known.failure?.at ? 0 : FIRST_LIST_PATIENCE_MS);
    return known.last?.found ?? known.partial?.found;
  }

  async forUse(runtime: Runtime): Promise<UpstreamContents> {
    const known = this.#state(runtime);
    await this.#awaitFirst(runtime, known, this.#timeoutMs + SECOND_MS);
    const found = known.last?.found ?? known.partial?.found;
    if (found) return found;
    const cause = known.failure?.message ?? `The upstream server ${this.#options.name} did not answer in time.`;
    throw new ToolError(`${cause} Try again shortly.`, 502);
  }

  /** Resolves to what it found, or to why it failed. */
  async refresh(runtime: Runtime): Promise<UpstreamContents | string> {
    const known = this.#state(runtime);
    const { name, listSubrequests: limit = DEFAULT_LIST_SUBREQUESTS } = this.#options;
    known.refreshingSince = Date.now();
    try {
      const endpoint = await (this.#viewer?.open(runtime) ?? Endpoint.open(this.#options, runtime));
      if (!known.last && !known.failure) runtime.defer("upstream_list", this.#restore(runtime, known, endpoint.url));
      // An upstream that has never been read gets the budget first.
      if (known.hasBeenTried) await scheduler.wait(1);
      const reading = await budgetOf(runtime).spend(endpoint, limit, () => this.#read(endpoint, known, limit));
      if (reading && isWhole(reading)) return this.#keep(endpoint, known, contentsOf(this.#options, reading.inventory));
      const reason = outOfSubrequests(limit);
      if (reading) known.partial = { reading, found: contentsOf(this.#options, reading.inventory) };
      const found = known.last?.found ?? known.partial?.found;
      if (found) return { ...found, skipped: [{ name: "the rest of its lists", reason }, ...found.skipped] };
      // It is no fault of the server's, so the next request tries at once.
      known.failure = { message: `The upstream server ${name} has not been listed yet: ${reason}.`, at: 0 };
      return known.failure.message;
    } catch (error) {
      const { message } = toHttpError(explain(name, error));
      logEvent("upstream_down", { upstream: name, reason: message });
      known.failure = { message, at: Date.now() };
      known.partial = undefined;
      if (known.last && Date.now() - known.last.at > this.#freshMs + KEPT_WHILE_FAILING_MS) known.last = undefined;
      return message;
    } finally {
      known.refreshingSince = undefined;
    }
  }

  async #awaitFirst(runtime: Runtime, known: CacheState, patienceMs: number): Promise<void> {
    if (this.#isDue(known)) runtime.defer("upstream_list", this.refresh(runtime));
    let leftMs = patienceMs - (Date.now() - (known.refreshingSince ?? 0));
    for (; !known.last && known.refreshingSince !== undefined && leftMs > 0; leftMs -= POLL_MS) {
      await scheduler.wait(POLL_MS);
    }
  }

  async #read(endpoint: Endpoint, known: CacheState, limit: number): Promise<Reading> {
    const [options, timeoutMs] = [this.#options, this.#timeoutMs];
    const signal = AbortSignal.timeout(timeoutMs);
    const mayReadPage = (): boolean => budgetOf(endpoint.runtime).allowsPage(endpoint, limit);
    // Taken, so that a check of health which runs meanwhile starts its own.
    const earlier = known.partial?.reading;
    if (known.partial) known.partial.reading = undefined;
    Object.assign(known, { hasBeenTried: true, refreshingSince: Date.now() });
    const reading = await takeInventory({ options, endpoint, signal, timeoutMs, mayReadPage }, earlier).catch(
      (error: unknown) => {
        throw signal.aborted ? signal.reason : error instanceof RpcFailure ? new BadReply(whatHappened(error)) : error;
      },
    );
    known.failure = undefined;
    return reading;
  }

  #keep({ runtime, url }: Endpoint, known: CacheState, found: UpstreamContents): UpstreamContents {
    known.last = { found, at: Date.now() };
    known.partial = undefined;
    if (Date.now() - (known.recordedAt ?? 0) < REWRITE_AFTER_MS) return found;
    known.recordedAt = Date.now();
    runtime.defer("upstream_list_write", storeInventory(runtime, this.#storedAs, url, found.inventory));
    for (const entry of found.skipped.slice(0, 20)) {
      logEvent("upstream_entry_skipped", { upstream: this.#options.name, ...entry });
    }
    return found;
  }

  async #restore(runtime: Runtime, known: CacheState, url: URL): Promise<void> {
    const stored = await storedInventory(runtime, this.#storedAs, url);
    if (stored) known.last ??= { found: contentsOf(this.#options, stored.inventory), at: Date.now() - this.#freshMs };
  }

  #isDue({ last, partial, failure, refreshingSince }: CacheState): boolean {
    const now = Date.now();
    if (refreshingSince !== undefined && now - refreshingSince <= this.#timeoutMs) return false;
    if (failure) return now - failure.at >= RETRY_AFTER_MS;
    return !last || partial !== undefined || now - last.at >= this.#freshMs;
  }
}
