// Cloudflare allows a request 50 subrequests on the free plan. All upstreams' lists share one budget within that, and
// what it does not cover is read in a later request.
import type { Runtime } from "../../platform/runtime.ts";
import type { Endpoint } from "./endpoint.ts";

/** Leaves room for the request's own call. */
export const DEFAULT_LIST_SUBREQUESTS = 40;
/** A handshake, the first page of each list and a farewell. It is set aside, or many could start and none finish. */
export const RESERVED_SUBREQUESTS = 8;

export class SubrequestBudget {
  readonly #spenders = new Map<Endpoint, Promise<unknown> | undefined>();

  /** Runs `work` once there is room for it. Undefined if there will be none in this request. */
  async spend<T>(endpoint: Endpoint, limit: number, work: () => Promise<T>): Promise<T | undefined> {
    while (this.#committed + RESERVED_SUBREQUESTS > limit) {
      const running = [...this.#spenders.values()].filter((promise) => promise !== undefined);
      if (running.length === 0) return undefined;
      await Promise.race(running);
    }
    const { promise: finished, resolve } = Promise.withResolvers<void>();
    this.#spenders.set(endpoint, finished);
    try {
      return await work();
    } finally {
      this.#spenders.set(endpoint, undefined);
      resolve();
    }
  }

  /** Whether there is room for a page, and for the farewell after it. */
  allowsPage(endpoint: Endpoint, limit: number): boolean {
    return endpoint.subrequests + 2 <= RESERVED_SUBREQUESTS || this.#committed + 2 <= limit;
  }

  get #committed(): number {
    const shares = [...this.#spenders].map(([{ subrequests }, running]) =>
      running ? Math.max(subrequests, RESERVED_SUBREQUESTS) : subrequests,
    );
    return shares.reduce((sum, share) => sum + share, 0);
  }
}

const budgets = new WeakMap<Runtime, SubrequestBudget>();

export function budgetOf(runtime: Runtime): SubrequestBudget {
  const budget = budgets.get(runtime) ?? new SubrequestBudget();
  budgets.set(runtime, budget);
  return budget;
}

export function outOfSubrequests(limit: number): string {
  return `one request may spend ${limit} subrequests on lists (listSubrequests), so a later one goes on`;
}
