/** What a value means under each convention that can read it: 03/04/2027 has two readings, 31/12/2027 one. */
export type Readings<Style extends string, Value> = Partial<Record<Style, Value>>;

export interface Occurrence {
  line: number;
  text: string;
}

/** Gathers what a column's unmistakable values say about how its ambiguous ones are written. */
export class ConventionEvidence<Style extends string, Value> {
  /** For each convention, the first value that no other can read. */
  readonly proofs = new Map<Style, Occurrence>();
  /** The first value that conventions read differently. */
  ambiguous: (Occurrence & { readings: Readings<Style, Value> }) | undefined;

  add(readings: Readings<Style, Value>, occurrence: Occurrence): void {
    const styles = Object.keys(readings) as Style[];
    const [style] = styles;
    if (style && styles.length === 1 && !this.proofs.has(style)) this.proofs.set(style, occurrence);
    if (new Set(Object.values(readings)).size > 1) this.ambiguous ??= { ...occurrence, readings };
  }

  /** The one convention that the column proves. */
  get proven(): Style | undefined {
    return this.proofs.size === 1 ? [...this.proofs.keys()][0] : undefined;
  }

  /** For an error message, where the column proves more than one. */
  get conflict(): string {
    const examples = [...this.proofs.values()].map(({ line, text }) => `"${text}" on line ${line}`);
    return examples.length > 1 ? ` The column has both ${examples.join(" and ")}.` : "";
  }
}

/** With no `style`, the readings must agree, as they do in a column that has no ambiguous value. */
export function pick<Style extends string, Value>(readings: Readings<Style, Value>, style?: Style): Value | undefined {
  return style ? readings[style] : Object.values<Value | undefined>(readings)[0];
}
