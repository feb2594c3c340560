import { onTestFinished, vi } from "vitest";

/** Moves `Date` forward until the test ends, and holds it still. Timers keep real time. */
export function advanceClock(ms) {
  const now = Date.now();
  vi.useFakeTimers({ toFake: ["Date"] });
  vi.setSystemTime(now + ms);
  onTestFinished(() => void vi.useRealTimers());
}
