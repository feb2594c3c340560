import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { highest, lowest, ratios, spread } from "../../bench/statistics.ts";

const upTo = (count: number) => Array.from({ length: count }, (_, index) => count - index);

describe("the benchmark's statistics", () => {
  it.each([
    [6, 1, 6],
    [9, 2, 8],
    [15, 4, 12],
    [100, 40, 61],
    [1000, 469, 532],
  ])("bound the median of %i rounds by ranks %i and %i, as the sign test does", (count, low, high) => {
    expect(spread(upTo(count))).toEqual({ median: (count + 1) / 2, low, high, min: 1, max: count });
  });

  it("give no interval for five rounds, which cannot reach 95%", () => {
    expect(spread(upTo(5))).toEqual({ median: 3, low: null, high: null, min: 1, max: 5 });
  });

  it("hold the true ratio in 95 runs of 100, under drift and lopsided noise", async () => {
    const draws = await fc.sample(fc.noBias(fc.integer({ min: 1, max: 1e6 })), { seed: 1, numRuns: 18_000 });
    const round = (rate: number) => (index: number) => (rate * index) / (1 + ((draws.pop() ?? 0) / 1e6) ** 3);
    const runs = upTo(1000).map(() => ratios(upTo(9).map(round(150)), upTo(9).map(round(100))));
    const held = runs.filter(({ low, high }) => Number(low) <= 1.5 && 1.5 <= Number(high));
    expect(held.length).toBeGreaterThan(945);
    expect(held.length).toBeLessThan(980);
  });

  it("choose between series by their medians", () => {
    const [steady, erratic] = [
      [5, 5, 5],
      [1, 4, 90],
    ];
    expect([lowest(steady, erratic), highest(steady, erratic)]).toEqual([erratic, steady]);
  });
});
