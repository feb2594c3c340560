import { importReply, MAX_REQUEST_BYTES, MAX_ROWS_PER_REQUEST } from "../import-rows.ts";
import type { AdminApi } from "./admin-api.ts";
import { ImportError } from "./errors.ts";
import type { ImportKind, ImportOptions } from "./options.ts";
import type { ReportBuilder } from "./report.ts";
import type { Spool, Spooled } from "./spool.ts";

/** Room for what surrounds the rows in a request. */
const ENVELOPE_BYTES = 100;

const DUPLICATE: Record<ImportKind, string> = {
  businesses: "duplicate of another row for the same business",
  deals: "duplicate of another row for the same deal; --map id=COLUMN keeps deals with one title apart",
};

export async function sendRows(
  admin: AdminApi,
  kind: ImportKind,
  spool: Spool,
  report: ReportBuilder,
  { dryRun = false, onProgress }: ImportOptions,
): Promise<void> {
  let batch: Spooled[] = [];
  let bytes = ENVELOPE_BYTES;
  let sent = 0;
  let dropped = 0;

  const drop = (line: number, reason: string): void => {
    report.skip(line, reason);
    dropped++;
  };
  const flush = async (): Promise<void> => {
    const body = { rows: batch.map(({ row }) => row), dry_run: dryRun };
    const reply = importReply.refine(({ results }) => results.length === batch.length);
    const { results } = await admin.json("POST", `import/${kind}`, reply, { body, repeatable: true }).catch((error) => {
      if (dryRun || sent === 0 || !(error instanceof Error)) throw error;
      throw new ImportError(`${error.message} The import stopped after ${sent} rows. Run it again to complete it.`);
    });
    for (const [at, result] of results.entries()) report.record(batch[at]?.line ?? 0, result);
    sent += batch.length;
    [batch, bytes] = [[], ENVELOPE_BYTES];
    onProgress?.({ label: dryRun ? "Comparing" : "Importing", done: sent + dropped, total: spool.size });
  };

  for (const listing of spool.distinct((line) => drop(line, DUPLICATE[kind]))) {
    if (listing.withheld) {
      drop(listing.line, listing.withheld);
      continue;
    }
    const size = Buffer.byteLength(JSON.stringify(listing.row)) + 1;
    if (batch.length === MAX_ROWS_PER_REQUEST || bytes + size > MAX_REQUEST_BYTES) await flush();
    batch.push(listing);
    bytes += size;
  }
  if (batch.length > 0) await flush();
}
