import type { RowResult } from "../import-rows.ts";

/** How many line numbers a reason lists. Its count is always complete. */
const MAX_LINES = 100;
const MAX_EXAMPLES = 5;
const MAX_COUNTED_EXAMPLES = 2000;

export interface Skipped {
  reason: string;
  count: number;
  /** The lowest MAX_LINES, in order. */
  lines: number[];
  lines_truncated?: true;
  /** The commonest values at fault. */
  examples?: string[];
}

export interface Counts {
  /** Always created + updated + unchanged + every skipped count. */
  read: number;
  created: number;
  updated: number;
  unchanged: number;
  by_sector: Record<string, number>;
  skipped: Skipped[];
}

export interface ImportReport extends Counts {
  dry_run: boolean;
  /** Stored businesses that were retired because the file says they are closed. Their rows count as skipped. */
  retired: number;
  /** An estimate of the D1 rows that the import wrote or, in a dry run, would write. */
  d1_rows_written: number;
  format: string;
  /** For each field, its columns, best first. */
  columns: Record<string, string[]>;
  public_columns: string[];
  private_columns: string[];
  suggested_public: string[];
  warnings: string[];
}

/** Counts what becomes of each row, in memory that does not grow with the file. */
export class ReportBuilder {
  read = 0;
  readonly #outcomes = { created: 0, updated: 0, unchanged: 0 };
  readonly #sectors = new Map<string, number>();
  readonly #skipped = new Map<string, { count: number; lines: number[]; examples: Map<string, number> }>();

  skip(line: number, reason: string, example?: string): void {
    const group = this.#skipped.get(reason) ?? { count: 0, lines: [] as number[], examples: new Map<string, number>() };
    this.#skipped.set(reason, group);
    group.count++;
    if (group.lines.push(line) >= 2 * MAX_LINES) group.lines = lowest(group.lines);
    const text = example?.slice(0, 80);
    if (text && (group.examples.has(text) || group.examples.size < MAX_COUNTED_EXAMPLES)) {
      // A copy, as a slice would keep its whole row alive.
      group.examples.set(Buffer.from(text).toString(), (group.examples.get(text) ?? 0) + 1);
    }
  }

  record(line: number, { outcome, sector_id: sector, reason }: RowResult): void {
    if (outcome === "skipped") {
      this.skip(line, reason ?? "refused by the gateway");
      return;
    }
    this.#outcomes[outcome]++;
    if (sector) this.#sectors.set(sector, (this.#sectors.get(sector) ?? 0) + 1);
  }

  get counts(): Counts {
    const skipped = [...this.#skipped].map(([reason, { count, lines, examples }]): Skipped => {
      const commonest = [...examples].sort((a, b) => b[1] - a[1]).slice(0, MAX_EXAMPLES);
      return {
        reason,
        count,
        lines: lowest(lines),
        ...(count > MAX_LINES && { lines_truncated: true }),
        ...(commonest.length > 0 && { examples: commonest.map(([text]) => text) }),
      };
    });
    return {
      read: this.read,
      ...this.#outcomes,
      by_sector: Object.fromEntries([...this.#sectors].sort(([a], [b]) => (a < b ? -1 : 1))),
      skipped: skipped.sort((a, b) => b.count - a.count),
    };
  }
}

const lowest = (lines: number[]): number[] => lines.toSorted((a, b) => a - b).slice(0, MAX_LINES);
