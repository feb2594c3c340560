/** The rounds of one figure. `low` and `high` bound its median with 95% confidence, which takes six rounds. */
export interface Spread {
  median: number;
  low: number | null;
  high: number | null;
  min: number;
  max: number;
}

const ERROR_ON_EACH_SIDE = 0.025;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const [low = Number.NaN, high = low] = sorted.slice(
    Math.ceil(sorted.length / 2) - 1,
    Math.floor(sorted.length / 2) + 1,
  );
  return (low + high) / 2;
}

export function quantile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(values.length * share))] ?? Number.NaN;
}

/**
 * How far from either end the bounds are, counting from 1. Each independent round falls below the true median as a
 * coin falls heads, whatever the shape of the noise, so the binomial distribution gives the rank.
 */
function boundRank(count: number): number {
  let [rank, logChance, tail] = [0, -count * Math.LN2, 0];
  for (; ; rank += 1) {
    tail += Math.exp(logChance);
    if (tail > ERROR_ON_EACH_SIDE) return rank;
    logChance += Math.log((count - rank) / (rank + 1));
  }
}

export function spread(values: readonly number[]): Spread {
  const rounded = (value: number): number => Number(value.toPrecision(4));
  const sorted = values.map(rounded).sort((a, b) => a - b);
  const rank = boundRank(sorted.length);
  return {
    median: rounded(median(values)),
    low: sorted[rank - 1] ?? null,
    high: sorted[sorted.length - rank] ?? null,
    min: Math.min(...sorted),
    max: Math.max(...sorted),
  };
}

/** Taken within each round, so that a drift in the machine's speed cancels. */
export function ratios(tops: readonly number[], bottoms: readonly number[]): Spread {
  return spread(tops.map((top, round) => top / (bottoms[round] ?? Number.NaN)));
}

export function lowest(...series: (readonly number[])[]): readonly number[] {
  return series.reduce((one, other) => (median(other) < median(one) ? other : one));
}

export function highest(...series: (readonly number[])[]): readonly number[] {
  return series.reduce((one, other) => (median(other) > median(one) ? other : one));
}
