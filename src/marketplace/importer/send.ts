import { type ImportReply, importReply, MAX_REQUEST_BYTES, MAX_ROWS_PER_REQUEST } from "../import-rows.ts";
import type { AdminApi } from "./admin-api.ts";
import { withoutDuplicates } from "./duplicates.ts";
import { ImportError } from "./errors.ts";
import type { ImportKind, ImportOptions } from "./options.ts";
import type { ReportBuilder } from "./report.ts";
import type { Spool, Spooled } from "./spool.ts";
import { rowsWritten } from "./write-estimate.ts";

/** Room for what surrounds the rows in a request. */
const ENVELOPE_BYTES = 100;
/** Cloudflare's code for a Worker that ran out of CPU time or memory. */
const RESOURCE_LIMIT = 1102;

const DUPLICATE: Record<ImportKind, string> = {
  businesses: "duplicate of another row for the same business",
  deals: "duplicate of another row for the same deal; --map id=COLUMN keeps deals with one title and price apart",
};
const CLOSED: Record<ImportKind, string> = {
  businesses: "the file says that it is closed; --include-closed imports it",
  deals: "the file says that it is sold",
};

export interface Sent {
  retired: number;
  rowsWritten: number;
  /** Lower than the most that a request may hold if Cloudflare stopped larger ones. */
  batchSize: number;
}

const isOverResourceLimit = (error: unknown): boolean =>
  error instanceof Error && "cloudflareCode" in error && error.cloudflareCode === RESOURCE_LIMIT;

/** The first rows that fit in a request. It ends with a whole group if it can, as the gateway matches those together. */
function nextBatch(queue: Spooled[], maxRows: number, maxBytes: number): Spooled[] {
  let bytes = 0;
  const fitting = queue.slice(0, maxRows).filter(({ row }, at) => {
    bytes += Buffer.byteLength(JSON.stringify(row)) + 1;
    return at === 0 || bytes <= maxBytes;
  });
  const cutGroup = fitting.findIndex(({ group }) => group === queue[fitting.length]?.group);
  return cutGroup > 0 ? fitting.slice(0, cutGroup) : fitting;
}

export async function sendRows(
  admin: AdminApi,
  kind: ImportKind,
  spool: Spool,
  report: ReportBuilder,
  { dryRun = false, onProgress }: ImportOptions,
): Promise<Sent> {
  const totals: Sent = { retired: 0, rowsWritten: 0, batchSize: MAX_ROWS_PER_REQUEST };
  const queue: Spooled[] = [];
  /** The ids that went to the part of a group that is already sent. */
  let taken: string[] = [];
  let sent = 0;
  let dropped = 0;

  const drop = (line: number, reason: string): void => {
    report.skip(line, reason);
    dropped++;
  };

  function post(open: Spooled[], closed: Spooled[]): Promise<ImportReply> {
    const body = {
      rows: open.map(({ row }) => row),
      closed: closed.length > 0 ? closed.map(({ row }) => row) : undefined,
      taken: taken.length > 0 ? taken : undefined,
      dry_run: dryRun,
    };
    const reply = importReply.refine(({ results }) => results.length === open.length);
    return admin.json("POST", `import/${kind}`, reply, { body, repeatable: true });
  }

  function explain(error: unknown): unknown {
    if (!(error instanceof Error)) return error;
    const smallest = isOverResourceLimit(error)
      ? ` Even a request with one row (line ${queue[0]?.line}) was stopped.`
      : "";
    const progress = dryRun || sent === 0 ? "" : ` The import stopped after ${sent} rows. Run it again to complete it.`;
    return smallest || progress ? new ImportError(error.message + smallest + progress) : error;
  }

  async function sendNext(): Promise<void> {
    const room = MAX_REQUEST_BYTES - ENVELOPE_BYTES - JSON.stringify(taken).length;
    const batch = nextBatch(queue, totals.batchSize, room);
    const [open, closed] = [batch.filter(({ isClosed }) => !isClosed), batch.filter(({ isClosed }) => isClosed)];
    const reply = await post(open, closed).catch((error: unknown) => {
      if (!isOverResourceLimit(error) || batch.length === 1) throw explain(error);
      // The stopped request may have committed. Its rows then come back as unchanged.
      totals.batchSize = Math.ceil(batch.length / 2);
    });
    if (!reply) return;

    queue.splice(0, batch.length);
    for (const [at, result] of reply.results.entries()) report.record(open[at]?.line ?? 0, result);
    for (const { line } of closed) drop(line, CLOSED[kind]);
    const goesOn = queue[0]?.group === batch[0]?.group;
    taken = goesOn ? [...taken, ...reply.ids.filter((id) => id !== null)] : [];
    totals.retired += reply.retired;
    totals.rowsWritten += rowsWritten(open.map(({ row }, at) => ({ row, outcome: reply.results[at]?.outcome })));
    sent += open.length;
    onProgress?.({ label: dryRun ? "Comparing" : "Importing", done: sent + dropped, total: spool.size });
  }

  for (const group of spool.groups()) {
    for (const listing of withoutDuplicates(group, (line) => drop(line, DUPLICATE[kind]))) {
      if (listing.isClosed && kind === "deals") drop(listing.line, CLOSED[kind]);
      else queue.push(listing);
    }
    while (queue.length > totals.batchSize) await sendNext();
  }
  while (queue.length > 0) await sendNext();
  return totals;
}
