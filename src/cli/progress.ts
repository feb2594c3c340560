const BAR_WIDTH = 24;
const REDRAW_MS = 100;

export interface Progress {
  label: string;
  done: number;
  total: number;
}

export interface ProgressBar {
  update(progress: Progress): void;
  /** Leaves the line empty for whatever is printed next. */
  clear(): void;
}

interface Terminal {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** One line that redraws itself. It is silent unless `terminal` is one, so logs and pipes stay clean. */
export function createProgressBar(terminal: Terminal = process.stderr): ProgressBar {
  let drawn: { label: string; percent: number; at: number } | undefined;
  return {
    update({ label, done, total }) {
      if (!terminal.isTTY) return;
      const percent = total > 0 ? Math.min(100, Math.floor((done / total) * 100)) : 100;
      const tooSoon = drawn !== undefined && percent < 100 && Date.now() - drawn.at < REDRAW_MS;
      if (drawn?.label === label && (drawn.percent === percent || tooSoon)) return;
      drawn = { label, percent, at: Date.now() };
      const bar = "#".repeat(Math.floor((percent / 100) * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
      const line = `[${bar}] ${String(percent).padStart(3)}% ${label.replace(/\p{Cc}/gu, " ")}`;
      // A line that wraps cannot be redrawn in place.
      terminal.write(`\r${line.slice(0, (terminal.columns || 80) - 1)}\x1b[K`);
    },
    clear() {
      if (drawn) terminal.write("\r\x1b[K");
      drawn = undefined;
    },
  };
}
