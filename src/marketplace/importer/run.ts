import * as z from "zod";
import { createResolver } from "../sectors/resolver.ts";
import { type Sector, sectorSchema } from "../sectors/sector.ts";
import type { AdminApi } from "./admin-api.ts";
import { refuseIdentifyingAttributes, suggestAttributes } from "./columns/exposure.ts";
import { headerScorer, type Layout, planLayout } from "./columns/layout.ts";
import { profileTable } from "./columns/profile.ts";
import { ImportError, ImportUsageError } from "./errors.ts";
import { businessBuilder } from "./listings/business.ts";
import { dealBuilder } from "./listings/deal.ts";
import { noiseDetector } from "./noise.ts";
import type { ImportKind, ImportOptions } from "./options.ts";
import { openTable } from "./read/open.ts";
import type { OnRead, Table } from "./read/table.ts";
import { type ImportReport, ReportBuilder } from "./report.ts";
import { sendRows } from "./send.ts";
import { Spool } from "./spool.ts";
import { oneLine } from "./values/text.ts";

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
  if (kind === "businesses") checkBusinessLayout(layout, options, warn);
  const tableProfile = await profileTable(table, layout, options, warn, stage("Reading"));
  refuseIdentifyingAttributes(kind, layout, tableProfile.profiles);

  const noted = new Set<string>();
  const note = (message: string, line: number): void => {
    if (!noted.has(message)) warn(`${message} (first on line ${line}).`);
    noted.add(message);
  };
  const build =
    kind === "businesses"
      ? businessBuilder(layout, tableProfile, createResolver(sectors), options, note)
      : dealBuilder(layout, tableProfile, options, note);
  const isNoise = noiseDetector(layout.columns);
  const report = new ReportBuilder();
  const spool = new Spool(tableProfile.rows);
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
    await sendRows(admin, kind, spool, report, options);
  } finally {
    spool.close();
  }

  const names = (columns: number[]): string[] => columns.map((column) => layout.columns[column] ?? "");
  const publicColumns = layout.attributes.map(({ column }) => column);
  const used = new Set([...[...layout.fields.values()].flat(), ...publicColumns]);
  return {
    ...report.counts,
    dry_run: options.dryRun ?? false,
    format: table.format,
    columns: Object.fromEntries([...layout.fields].map(([field, columns]) => [field, names(columns)])),
    public_columns: names(publicColumns),
    private_columns: layout.columns.filter((_, column) => !used.has(column) && tableProfile.profiles[column]?.filled),
    suggested_public: suggestAttributes(kind, layout, tableProfile.profiles, tableProfile.rows),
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

function checkBusinessLayout({ fields }: Layout, options: ImportOptions, warn: (message: string) => void): void {
  if (!fields.get("city")?.length && !options.city) {
    throw new ImportError("The file has no city column. Pass --city NAME, or --map city=COLUMN.");
  }
  if (!fields.get("category")?.length && !options.sector) {
    warn("No category column was found, so names alone gave the sectors. See --map category=COLUMN and --sector.");
  }
  if (!(["address", "street", "id"] as const).some((field) => fields.get(field)?.length)) {
    warn("No address column was found, so businesses that share a name and a city count as one. See --map.");
  }
}
