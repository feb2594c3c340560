import { ImportError } from "../errors.ts";
import { noiseDetector } from "../noise.ts";
import type { DateOrder, DecimalMark, ImportOptions } from "../options.ts";
import type { OnRead, Row, Table } from "../read/table.ts";
import { ConventionEvidence, type Occurrence } from "../values/convention.ts";
import { readDate } from "../values/dates.ts";
import { readNumber, readPrice, unitPattern } from "../values/numbers.ts";
import { type Cell, isBlank, meansNothing, valueIn } from "../values/text.ts";
import type { Layout } from "./layout.ts";

const SAMPLES_PER_COLUMN = 300;
const SAMPLE_ROWS = 1000;
const SAMPLE_CHARACTERS = 200;

export interface ColumnProfile {
  filled: number;
  samples: string[];
}

/** What only the whole file can tell. */
export interface TableProfile {
  rows: number;
  profiles: ColumnProfile[];
  /** Rows from all over the file, since its first ones may all be of one kind. Long cells are cut. */
  sample: string[][];
  /** The price columns and the public columns of numbers, each with its decimal mark where that is settled. */
  numeric: Map<number, DecimalMark | undefined>;
  dateOrders: Map<number, DateOrder | undefined>;
}

class NumberColumn extends ConventionEvidence<DecimalMark, number> {
  numbers = 0;
  texts = 0;
  /** A leading zero marks a code. */
  hasCodes = false;
  firstText: Occurrence | undefined;
  /** The first value like 1.234, which no habit settles. */
  ambiguousPoint: NumberColumn["ambiguous"];
}

const excerpt = (cell: Cell): string => valueIn(cell).slice(0, SAMPLE_CHARACTERS);

export async function profileTable(
  table: Table,
  layout: Layout,
  options: ImportOptions,
  warn: (message: string) => void,
  onRead: OnRead,
): Promise<TableProfile> {
  const prices = layout.fields.get("price") ?? [];
  const profiles = layout.columns.map((): ColumnProfile => ({ filled: 0, samples: [] }));
  const numberColumns = [...prices, ...layout.attributes.map(({ column }) => column)];
  const numbers = new Map(numberColumns.map((column) => [column, new NumberColumn()]));
  const dates = new Map(layout.fields.get("expires")?.map((at) => [at, new ConventionEvidence<DateOrder, string>()]));
  const units = layout.columns.map(unitPattern);
  const isNoise = noiseDetector(layout.columns);
  let rows = 0;
  let sample: string[][] = [];
  let stride = 1;
  let observed = 0;

  const observe = ({ line, cells }: Row): void => {
    if (observed++ % stride === 0) sample.push(cells.map(excerpt));
    if (sample.length === SAMPLE_ROWS) {
      sample = sample.filter((_, at) => at % 2 === 0);
      stride *= 2;
    }
    for (const [column, profile] of profiles.entries()) {
      if (isBlank(cells[column])) continue;
      profile.filled++;
      if (profile.samples.length >= SAMPLES_PER_COLUMN) continue;
      const text = valueIn(cells[column]);
      if (text !== "") profile.samples.push(text.slice(0, SAMPLE_CHARACTERS));
    }
    for (const [column, evidence] of numbers) {
      const text = valueIn(cells[column]);
      if (meansNothing(text)) continue;
      const readings = prices.includes(column) ? readPrice(cells[column]) : readNumber(cells[column], units[column]);
      if (/^0\d/.test(text)) evidence.hasCodes = true;
      if (Object.keys(readings).length === 0) {
        evidence.texts++;
        evidence.firstText ??= { line, text };
      } else {
        evidence.numbers++;
        evidence.add(readings, { line, text });
        if (Math.abs(readings.point ?? Infinity) < Math.abs(readings.comma ?? 0)) {
          evidence.ambiguousPoint ??= { line, text, readings };
        }
      }
    }
    for (const [column, evidence] of dates)
      evidence.add(readDate(cells[column]), { line, text: valueIn(cells[column]) });
  };
  for await (const batch of table.rows(onRead)) {
    rows += batch.length;
    for (const row of batch) if (!isNoise(row)) observe(row);
  }
  if (rows === 0) throw new ImportError("The file has a header and no rows below it.");

  for (const [column, { firstText, hasCodes, numbers: count, texts }] of numbers) {
    if (prices.includes(column)) continue;
    if (hasCodes || count <= texts) numbers.delete(column);
    else if (firstText) {
      warn(
        `"${layout.columns[column]}" is mostly numbers, but line ${firstText.line} has "${firstText.text}". ` +
          "Such values stay text, so a filter with min or max misses them.",
      );
    }
  }
  const proven = new Set([...numbers.values()].flatMap((evidence) => [...evidence.proofs.keys()]));
  const ofFile = proven.size === 1 ? [...proven][0] : undefined;
  return {
    rows,
    profiles,
    sample,
    numeric: new Map([...numbers].map(([at, evidence]) => [at, options.decimal ?? inferDecimalMark(evidence, ofFile)])),
    dateOrders: new Map([...dates].map(([at, evidence]) => [at, options.dateOrder ?? inferDateOrder(evidence)])),
  };
}

function inferDecimalMark(evidence: NumberColumn, ofFile: DecimalMark | undefined): DecimalMark | undefined {
  const { ambiguousPoint, proven, proofs } = evidence;
  const ambiguous = ambiguousPoint ?? evidence.ambiguous;
  if (!ambiguous) return undefined;
  const settled = proven ?? ofFile;
  if (settled) return settled;
  // Nobody writes twelve and a half as 12,500 without other values in the file giving it away.
  if (proofs.size === 0 && !ambiguousPoint) return "point";
  throw new ImportError(
    `Line ${ambiguous.line}: "${ambiguous.text}" is ${ambiguous.readings.point} with --decimal point and ` +
      `${ambiguous.readings.comma} with --decimal comma. Pass the one that is meant.${evidence.conflict}`,
  );
}

function inferDateOrder(evidence: ConventionEvidence<DateOrder, string>): DateOrder | undefined {
  const { ambiguous, proven } = evidence;
  if (!ambiguous || proven) return proven;
  throw new ImportError(
    `Line ${ambiguous.line}: "${ambiguous.text}" is ${ambiguous.readings.dmy?.slice(0, 10)} with --date-order dmy and ` +
      `${ambiguous.readings.mdy?.slice(0, 10)} with --date-order mdy. Pass the one that is meant.${evidence.conflict}`,
  );
}
