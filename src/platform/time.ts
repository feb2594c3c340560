export const SECOND_MS = 1000;
export const MINUTE_MS = 60 * SECOND_MS;
export const DAY_MS = 24 * 60 * MINUTE_MS;

/** Times are stored in this one form, so that they compare correctly as text. */
export function isoTime(ms: number = Date.now()): string {
  return new Date(ms).toISOString();
}

const END_OF_9999_MS = 253_402_300_799_999;

/** For a time that someone gave. "Never" is often the end of 9999, which west of UTC has a five-digit year in UTC. */
export function givenTime(ms: number): string {
  return isoTime(Math.min(ms, END_OF_9999_MS));
}

/** The UTC date, as in `2027-03-31`. */
export function dayOf(ms: number): string {
  return isoTime(ms).slice(0, 10);
}

/** The UTC calendar month, as in `2027-03`. Budgets and quotas start afresh with it. */
export function monthOf(ms: number = Date.now()): string {
  return isoTime(ms).slice(0, 7);
}

export function startOfNextMonth(ms: number = Date.now()): number {
  const date = new Date(ms);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1);
}
