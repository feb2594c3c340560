/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { formatCents } from "../../../platform/money.ts";
import { BarChart } from "../../../ui/kit/chart.tsx";
import { formatCount } from "../../../ui/kit/format.ts";
import type { Html } from "../../../ui/kit/html.ts";
import type { DayOfActivity } from "./daily-activity.ts";

/** Calls, errors and charges: each one's total, over its chart. */
export function ActivityCharts({ activity, currency }: { activity: readonly DayOfActivity[]; currency: string }): Html {
  const measures = [
    { label: "Calls", field: "calls", format: formatCount, tone: "info" },
    { label: "Errors", field: "errors", format: formatCount, tone: "danger" },
    {
      label: "Charges",
      field: "charged_cents",
      format: (cents: number) => formatCents(cents, currency),
      tone: "success",
    },
  ] as const;
  return (
    <div class="grid">
      {measures.map(({ label, field, format, tone }) => (
        <div class="stat">
          <span>{`${label}, last ${activity.length} days`}</span>
          <strong>{format(activity.reduce((sum, day) => sum + day[field], 0))}</strong>
          <BarChart
            label={label}
            points={activity.map((day) => ({ day: day.day, value: day[field] }))}
            format={format}
            tone={tone}
          />
        </div>
      ))}
    </div>
  );
}
