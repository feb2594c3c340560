/** One line of `edgewicket doctor`'s report. */
export interface Finding {
  /** Heads the line. By default, the name of the check or pack that made it. */
  name?: string;
  /** A `warning` is something that works, but perhaps not as the operator expects. A `fault` makes `doctor` exit 1. */
  status: "ok" | "warning" | "fault";
  detail: string;
  /** What the operator should do about it. */
  remedy?: string;
}
