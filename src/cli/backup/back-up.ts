import { existsSync } from "node:fs";
import * as z from "zod";
import { manifest, type PageCursor, pageCursor, storedRows } from "../../operations/backup/format.ts";
import { isoTime } from "../../platform/time.ts";
import type { AdminClient } from "../admin-client.ts";
import { CommandError } from "../errors.ts";
import { createProgressBar } from "../progress.ts";
import { type Page, writeBackup } from "./file.ts";

const rowPage = z.object({ columns: z.array(z.string()), rows: storedRows, next_cursor: pageCursor.optional() });

export interface BackupReport {
  file: string;
  rows: number;
  /** Rows by table. */
  tables: Record<string, number>;
  warnings: string[];
}

export async function backUp(admin: AdminClient, given: string | undefined, overwrite: boolean): Promise<BackupReport> {
  const createdAt = isoTime();
  const file = given ?? `edgewicket-${createdAt.replace(/[-:]|\.\d+/g, "")}.jsonl.gz`;
  if (!overwrite && existsSync(file))
    throw new CommandError(`${file} exists. Choose another name, or add --overwrite.`);
  const contents = await admin.json("GET", "backup", manifest);
  const counts = new Map(contents.tables.map(({ name }) => [name, 0]));
  const progress = createProgressBar();

  async function* pages(): AsyncGenerator<Page> {
    for (const [done, { name: table, columns }] of contents.tables.entries()) {
      progress.update({ label: table, done, total: contents.tables.length });
      let cursor: PageCursor | undefined;
      do {
        const page = await admin.json("POST", "backup/rows", rowPage, { body: { table, cursor }, repeatable: true });
        if (page.columns.join("\0") !== columns.join("\0")) {
          throw new CommandError(`A migration changed the table ${table} during the backup. Run it again.`);
        }
        counts.set(table, (counts.get(table) ?? 0) + page.rows.length);
        if (page.rows.length > 0) yield { table, rows: page.rows };
        cursor = page.next_cursor;
      } while (cursor);
    }
  }

  await writeBackup(file, { created_at: createdAt, source: admin.url.origin, ...contents }, pages()).finally(
    progress.clear,
  );
  return {
    file,
    rows: [...counts.values()].reduce((sum, count) => sum + count, 0),
    tables: Object.fromEntries(counts),
    warnings: contents.unreadable.map((name) => `${name} is a full-text index that keeps no text, so it is left out.`),
  };
}
