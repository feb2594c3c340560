/** @jsxRuntime automatic @jsxImportSource hono/jsx */
import { formatCount } from "./format.ts";
import type { Html, Tone } from "./html.ts";

interface ChartProps {
  label: string;
  /** One for each day, oldest first, with no day left out. */
  points: readonly { day: string; value: number }[];
  format?: (value: number) => string;
  tone?: Tone;
}

/** So that a small value beside a large one still differs from none. */
const SHORTEST_BAR = 0.015;

const percent = (share: number): string => `${(share * 100).toFixed(2)}%`;

function dayName(day: string): string {
  return new Date(day).toLocaleDateString("en-US", { month: "short", day: "numeric", timeZone: "UTC" });
}

/** Daily bars. Sizes are percentages, so it fits any width without a script or an inline style. */
export function BarChart({ label, points, format = formatCount, tone = "success" }: ChartProps): Html {
  const peak = Math.max(0, ...points.map(({ value }) => value));
  const slot = 1 / points.length;
  const described = points
    .filter(({ value }) => value > 0)
    .map(({ day, value }) => `${dayName(day)}: ${format(value)}`);
  return (
    <div class={`chart ${tone}`}>
      <span>{peak > 0 ? `Peak ${format(peak)} a day` : "None in this period"}</span>
      <svg role="img" aria-label={`${label} by day. ${described.join("; ") || "None"}.`}>
        {["0", "50%", "100%"].map((y) => (
          <line x1="0" x2="100%" y1={y} y2={y} />
        ))}
        {points.map(({ day, value }, index) => {
          const height = value > 0 ? Math.max(value / peak, SHORTEST_BAR) : 0;
          return (
            <g>
              <title>{`${dayName(day)}: ${format(value)}`}</title>
              <rect class="slot" x={percent(index * slot)} width={percent(slot)} height="100%" />
              <rect
                class="bar"
                x={percent((index + 0.15) * slot)}
                y={percent(1 - height)}
                width={percent(0.7 * slot)}
                height={percent(height)}
                rx="1.5"
              />
            </g>
          );
        })}
      </svg>
      <div class="row between">{[points[0], points.at(-1)].map((end) => end && <span>{dayName(end.day)}</span>)}</div>
    </div>
  );
}
