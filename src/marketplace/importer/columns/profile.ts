import { ImportError } from "../errors.ts";
import { noiseDetector } from "../noise.ts";
import type { DateOrder, DecimalMark, ImportOptions } from "../options.ts";
import type { OnRead, Row, Table } from "../read/table.ts";
import { ConventionEvidence, type Occurrence } from "../values/convention.ts";
import { readDate } from "../values/dates.ts";
import { readNumber, readPrice, unitPattern } from "../values/numbers.ts";
import { isBlank, meansNothing, valueIn } from "../values/text.ts";
import type { Layout } from "./layout.ts";

const SAMPLES_PER_COLUMN = 300;

export interface ColumnProfile {
  filled: number;
  samples: string[];
}

/** What only the whole file can tell. */
export interface TableProfile {
  rows: number;
  profiles: ColumnProfile[];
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
  pointDoubt: NumberColumn["doubt"];
}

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

  const observe = ({ line, cells }: Row): void => {
    for (const [column, profile] of profiles.entries()) {
      if (isBlank(cells[column])) continue;
      profile.filled++;
      if (profile.samples.length >= SAMPLES_PER_COLUMN) continue;
      const text = valueIn(cells[column]);
      if (text !== "") profile.samples.push(text.slice(0, 200));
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
          evidence.pointDoubt ??= { line, text, readings };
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
    numeric: new Map([...numbers].map(([at, evidence]) => [at, options.decimal ?? settleDecimal(evidence, ofFile)])),
    dateOrders: new Map([...dates].map(([at, evidence]) => [at, options.dateOrder ?? settleDateOrder(evidence)])),
  };
}

function settleDecimal(evidence: NumberColumn, ofFile: DecimalMark | undefined): DecimalMark | undefined {
  const { pointDoubt, proven, proofs } = evidence;
  const doubt = pointDoubt ?? evidence.doubt;
  if (!doubt) return undefined;
  const settled = proven ?? ofFile;
  if (settled) return settled;
  // Nobody writes twelve and a half as 12,500 without other values in the file giving it away.
  if (proofs.size === 0 && !pointDoubt) return "point";
  throw new ImportError(
    `Line ${doubt.line}: "${doubt.text}" is ${doubt.readings.point} with --decimal point and ` +
      `${doubt.readings.comma} with --decimal comma. Pass the one that is meant.${evidence.conflict}`,
  );
}

function settleDateOrder(evidence: ConventionEvidence<DateOrder, string>): DateOrder | undefined {
  const { doubt, proven } = evidence;
  if (!doubt || proven) return proven;
  throw new ImportError(
    `Line ${doubt.line}: "${doubt.text}" is ${doubt.readings.dmy?.slice(0, 10)} with --date-order dmy and ` +
      `${doubt.readings.mdy?.slice(0, 10)} with --date-order mdy. Pass the one that is meant.${evidence.conflict}`,
  );
}
