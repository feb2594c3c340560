import * as z from "zod";
import { MAX_ROWS_PER_REQUEST } from "../import-rows.ts";
import { createResolver } from "../sectors/resolver.ts";
import { type Sector, sectorSchema } from "../sectors/sector.ts";
import type { AdminApi } from "./admin-api.ts";
import { checkBusinessLayout, sectorAdvice } from "./advice.ts";
import { reviseByValues } from "./columns/by-values.ts";
import { refuseIdentifyingAttributes, suggestAttributes } from "./columns/exposure.ts";
import { headerScorer, type Layout, planLayout } from "./columns/layout.ts";
import { positionReader } from "./columns/positions.ts";
import { profileTable, type TableProfile } from "./columns/profile.ts";
import { ImportUsageError } from "./errors.ts";
import { businessBuilder, NO_SECTOR } from "./listings/business.ts";
import { dealBuilder } from "./listings/deal.ts";
import type { Listing, Skip } from "./listings/row-fields.ts";
import { noiseDetector } from "./noise.ts";
import type { ImportKind, ImportOptions } from "./options.ts";
import { openTable } from "./read/open.ts";
import type { OnRead, Row, Table } from "./read/table.ts";
import { type ImportReport, ReportBuilder } from "./report.ts";
import { type Sent, sendRows } from "./send.ts";
import { Spool } from "./spool.ts";
import { oneLine } from "./values/text.ts";
import { quotaWarning, rowsWrittenIfNew } from "./write-estimate.ts";

/**
 * Reads the file twice before it sends anything: once for what only whole columns can tell, and once to build and
 * check every row. So a fault anywhere in the file leaves the gateway as it was.
 */
export async function importFile(
  admin: AdminApi,
  kind: ImportKind,
  file: string,
  given: ImportOptions = {},
): Promise<ImportReport> {
  const options = { ...given, city: given.city === undefined ? undefined : oneLine(given.city) };
  if (options.city === "") throw new ImportUsageError("--city needs a name.");
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const table = await openTable(file, { ...options, headerScore: headerScorer(kind, options), warn });
  try {
    return { ...(await importTable(admin, kind, table, options, warn)), warnings };
  } finally {
    table.close?.();
  }
}

async function importTable(
  admin: AdminApi,
  kind: ImportKind,
  table: Table,
  options: ImportOptions,
  warn: (message: string) => void,
): Promise<Omit<ImportReport, "warnings">> {
  const stage = (label: string): OnRead => {
    return (done, total) => options.onProgress?.({ label, done, total });
  };
  const layout = planLayout(kind, table.columns, options);
  const sectors = await fetchSectors(admin, options.sector);
  const resolver = createResolver(sectors);
  const profile = await profileTable(table, layout, options, warn, stage("Reading"));
  const noted = new Set<string>();
  const note = (message: string, line: number): void => {
    if (!noted.has(message)) warn(`${message} (first on line ${line}).`);
    noted.add(message);
  };
  let build: (row: Row) => Listing | Skip;
  if (kind === "businesses") {
    reviseByValues(layout, profile, resolver);
    const positionOf = positionReader(layout, profile, warn);
    checkBusinessLayout(layout, profile, options, warn);
    build = businessBuilder({ layout, profile, resolver, positionOf, options, note });
  } else build = dealBuilder(layout, profile, options, note);
  refuseIdentifyingAttributes(kind, layout, profile.profiles);

  const isNoise = noiseDetector(layout.columns);
  const report = new ReportBuilder();
  const spool = new Spool(profile.rows);
  let sent: Sent;
  try {
    for await (const batch of table.rows(stage("Checking"))) {
      for (const row of batch) {
        report.read++;
        const noise = isNoise(row);
        const built = noise ? { reason: noise } : build(row);
        if ("reason" in built) report.skip(row.line, built.reason, built.example);
        else spool.add({ ...built, line: row.line });
        if (row.isShort && !("reason" in built)) note("Some rows have fewer cells than the header", row.line);
      }
    }
    const ifAllNew = options.dryRun ? undefined : quotaWarning(rowsWrittenIfNew(spool), "may write up to");
    if (ifAllNew) options.onWarning?.(ifAllNew);
    sent = await sendRows(admin, kind, spool, report, options);
  } finally {
    spool.close();
  }

  const { counts } = report;
  const unfiled = counts.skipped.find(({ reason }) => reason === NO_SECTOR)?.count ?? 0;
  if (unfiled > counts.read / 2) warn(sectorAdvice(layout, profile, resolver, 1 - unfiled / counts.read));
  for (const message of sendingNotes(sent, options.dryRun ?? false)) warn(message);
  return {
    ...counts,
    dry_run: options.dryRun ?? false,
    retired: sent.retired,
    d1_rows_written: sent.rowsWritten,
    format: table.format,
    ...describeColumns(kind, layout, profile),
  };
}

function sendingNotes({ retired, rowsWritten, batchSize }: Sent, dryRun: boolean): string[] {
  const notes = [
    retired > 0 &&
      `Of the closed businesses, ${retired} had been imported before, and ${dryRun ? "would be" : "are now"} retired.`,
    batchSize < MAX_ROWS_PER_REQUEST &&
      `Cloudflare stopped larger requests at the Worker's CPU limit (error 1102), so rows went ${batchSize} at a time.`,
    quotaWarning(rowsWritten, dryRun ? "would write about" : "wrote about"),
  ];
  return notes.filter((note) => typeof note === "string");
}

function describeColumns(
  kind: ImportKind,
  layout: Layout,
  profile: TableProfile,
): Pick<ImportReport, "columns" | "public_columns" | "private_columns" | "suggested_public"> {
  const fields = new Map(layout.fields);
  const tags = layout.osmKeys.map(({ column }) => column);
  if (tags.length > 0) fields.set("category", [...tags, ...(fields.get("category") ?? [])]);
  const names = (columns: number[]): string[] => columns.map((column) => layout.columns[column] ?? "");
  const publicColumns = layout.attributes.map(({ column }) => column);
  const used = new Set([...[...fields.values()].flat(), ...publicColumns]);
  return {
    columns: Object.fromEntries([...fields].map(([field, columns]) => [field, names(columns)])),
    public_columns: names(publicColumns),
    private_columns: layout.columns.filter((_, column) => !used.has(column) && profile.profiles[column]?.filled),
    suggested_public: suggestAttributes(kind, layout, profile.profiles, profile.rows),
  };
}

async function fetchSectors(admin: AdminApi, wanted: string | undefined): Promise<Sector[]> {
  const { sectors } = await admin.json("GET", "sectors", z.object({ sectors: z.array(sectorSchema) }));
  const ids = sectors.map(({ id }) => id);
  if (wanted !== undefined && !ids.includes(wanted)) {
    throw new ImportUsageError(`--sector "${wanted}" is unknown. The gateway's sectors: ${ids.join(", ")}.`);
  }
  return sectors;
}
