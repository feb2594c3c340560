// The backup is first loaded beside the gateway's tables, so that an upload which breaks off changes nothing.
import { LOCAL_KEY } from "../../builders/keys/key-format.ts";
import { sha256Hex } from "../../platform/digest.ts";
import { HttpError } from "../../platform/errors.ts";
import { sql, transact } from "../../platform/sql.ts";
import { MAX_COLUMNS, type RestorePlan, type StoredValue } from "../backup/format.ts";
import { commaList, dataTables, identifier, listTables, SEQUENCES, type Table } from "../backup/schema.ts";
import { tupleOf } from "../backup/values.ts";
import {
  advanceStatement,
  cleanUpStatements,
  currentProgress,
  type Progress,
  stagedColumn,
  stagingTable,
  startStatements,
} from "./progress.ts";

/** A new gateway has rows in these. An operator's change to a sector shows in the audit log. */
const FILLED_FROM_THE_START = ["sectors", "ledger", "cache_tags", "telegram_chats", "admin_secrets", SEQUENCES];

export interface Beginning {
  /** How many of the file's pages an earlier run has loaded, or null if it loaded them all. */
  pages_loaded: number | null;
}

export async function beginRestore(db: D1Database, plan: RestorePlan, overwrite: boolean): Promise<Beginning> {
  const current = await currentProgress(db);
  const resumed = current?.plan.id === plan.id ? current.step : undefined;
  if (resumed && resumed.phase !== "loading") return { pages_loaded: null };

  const tables = await dataTables(db, await listTables(db));
  assertFits(plan, tables);
  if (!overwrite) await assertEmpty(db, tables);
  if (resumed) return { pages_loaded: resumed.pages };
  await transact(db, [
    ...(await cleanUpStatements(db)),
    ...startStatements(plan),
    ...plan.tables.map(
      ({ columns }, index) =>
        sql`CREATE TABLE ${stagingTable(index)} (${commaList(columns.map((_, column) => stagedColumn(column)))})`,
    ),
  ]);
  return { pages_loaded: 0 };
}

export function assertFits(plan: RestorePlan, tables: readonly Table[]): void {
  const missing = plan.tables.flatMap(({ name, columns }) => {
    const table = tables.find((candidate) => candidate.name === name);
    if (!table) return [`table ${name}`];
    return columns.filter((column) => !table.columns.includes(column)).map((column) => `column ${name}.${column}`);
  });
  if (missing.length === 0) return;
  throw new HttpError(
    409,
    `The backup has what this gateway lacks: ${missing.join(", ")}. Give the gateway the same packs and migrations, or leave a table out with --skip-table.`,
  );
}

async function assertEmpty(db: D1Database, tables: readonly Table[]): Promise<void> {
  // What `npm start` or a deploy has done by itself is not the operator's data.
  const localKey = sql`FROM api_keys WHERE hash = ${await sha256Hex(LOCAL_KEY)}`;
  const seeded = new Map([
    ["api_keys", sql`id IN (SELECT id ${localKey})`],
    ["builders", sql`id IN (SELECT builder_id ${localKey})`],
    ["usage", sql`builder_id IN (SELECT builder_id ${localKey})`],
    ["audit_log", sql`subject IN (SELECT id ${localKey}) OR action IN ('telegram.webhook', 'stripe.webhook')`],
  ]);
  const checked = tables.filter(({ name }) => !FILLED_FROM_THE_START.includes(name));
  const answers = await db.batch(
    checked.map(({ name }) =>
      sql`SELECT 1 FROM ${identifier(name)} WHERE NOT (${seeded.get(name) ?? sql`0`}) LIMIT 1`.on(db),
    ),
  );
  const used = checked.filter((_, index) => answers[index]?.results.length).map(({ name }) => name);
  if (used.length === 0) return;
  throw new HttpError(
    409,
    `This gateway has data (in ${used.join(", ")}), which a restore would replace. Back it up, then add --overwrite.`,
  );
}

export interface UploadedPage {
  /** Counts the file's pages from 0. */
  page: number;
  table: string;
  rows: StoredValue[][];
}

export async function loadPage(db: D1Database, progress: Progress, { page, table, rows }: UploadedPage): Promise<void> {
  const { step, plan } = progress;
  if (step.phase !== "loading" || page < step.pages) return;
  if (page > step.pages) throw new HttpError(409, `Page ${step.pages} must come next, not page ${page}.`);
  const index = plan.tables.findIndex(({ name }) => name === table);
  const width = plan.tables[index]?.columns.length;
  if (!width) throw new HttpError(400, "table: is not one of this restore's tables");
  if (rows.some((row) => row.length !== width)) throw new HttpError(400, `rows: each must have ${width} values`);

  const statements = [advanceStatement(progress, { phase: "loading", pages: page + 1 }).on(db)];
  const rowsPerStatement = Math.floor(MAX_COLUMNS / width);
  for (let start = 0; start < rows.length; start += rowsPerStatement) {
    const tuples = rows.slice(start, start + rowsPerStatement).map(tupleOf);
    statements.push(
      db
        .prepare(`INSERT INTO ${stagingTable(index).text} VALUES ${tuples.map(({ text }) => text).join(", ")}`)
        .bind(...tuples.flatMap(({ values }) => values)),
    );
  }
  await db.batch(statements);
}
