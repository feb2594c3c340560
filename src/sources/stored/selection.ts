// Which of a source's operations are offered, and at what price.
import { matchesAny } from "../patterns.ts";
import type { SourceTerms } from "./source.ts";

export interface Selectable {
  operation: string;
  read_only: boolean | number;
}

const isWildcard = (pattern: string): boolean => pattern.includes("*");

export class Selection {
  readonly #terms: SourceTerms;
  /** Picking in the console lists names by the thousand, so they are not tried one by one. */
  readonly #names: Set<string>;
  readonly #wildcards: string[];
  readonly #wildcardPrices: [string, number][];

  constructor(terms: SourceTerms) {
    this.#terms = terms;
    this.#names = new Set(terms.allow);
    this.#wildcards = terms.allow?.filter(isWildcard) ?? [];
    this.#wildcardPrices = Object.entries(terms.prices).filter(([pattern]) => isWildcard(pattern));
  }

  allows(operation: string): boolean {
    return this.#terms.allow === null || this.#names.has(operation) || matchesAny(this.#wildcards, operation);
  }

  offers({ operation, read_only }: Selectable): boolean {
    return (Boolean(read_only) || this.#terms.writes) && this.allows(operation);
  }

  priceOf(operation: string): number {
    const { prices, price_cents } = this.#terms;
    const own = Object.hasOwn(prices, operation) ? prices[operation] : undefined;
    return own ?? this.#wildcardPrices.findLast(([pattern]) => matchesAny([pattern], operation))?.[1] ?? price_cents;
  }
}

/** The first pattern that matches none of these operations. A misspelt one would hide a tool, or leave it free. */
export function idlePattern(patterns: readonly string[], operations: readonly string[]): string | undefined {
  const names = new Set(operations);
  return patterns.find((pattern) =>
    isWildcard(pattern) ? !operations.some((operation) => matchesAny([pattern], operation)) : !names.has(pattern),
  );
}
