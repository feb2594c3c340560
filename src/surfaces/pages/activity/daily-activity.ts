import { dailyCharges } from "../../../builders/billing/ledger.ts";
import { flushActiveMeters, totalUsage } from "../../../builders/metering/usage-store.ts";
import type { Runtime } from "../../../platform/runtime.ts";
import { DAY_MS, dayOf } from "../../../platform/time.ts";

export interface DayOfActivity {
  day: string;
  calls: number;
  errors: number;
  charged_cents: number;
}

/** Each of the last `days` UTC days, today last, for one builder or for all. */
export async function dailyActivity(
  runtime: Runtime,
  { days, email }: { days: number; email?: string },
): Promise<DayOfActivity[]> {
  const now = Date.now();
  const dayAt = (index: number): string => dayOf(now - (days - 1 - index) * DAY_MS);
  const from = dayAt(0);
  await flushActiveMeters(runtime, email);
  const [usage, charges] = await Promise.all([
    totalUsage(runtime.db, "day", { email, from }, days + 1),
    dailyCharges(runtime.db, from, { email }),
  ]);
  return Array.from({ length: days }, (_, index) => {
    const day = dayAt(index);
    const { calls = 0, errors = 0 } = usage.find((row) => row.key === day) ?? {};
    return { day, calls, errors, charged_cents: charges.find((row) => row.day === day)?.amount_cents ?? 0 };
  });
}
