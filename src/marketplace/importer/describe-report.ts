import type { ImportKind } from "./options.ts";
import type { ImportReport, Skipped } from "./report.ts";

const SHOWN_LINES = 8;

const number = (count: number): string => count.toLocaleString("en");
const counted = (count: number, what: string): string => `${number(count).padStart(8)}  ${what}`;
const section = (title: string, lines: string[]): string[] => (lines.length > 0 ? [[title, ...lines].join("\n")] : []);
export const forShell = (name: string): string =>
  /^[\w.=-]+$/.test(name) ? name : `'${name.replaceAll("'", "'\\''")}'`;

export function describeReport(report: ImportReport, kind: ImportKind): string {
  const { read, created, updated, unchanged } = report;
  const skipped = read - created - updated - unchanged;
  const columns = Object.entries({ ...report.columns, public: report.public_columns, private: report.private_columns })
    .filter(([, names]) => names.length > 0)
    .map(([field, names]) => `  ${field.padEnd(16)} ${names.join(", ")}`);
  const flags = report.suggested_public.map((name) => `--public ${forShell(name)}`).join(" ");
  const summary = [
    ...(report.dry_run ? ["Dry run: nothing was written."] : []),
    `Read ${number(read)} ${read === 1 ? "row" : "rows"} (${report.format}).`,
    skipped === read
      ? `No ${kind} to import: every row was skipped.`
      : `${number(created)} created, ${number(updated)} updated, ${number(unchanged)} unchanged, ${number(skipped)} skipped.`,
    ...(report.d1_rows_written > 0
      ? [`That ${report.dry_run ? "would write" : "wrote"} about ${number(report.d1_rows_written)} rows in D1.`]
      : []),
  ];
  return [
    summary.join("\n"),
    ...section(
      "By sector",
      Object.entries(report.by_sector).map(([sector, count]) => counted(count, sector)),
    ),
    ...section("Skipped", report.skipped.flatMap(describeSkipped)),
    ...section("Columns", columns),
    ...section("These columns look safe to show to agents, as filters", flags ? [`  ${flags}`] : []),
    ...report.warnings.map((warning) => `Note: ${warning}`),
  ].join("\n\n");
}

function describeSkipped({ reason, count, lines, examples }: Skipped): string[] {
  const indent = " ".repeat(10);
  const more = count > SHOWN_LINES ? ` and ${number(count - SHOWN_LINES)} more` : "";
  return [
    counted(count, reason),
    `${indent}${count === 1 ? "line" : "lines"} ${lines.slice(0, SHOWN_LINES).join(", ")}${more}`,
    ...(examples ? [`${indent}such as ${examples.map((text) => `"${text}"`).join(", ")}`] : []),
  ];
}
